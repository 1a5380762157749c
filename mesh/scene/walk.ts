// Traversal of a scene. Nodes, meshes and materials may be shared, so each function says whether it
// visits every instance or every distinct object.
import { checkLimit, type Limits } from '../checks/limits.js';
import { MeshError, quote } from '../errors.js';
import { IDENTITY, type Matrix, multiply } from '../geometry/matrix.js';
import type { Image, Material, Texture } from './material.js';
import { countPolygons, countTriangles, type Mesh } from './mesh.js';
import type { Scene, SceneNode } from './scene.js';

/** Visits each node once for each place where it is drawn, parents first. */
export function walkScene(scene: Scene, visit: (node: SceneNode, world: Matrix) => void): void {
  const descend = (node: SceneNode, parent: Matrix): void => {
    const world = multiply(parent, node.matrix);
    visit(node, world);
    for (let i = 0; i < node.children.length; i++) descend(node.children[i], world);
  };
  scene.roots.forEach((root) => descend(root, IDENTITY));
}

export interface Placement {
  mesh: Mesh;
  node: SceneNode;
  world: Matrix;
}

/**
 * Lists every instance of every mesh. Skins and morph targets are not applied; `bakePose` does
 * that.
 */
export function listPlacements(scene: Scene): Placement[] {
  const placements: Placement[] = [];
  walkScene(scene, (node, world) => {
    for (const mesh of node.meshes) placements.push({ mesh, node, world });
  });
  return placements;
}

/** Lists each node once, however many parents it has. */
export function listNodes(scene: Scene): SceneNode[] {
  const nodes = new Set<SceneNode>();
  const add = (node: SceneNode): void => {
    const { size } = nodes;
    if (nodes.add(node).size > size) node.children.forEach(add);
  };
  scene.roots.forEach(add);
  return [...nodes];
}

export function listMeshes(scene: Scene): Mesh[] {
  return meshesOf(listNodes(scene));
}

/** Lists the distinct meshes of the nodes. */
export function meshesOf(nodes: SceneNode[]): Mesh[] {
  const meshes = new Set<Mesh>();
  for (const node of nodes) for (const mesh of node.meshes) meshes.add(mesh);
  return [...meshes];
}

export function listMaterials(scene: Scene): Material[] {
  return materialsOf(listMeshes(scene));
}

/** Lists the distinct materials of the meshes. */
export function materialsOf(meshes: Mesh[]): Material[] {
  const materials = new Set<Material>();
  for (const mesh of meshes) for (const material of mesh.materials) materials.add(material);
  return [...materials];
}

export function listTextures(material: Material): Texture[] {
  return [material, ...Object.values(material.extensions ?? {})]
    .flatMap(({ textures }) => Object.values<Texture | undefined>(textures))
    .filter((texture) => texture !== undefined);
}

export function listImages(scene: Scene): Image[] {
  const textures = listMaterials(scene).flatMap(listTextures);
  return [...new Set(textures.map((texture) => texture.image))];
}

/**
 * Returns a copy of the scene with each node changed. Sharing, skins and animations follow the
 * copies.
 */
export function mapNodes(scene: Scene, change: (node: SceneNode) => Partial<SceneNode>): Scene {
  const copies = new Map(listNodes(scene).map((node) => [node, { ...node, ...change(node) }]));
  const copyOf = (node: SceneNode): SceneNode => copies.get(node) ?? node;
  const skinCopy = memoize((skin: NonNullable<SceneNode['skin']>) => ({
    ...skin,
    joints: skin.joints.map(copyOf),
    skeleton: skin.skeleton && copyOf(skin.skeleton),
  }));
  for (const copy of copies.values()) {
    copy.children = copy.children.map(copyOf);
    if (copy.skin) copy.skin = skinCopy(copy.skin);
  }
  const animations = scene.animations.map((clip) => ({
    ...clip,
    channels: clip.channels.map((channel) => ({ ...channel, node: copyOf(channel.node) })),
  }));
  return { ...scene, roots: scene.roots.map(copyOf), animations };
}

/** Returns a copy of the scene with each mesh replaced, once, by any number of meshes. */
export function mapMeshes(scene: Scene, map: (mesh: Mesh) => Mesh | Mesh[]): Scene {
  const mapOnce = memoize(map);
  return mapNodes(scene, (node) => ({ meshes: node.meshes.flatMap((mesh) => mapOnce(mesh)) }));
}

/** Remembers the result for each argument, so that what was shared stays shared. */
export function memoize<Key, Value>(compute: (key: Key) => Value): (key: Key) => Value {
  const known = new Map<Key, Value>();
  return (key) => {
    let value = known.get(key);
    if (value === undefined && !known.has(key)) known.set(key, (value = compute(key)));
    return value as Value;
  };
}

export interface SceneCounts {
  nodes: number;
  triangles: number;
  lines: number;
  points: number;
}

/**
 * Counts every instance without visiting it, and refuses a cycle or a scene past the limits.
 */
export function countScene(scene: Scene, limits: Limits, subject = 'The model'): SceneCounts {
  type Counted = SceneCounts & { depth: number };
  const known = new Map<SceneNode, Counted | null>();

  const sum = (nodes: SceneNode[], level: number): Counted => {
    const total = { nodes: nodes.length, triangles: 0, lines: 0, points: 0, depth: 1 };
    nodes.forEach((node) => {
      for (const mesh of node.meshes) {
        if (mesh.kind === 'polygons') total.triangles += countTriangles(mesh);
        else total[mesh.kind] += countPolygons(mesh);
      }
      if (node.children.length === 0) return;
      const below = countBelow(node, level + 1);
      total.nodes += below.nodes;
      total.triangles += below.triangles;
      total.lines += below.lines;
      total.points += below.points;
      total.depth = Math.max(total.depth, below.depth + 1);
    });
    return total;
  };
  const countBelow = (node: SceneNode, level: number): Counted => {
    const before = known.get(node);
    if (before) return before;
    if (before === null) {
      throw new MeshError('MALFORMED', `${subject} has a node inside itself: ${quote(node.name)}.`);
    }
    checkLimit(limits, 'depth', level, subject);
    known.set(node, null);
    const total = sum(node.children, level);
    known.set(node, total);
    return total;
  };

  const { depth, ...counts } = sum(scene.roots, 1);
  checkLimit(limits, 'depth', depth, subject);
  checkLimit(limits, 'triangles', counts.triangles + counts.lines + counts.points, subject);
  checkLimit(limits, 'nodes', counts.nodes, subject);
  return counts;
}
