// Reads COLLADA 1.4 and 1.5 into a scene.
import { checkLimit } from '../../checks/limits.js';
import { MeshError, quote } from '../../errors.js';
import { IDENTITY, invert, type Matrix, multiply, toMetresYUp } from '../../geometry/matrix.js';
import { bakeSkin } from '../../geometry/skin.js';
import { transformMesh } from '../../geometry/transform.js';
import { perElement, type XmlElement } from '../../io/xml-element.js';
import type { Mesh } from '../../scene/mesh.js';
import { createNode, createScene, type Scene, type SceneNode } from '../../scene/scene.js';
import { listMeshes } from '../../scene/walk.js';
import type { ReadContext } from '../format.js';
import { spreadTiles } from '../udim.js';
import { bindingsOf } from './bindings.js';
import { readCamera, readLight } from './cameras-lights.js';
import { ColladaDocument } from './document.js';
import { ASSET_FIELDS, metadataOf, nameOf } from './extras.js';
import { readGeometry } from './geometry.js';
import { Materials } from './materials.js';
import { parseNumber } from './numbers.js';
import { bindShapeOf, readJoints } from './skin.js';
import { nodeMatrix } from './transform.js';

/** Maps each `instance_*` element to the kind of element that it refers to. */
const INSTANCES = new Map<string, 'geometry' | 'controller' | 'camera' | 'light'>(
  (['geometry', 'controller', 'camera', 'light'] as const).map((kind) => [
    `instance_${kind}`,
    kind,
  ]),
);

export function readCollada(bytes: Uint8Array, context: ReadContext): Scene {
  const { warnings } = context;
  const document = new ColladaDocument(bytes, context);
  const asset = document.root.child('asset');
  const metresPerUnit = readUnit(asset?.child('unit'));
  const up = readUpAxis(asset?.child('up_axis'));

  const url = document.root.child('scene', 'instance_visual_scene')?.attribute('url');
  const visual = document.find('visual_scene', url) ?? document.root.descendant('visual_scene');
  const children = new SceneBuilder(document, metresPerUnit).build(visual);
  const matrix = toMetresYUp(metresPerUnit, up);
  const fields = Object.entries(ASSET_FIELDS).map(
    ([key, name]) => [key, asset?.descendant(name)?.text.trim()] as const,
  );
  const scene = createScene({
    name: visual ? nameOf(visual) : '',
    roots: metresPerUnit === 1 && up === 'Y' ? children : [createNode({ matrix, children })],
    metadata: {
      ...Object.fromEntries(fields.filter(([, text]) => text)),
      ...(visual && metadataOf(visual)),
    },
  });

  const { dangling } = document;
  if (dangling.length > 0 && listMeshes(scene).length === 0) {
    throw new MeshError('NO_GEOMETRY', dangling[0].message);
  }
  for (const { message } of dangling) warnings.add('ELEMENT_SKIPPED', message);
  if (document.root.all('library_animations').some((it) => it.descendant('channel'))) {
    warnings.add(
      'ANIMATION_DROPPED',
      'COLLADA animation is not read: the model is in its default pose.',
    );
  }
  return spreadTiles(scene, context);
}

function readUnit(unit: XmlElement | undefined): number {
  const text = unit?.attribute('meter')?.trim();
  if (!unit || !text) return 1;
  const metres = parseNumber(text) ?? 0;
  if (metres > 0) return metres;
  throw unit.error(`the unit must be a number of metres above 0, not ${quote(text)}`);
}

function readUpAxis(element: XmlElement | undefined): 'X' | 'Y' | 'Z' {
  const text = element?.text.trim().toUpperCase();
  if (!element || !text) return 'Y';
  const axis = (['X', 'Y', 'Z'] as const).find((it) => text === `${it}_UP` || text === it);
  if (axis) return axis;
  throw element.error(`the up axis must be X_UP, Y_UP or Z_UP, not ${quote(text)}`);
}

interface Placed {
  element: XmlElement;
  node: SceneNode;
  world: Matrix;
}

class SceneBuilder {
  /** A node that `instance_node` reuses is read once, and has the place of its first use. */
  private readonly placed = new Map<number, Placed>();
  /** The indices of the nodes or controllers that are being read, by which cycles are detected. */
  private readonly open: number[] = [];
  private readonly materials: Materials;
  private readonly geometryOf = perElement((it) => readGeometry(this.document, it));

  constructor(
    private readonly document: ColladaDocument,
    private readonly metresPerUnit: number,
  ) {
    this.materials = new Materials(document);
  }

  /**
   * Returns the top nodes. All nodes are placed before any is filled, as a skin needs its joints.
   */
  build(visual: XmlElement | undefined): SceneNode[] {
    const { document } = this;
    const nodes = visual ? this.placeAll(visual.children, IDENTITY) : [];
    let filled = 0;
    for (const placed of this.placed.values()) {
      document.context.progress(filled++ / this.placed.size);
      this.fill(placed);
    }
    if (nodes.length > 0) return nodes;

    document.context.warnings.add(
      'GUESSED',
      'The COLLADA file has no scene, so each geometry is shown once.',
    );
    return document
      .library('library_geometries', 'geometry')
      .map((it) => createNode({ name: nameOf(it), meshes: this.meshesOf(it) }));
  }

