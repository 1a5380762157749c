// Reads FBX 7, binary or ASCII, into a scene.
import { checkLimit } from '../../checks/limits.js';
import { MeshError, quote } from '../../errors.js';
import {
  IDENTITY,
  invert,
  isIdentity,
  type Matrix,
  multiply,
  scaling,
} from '../../geometry/matrix.js';
import { bakeSkin, type Joint } from '../../geometry/skin.js';
import type { Mesh } from '../../scene/mesh.js';
import {
  createNode,
  createScene,
  type Metadata,
  type Scene,
  type SceneNode,
} from '../../scene/scene.js';
import { memoize } from '../../scene/walk.js';
import type { ReadContext } from '../format.js';
import { spreadTiles } from '../udim.js';
import { type FileInfo, readAttribute } from './attributes.js';
import { readGeometry } from './geometry.js';
import { readMaterial } from './materials.js';
import { type FbxObject, Properties, readObjects } from './objects.js';
import { parseFbx } from './parse.js';
import type { FbxRecord } from './record.js';
import { Textures } from './textures.js';
import {
  geometricTransform,
  metresPerUnit,
  nodeTransform,
  type NodeTransform,
  ROOT_TRANSFORM,
  sceneTransform,
} from './transform.js';

const METADATA_FIELDS = { title: 'Title', author: 'Author', description: 'Comment' };
/** Maya and 3ds Max add these internal properties to nodes, and flag them as the user's. */
const INTERNAL_PROPERTIES =
  /^(currentUVSet|MaxHandle|lockInfluenceWeights|filmboxTypeID|mr displacement )/;

export async function readFbx(bytes: Uint8Array, context: ReadContext): Promise<Scene> {
  const { warnings, limits } = context;
  const { root, version } = await parseFbx(bytes, limits);
  if (version !== undefined && version < 7000) {
    throw new MeshError(
      'UNSUPPORTED',
      `FBX, the header: version ${version / 1000} is not read. Export it as FBX 7 (2011 or later).`,
    );
  }
  for (const section of ['Objects', 'Connections']) {
    if (!root.child(section)) {
      throw (root.children.at(-1) ?? root).error(`the file ends without its ${section} section`);
    }
  }

  const settings = new Properties(root.child('GlobalSettings') ?? root);
  const info = {
    metresPerUnit: metresPerUnit(settings),
    fromBlender: /^Blender/.test(
      root.child('FBXHeaderExtension')?.child('Creator')?.string() ?? '',
    ),
    warnings,
  };
  const matrix = sceneTransform(settings);
  if (!matrix)
    warnings.add('GUESSED', 'The FBX axes are not three different ones; Y is taken as up.');

  const objects = readObjects(root);
  if (objects.some(({ type }) => type === 'AnimationCurve')) {
    warnings.add(
      'ANIMATION_DROPPED',
      'FBX animation is not read: the model is in its default pose.',
    );
  }
  const children = new SceneBuilder(objects, info, context).build();
  const scene = createScene({
    roots: [createNode({ matrix: matrix ?? scaling(info.metresPerUnit), children })],
    metadata: readMetadata(root),
  });
  return spreadTiles(scene, context);
}

class SceneBuilder {
  private readonly placed = new Map<FbxObject, { node: SceneNode; world: Matrix }>();
  private readonly shapes = new Map<
    FbxObject,
    { meshes: Mesh[]; withMaterials: Map<string, Mesh[]> }
  >();
  private readonly textures: Textures;

  constructor(
    private readonly objects: FbxObject[],
    private readonly info: FileInfo,
    private readonly context: ReadContext,
  ) {
    this.textures = new Textures(objects, context);
  }

  /** Returns the top nodes. All are placed before any is filled, as a skin needs its bones. */
  build(): SceneNode[] {
    const models = this.objects.filter(({ type }) => type === 'Model');
    const nested = new Set(models.flatMap((model) => model.parts('Model')));
    const tops = models.filter((model) => !nested.has(model));
    const nodes = tops.map((model) => this.place(model, ROOT_TRANSFORM, IDENTITY, 1));
    const stray = models.find((model) => !this.placed.has(model));
    if (stray)
      throw stray.record.error(`the node ${quote(stray.name)} is in or under a circle of parents`);
    let done = 0;
    for (const [model, { node, world }] of this.placed) {
      this.fill(model, node, world);
      this.context.progress(++done / models.length);
    }
    return nodes;
  }

