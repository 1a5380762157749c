// The lists in a report: a scene's nodes, meshes, materials, textures and animation clips.
import { decompose, IDENTITY, multiply, type Matrix } from '../geometry/matrix.js';
import { imageSize } from '../images/image-size.js';
import { roughnessOf, type Image, type Material, type TextureSlot } from '../scene/material.js';
import { countPolygons, type Layer, type Mesh } from '../scene/mesh.js';
import type { AnimationClip, Scene, SceneNode } from '../scene/scene.js';
import { listTextures, walkScene } from '../scene/walk.js';
import type * as report from './report.js';
import type { Shapes } from './shape.js';

/** Gives each distinct item an index, in the order of first appearance. */
class Numbering<T> {
  private readonly numbers = new Map<T, number>();

  constructor(items: Iterable<T>) {
    for (const item of items) if (!this.numbers.has(item)) this.numbers.set(item, this.size);
  }

  get size(): number {
    return this.numbers.size;
  }

  get all(): T[] {
    return [...this.numbers.keys()];
  }

  readonly of = (item: T): number => this.numbers.get(item) ?? -1;
}

/** Counts and lists the contents of a scene. No list has more than `limit` entries. */
export async function listContents(
  scene: Scene,
  shapes: Shapes,
  limit: number,
): Promise<report.Contents> {
  const uses = new Map<Mesh, number>();
  let nodeCount = 0;
  walkScene(scene, (node) => {
    nodeCount++;
    for (const mesh of node.meshes) uses.set(mesh, (uses.get(mesh) ?? 0) + 1);
  });
  const meshes = new Numbering(uses.keys());
  const materials = new Numbering(meshes.all.flatMap((mesh) => mesh.materials));
  const images = new Numbering(materials.all.flatMap(listTextures).map(({ image }) => image));
  const counts = {
    nodeCount,
    meshCount: meshes.size,
    materialCount: materials.size,
    textureCount: images.size,
    animationCount: scene.animations.length,
  };

  const textures: report.TextureReport[] = [];
  for (const image of images.all.slice(0, limit)) {
    const { name, mediaType, bytes } = image;
    const { width = null, height = null } = (await imageSize(image)) ?? {};
    textures.push({ index: textures.length, name, mediaType, size: bytes.length, width, height });
  }
  return {
    ...counts,
    nodes: describeNodes(scene, meshes, limit),
    meshes: meshes.all.slice(0, limit).map((mesh, index) => ({
      index,
      name: mesh.name,
      kind: mesh.kind,
      instanceCount: uses.get(mesh) ?? 0,
      ...shapes.of(mesh).counts,
      layers: describeLayers(mesh),
      materialIndices: mesh.materials.map(materials.of),
      morphTargets: mesh.morphTargets?.map(({ name }) => name) ?? [],
    })),
    materials: materials.all
      .slice(0, limit)
      .map((it, index) => describeMaterial(it, index, images)),
    textures,
    animations: scene.animations.slice(0, limit).map(describeClip),
    truncated: Math.max(...Object.values(counts)) > limit,
  };
}

function describeNodes(scene: Scene, meshes: Numbering<Mesh>, limit: number): report.NodeReport[] {
  const nodes: report.NodeReport[] = [];
  const add = (node: SceneNode, above: Matrix, parent?: report.NodeReport): void => {
    if (nodes.length === limit) return;
    const world = multiply(above, node.matrix);
    const described: report.NodeReport = {
      index: nodes.length,
      name: node.name,
      depth: parent ? parent.depth + 1 : 0,
      parentIndex: parent?.index ?? null,
      childIndices: [],
      meshIndices: node.meshes.map(meshes.of),
      local: { matrix: node.matrix, ...decompose(node.matrix) },
      world: { matrix: world, ...decompose(world) },
      visible: node.visible ?? true,
      castsShadows: node.castsShadows ?? true,
      receivesShadows: node.receivesShadows ?? true,
      camera: node.camera?.type ?? null,
      light: node.light?.type ?? null,
      jointCount: node.skin?.joints.length ?? 0,
    };
    parent?.childIndices.push(nodes.length);
    nodes.push(described);
    for (const child of node.children) add(child, world, described);
  };
  for (const root of scene.roots) add(root, IDENTITY);
  return nodes;
}

function describeLayers(mesh: Mesh): report.LayerReport[] {
  const layers: report.LayerReport[] = [];
  const add = (kind: report.LayerReport['kind'], layer?: Layer, name = layer?.name): void => {
    if (!layer) return;
    const { mapping, indices, values, size } = layer;
    const valueCount = Math.floor(values.length / size);
    layers.push({ kind, name: name ?? null, mapping, indexed: !!indices, valueCount });
  };
  add('normals', mesh.normals);
  add('tangents', mesh.tangents);
  add('binormals', mesh.binormals);
  for (const layer of mesh.uvSets) add('uvs', layer);
  add('colors', mesh.colors);
  for (const [name, layer] of Object.entries(mesh.attributes ?? {})) add('other', layer, name);

  const ofPolygons = { name: null, mapping: 'polygon' } as const;
  if (mesh.smoothingGroups) {
    const valueCount = countPolygons(mesh);
    layers.push({ kind: 'smoothingGroups', ...ofPolygons, indexed: false, valueCount });
  }
  if (mesh.polygonMaterials) {
    const valueCount = mesh.materials.length;
    layers.push({ kind: 'materials', ...ofPolygons, indexed: true, valueCount });
  }
  return layers;
}

function describeMaterial(
  material: Material,
  index: number,
  images: Numbering<Image>,
): report.MaterialReport {
  const { name, shading, baseColor, opacity, emissive, unlit, doubleSided } = material;
  const textures = (Object.keys(material.textures) as TextureSlot[]).flatMap((slot) => {
    const texture = material.textures[slot];
    return texture
      ? { slot, textureIndex: images.of(texture.image), uvSet: texture.uvSet ?? 0 }
      : [];
  });
  return {
    index,
    name,
    shading,
    baseColor,
    opacity,
    emissive,
    metallic: shading === 'pbr' ? material.metallic : 0,
    roughness: roughnessOf(material),
    unlit,
    doubleSided,
    textures,
  };
}

function describeClip({ name, channels }: AnimationClip): report.ClipReport {
  return {
    name,
    duration: channels.reduce((last, { times }) => Math.max(last, times.at(-1) ?? 0), 0),
    channelCount: channels.length,
    keyframeCount: channels.reduce((sum, { times }) => sum + times.length, 0),
    nodeCount: new Set(channels.map(({ node }) => node)).size,
    properties: [...new Set(channels.map(({ property }) => property))],
  };
}