  private placeAll(children: XmlElement[], world: Matrix): SceneNode[] {
    const nodes: SceneNode[] = [];
    for (const child of children) {
      const element =
        child.name === 'instance_node' ? this.document.instanceOf('node', child) : child;
      if (element?.name !== 'node') continue;
      if (this.open.includes(element.index))
        throw child.error(`the node ${quote(nameOf(element))} is inside itself`);
      nodes.push(this.placed.get(element.index)?.node ?? this.place(element, world));
    }
    return nodes;
  }

  private place(element: XmlElement, above: Matrix): SceneNode {
    const { document, open } = this;
    checkLimit(document.context.limits, 'depth', open.push(element.index), 'The COLLADA model');
    const { children } = element;
    const matrix = nodeMatrix(children);
    const node = createNode({ name: nameOf(element), matrix, metadata: metadataOf(element) });
    const world = multiply(above, matrix);
    this.placed.set(element.index, { element, node, world });
    node.children = this.placeAll(children, world);
    open.pop();
    return node;
  }

  private fill({ element, node, world }: Placed): void {
    const { document } = this;
    element.children.forEach((instance) => {
      const kind = INSTANCES.get(instance.name);
      if (kind === 'geometry' || kind === 'controller') {
        const target = document.instanceOf(kind, instance);
        const meshes = target ? this.meshesOf(target, instance, world) : [];
        if (node.meshes.length === 0) node.meshes = meshes;
        else for (const mesh of meshes) node.meshes.push(mesh);
      } else if (kind) this.attach(node, kind, instance);
    });
  }

  /** A scene node holds one camera and one light, so any more get child nodes of their own. */
  private attach(node: SceneNode, kind: 'camera' | 'light', instance: XmlElement): void {
    const url = instance.attribute('url') ?? '';
    const target = this.document.find(kind, url);
    if (!target) {
      const { message } = instance.error(`the ${kind} ${quote(url)} is used but not defined`);
      return this.document.context.warnings.add('ELEMENT_SKIPPED', message);
    }
    const part =
      kind === 'camera'
        ? { camera: readCamera(target, this.metresPerUnit) }
        : { light: readLight(target) };
    if (node[kind]) node.children.push(createNode({ name: node.name, ...part }));
    else Object.assign(node, part);
  }

  /**
   * Returns the meshes of a geometry, or of a controller at rest. A skin may be based on a morph.
   */
  private meshesOf(source: XmlElement, instance?: XmlElement, world = IDENTITY): Mesh[] {
    const { document, open } = this;
    if (source.name === 'geometry') {
      const bindings = instance && bindingsOf(instance);
      return this.geometryOf(source).map((unbound) => this.materials.bind(unbound, bindings));
    }
    if (open.includes(source.index))
      throw source.error(`the controller ${quote(nameOf(source))} controls itself`);
    checkLimit(document.context.limits, 'depth', open.push(source.index), 'The COLLADA model');
    const deformer = source.child('skin') ?? source.child('morph') ?? source;
    const url = deformer.attribute('source') ?? '';
    const inner = document.find('geometry', url) ?? document.find('controller', url);
    const base = inner ?? document.instanceOf('geometry', deformer, url);
    const meshes = base ? this.meshesOf(base, instance, world) : [];
    open.pop();
    if (deformer.name === 'skin') return this.posed(meshes, deformer, instance, world);
    document.context.warnings.add('MORPHS_DROPPED', 'COLLADA morph targets are not read.');
    return meshes;
  }

  private posed(
    meshes: Mesh[],
    skin: XmlElement,
    instance: XmlElement | undefined,
    world: Matrix,
  ): Mesh[] {
    const { document } = this;
    const { warnings } = document.context;
    const bindShape = bindShapeOf(skin);
    const bound = meshes.map((mesh) => transformMesh(mesh, bindShape));
    const roots = instance
      ?.all('skeleton')
      .flatMap(({ text }) => document.find('node', text) ?? []);
    const scopes = [...(roots ?? []), document.root].map(this.jointsWithin);
    const toLocal = invert(world);
    const joints = readJoints(document, skin, (name) => {
      const joint = scopes.find((scope) => scope.has(name))?.get(name);
      return joint && toLocal && multiply(toLocal, joint);
    });
    const pose = joints
      ? 'at their rest pose'
      : 'as they were bound where their joints are missing';
    warnings.add('SKINS_DROPPED', `COLLADA skins are baked ${pose}.`);
    return joints ? bound.map((mesh) => bakeSkin(mesh, joints)) : bound;
  }

  /**
   * Maps each node's `sid`, `id` and `name` to its world matrix, as exporters name joints by all
   * three.
   */
  private readonly jointsWithin = perElement((root) => {
    const nodes = [root, ...root.descendants('node')].filter((it) => this.placed.get(it.index));
    const entries = ['name', 'id', 'sid'].flatMap((key) =>
      nodes
        .toReversed()
        .map((it) => [it.attribute(key), this.placed.get(it.index)?.world] as const),
    );
    return new Map(entries);
  });
}