  private place(model: FbxObject, parent: NodeTransform, above: Matrix, depth: number): SceneNode {
    checkLimit(this.context.limits, 'depth', depth, 'The FBX model');
    const transform = nodeTransform(model, parent);
    const { matrix } = transform;
    const node = createNode({ name: model.name, matrix, metadata: readUserProperties(model) });
    const world = multiply(above, matrix);
    this.placed.set(model, { node, world });
    for (const child of model.parts('Model')) {
      if (!this.placed.has(child))
        node.children.push(this.place(child, transform, world, depth + 1));
    }
    return node;
  }

  private fill(model: FbxObject, node: SceneNode, world: Matrix): void {
    const { name } = model;
    const matrix = geometricTransform(model);
    const meshes = model
      .parts('Geometry')
      .flatMap((geometry) =>
        this.posed(geometry, this.withMaterials(geometry, model), world, matrix),
      );
    if (isIdentity(matrix)) node.meshes = meshes;
    else if (meshes.length > 0) node.children.unshift(createNode({ name, matrix, meshes }));
    for (const attribute of model.parts('NodeAttribute')) {
      node.children.push(...readAttribute(attribute, name, this.info));
    }
    if (meshes.length > 0 && model.number('Visibility', 1) === 0) {
      this.context.warnings.add(
        'NODE_FLAGS_DROPPED',
        `${quote(name)} was hidden, and is now shown.`,
      );
    }
  }

  /**
   * Returns the geometry with one node's materials. Nodes with the same materials share their
   * meshes.
   */
  private withMaterials(geometry: FbxObject, model: FbxObject): Mesh[] {
    const shape = this.shapes.get(geometry) ?? {
      meshes: readGeometry(geometry, geometry.name || model.name, this.context.warnings),
      withMaterials: new Map<string, Mesh[]>(),
    };
    this.shapes.set(geometry, shape);
    const sources = model.parts('Material');
    const key = sources.map(({ record }) => record.values[0]).join();
    const meshes =
      shape.withMaterials.get(key) ??
      shape.meshes.map((mesh) => {
        const numberOf = (name: string): number =>
          mesh.uvSets.findIndex((set) => set.name === name);
        const materials = sources.map((it) =>
          this.textures.uvBinder.bind(this.materialOf(it), numberOf),
        );
        return { ...mesh, materials };
      });
    shape.withMaterials.set(key, meshes);
    return meshes;
  }

  private readonly materialOf = memoize((source: FbxObject) =>
    readMaterial(source, this.textures, this.info.fromBlender, this.context.warnings),
  );

  /** Returns the meshes in the pose that their bones have before any animation. */
  private posed(geometry: FbxObject, meshes: Mesh[], world: Matrix, geometric: Matrix): Mesh[] {
    const { warnings } = this.context;
    const deformers = geometry.parts('Deformer');
    if (deformers.some(({ subtype }) => subtype !== 'Skin')) {
      warnings.add('MORPHS_DROPPED', 'FBX blend shapes and vertex caches are not read.');
    }
    const skin = deformers.find(({ subtype }) => subtype === 'Skin');
    const toLocal = skin && invert(multiply(world, geometric));
    if (!skin || !toLocal) return meshes;
    warnings.add('SKINS_DROPPED', 'FBX skins are baked at their rest pose.');

    const joints = skin.parts('Deformer').flatMap((cluster): Joint[] => {
      const bone = this.placed.get(cluster.parts('Model')[0]);
      // As stored, this takes the mesh's node into the space that the bone had when it was bound.
      const toBone = cluster.record.array('Transform');
      const [points, weights] = ['Indexes', 'Weights'].map((name) => cluster.record.array(name));
      if (!bone || toBone?.length !== 16 || !points || !weights) return [];
      const matrix = [toLocal, bone.world, [...toBone], geometric].reduce(multiply);
      return [{ matrix, points, weights }];
    });
    return meshes.map((mesh) => bakeSkin(mesh, joints));
  }
}

function readUserProperties(model: FbxObject): Metadata | undefined {
  const entries = [...model.own].flatMap(([name, property]): [string, unknown][] => {
    if (!property.string(3).includes('U') || INTERNAL_PROPERTIES.test(name)) return [];
    const values = model
      .values(name)
      ?.filter((it) => typeof it === 'string' || Number.isFinite(it));
    return values?.length ? [[name, values.length === 1 ? values[0] : values]] : [];
  });
  return entries.length > 0 ? Object.fromEntries(entries) : undefined;
}

function readMetadata(root: FbxRecord): Metadata {
  const fields = root.child('FBXHeaderExtension')?.child('SceneInfo')?.child('MetaData');
  const entries = Object.entries(METADATA_FIELDS).map(
    ([key, name]) => [key, fields?.child(name)?.string()] as const,
  );
  return Object.fromEntries(entries.filter(([, text]) => text));
}
