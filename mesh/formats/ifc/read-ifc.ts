// Reads IFC2X3, IFC4 and IFC4X3 into a scene, with one node for each product.
import { checkLimit } from '../../checks/limits.js';
import { malformed, MeshError, quote } from '../../errors.js';
import { countTriangles } from '../../scene/mesh.js';
import {
  createNode,
  createScene,
  type Metadata,
  type Scene,
  type SceneNode,
} from '../../scene/scene.js';
import type { ReadContext } from '../format.js';
import { listElements } from './elements.js';
import { mendRecords, type Mended } from './mend/mend-records.js';
import { describeThrown, IfcModel } from './model.js';
import { Records } from './records.js';
import { Solids } from './solids.js';
import { idOf, idsOf, numberOf, textOf } from './values.js';
import { ElementTimeout, Watchdog } from './watchdog.js';

/** These are the positions of a product's arguments. */
const [GLOBAL_ID, NAME, PLACEMENT, SHAPE] = [0, 2, 5, 6];
/** This argument of `IfcRelVoidsElement` is the element that the opening is cut from. */
const VOIDED = 4;

/**
 * Lists the relations that form the tree, with the arguments that hold the parent and its children.
 */
const RELATIONS = [
  ['IfcRelAggregates', 4, 5],
  ['IfcRelNests', 4, 5],
  ['IfcRelContainedInSpatialStructure', 5, 4],
] as const;

/** Matches the web-ifc messages that mean lost geometry. It logs others about valid files too. */
const LOST_GEOMETRY =
  /unsupported|unexpected (?!token|line|style)|invalid|aborted|threw|bad bound/i;

export interface SceneContext extends Pick<ReadContext, 'warnings' | 'limits' | 'progress'> {
  /** If true, a space is given its shape, which would otherwise hide what is in the room. */
  withSpaces?: boolean;
}

interface IfcContext extends SceneContext, Mended {
  records: Records;
  featureIds: Map<number, number>;
  watchdog: Watchdog;
}

export function readIfc(bytes: Uint8Array, context: ReadContext): Promise<Scene> {
  return buildIfcScene(new Records(bytes, context.limits), context);
}

/** Builds the shapes. It first rewrites those of `records` that web-ifc would get wrong. */
export async function buildIfcScene(records: Records, context: SceneContext): Promise<Scene> {
  const featureIds = new Map(listElements(records).map((id, index) => [id, index]));
  const mended = mendRecords(records);
  const bytes = records.toBytes();
  const watchdog = new Watchdog(context.limits);
  let furthest = 0;
  const progress = (done: number): void => context.progress((furthest = Math.max(furthest, done)));
  const ifcContext = { ...context, ...mended, progress, records, featureIds, watchdog };
  for (;;) {
    try {
      return await IfcModel.with(bytes, (model) => readScene(model, ifcContext));
    } catch (error) {
      if (error instanceof ElementTimeout) continue;
      // An error inside WebAssembly (a trap, a C++ exception or a stack overflow) is blamed on the
      // file.
      const foreign =
        !(error instanceof Error) || /web-ifc|wasm/.test(error.stack?.split('\n')[1] ?? '');
      if (error instanceof MeshError || !foreign) throw error;
      throw malformed('IFC', 'the records', `web-ifc cannot read them (${describeThrown(error)})`);
    }
  }
}

function readScene(model: IfcModel, ifcContext: IfcContext): Scene {
  const { records, featureIds } = ifcContext;
  const nodes = new Map<number, SceneNode>();
  const projects = records.all('IfcProject');
  const voids = new Set(records.all('IfcFeatureElementSubtraction'));
  const products = records.all('IfcProduct').filter((id) => !voids.has(id));
  for (const id of [...projects, ...products]) {
    const values = records.argumentsOf(id);
    const metadata = { globalId: textOf(values[GLOBAL_ID]) ?? '', ifcType: records.typeOf(id) };
    const name = textOf(values[NAME]) || metadata.ifcType;
    nodes.set(id, createNode({ name, metadata, featureId: featureIds.get(id) }));
  }
  const roots = buildTree(records, nodes);
  addShapes(
    model,
    products.map((id) => [id, nodes.get(id) as SceneNode]),
    ifcContext,
  );

  const title = textOf(records.argumentsOf(projects[0])[NAME]) ?? '';
  return createScene({
    name: title,
    roots,
    metadata: { ...(title && { title }), ...readGeoreference(records) },
  });
}

/**
 * Nests project, site, building, storey, element and part. Returns the nodes that have no parent.
 */
function buildTree(records: Records, nodes: Map<number, SceneNode>): SceneNode[] {
  const parents = new Map<number, number>();
  const isWithin = (id: number | undefined, ancestor: number): boolean => {
    while (id !== undefined && id !== ancestor) id = parents.get(id);
    return id === ancestor;
  };
  for (const [type, wholeAt, partsAt] of RELATIONS) {
    for (const relation of records.all(type)) {
      const values = records.argumentsOf(relation);
      const [whole] = idsOf(values[wholeAt]);
      for (const part of nodes.has(whole) ? idsOf(values[partsAt]) : []) {
        if (!parents.has(part) && !isWithin(whole, part)) parents.set(part, whole);
      }
    }
  }
  const roots: SceneNode[] = [];
  for (const [id, node] of nodes) (nodes.get(parents.get(id) ?? -1)?.children ?? roots).push(node);
  return roots;
}

function addShapes(
  model: IfcModel,
  products: [number, SceneNode][],
  {
    records,
    shapesWithSurface,
    damageOf,
    withSpaces,
    watchdog,
    warnings,
    limits,
    progress,
  }: IfcContext,
): void {
  const { step } = records;
  const hugeOpenings = findHugeOpenings(records);
  const solids = new Solids();
  const failures: string[] = [];
  let triangles = 0;

  products.forEach(([id, node], done) => {
    progress(done / products.length);
    const values = records.argumentsOf(id);
    const [shape] = idsOf(values[SHAPE]);
    if (shape === undefined || (!withSpaces && records.is(id, 'IfcSpace'))) return;
    const type = records.typeOf(id);
    const label = `${type} ${quote(node.name)} (#${id}, ${quote(textOf(values[GLOBAL_ID]) ?? '')})`;
    const hugeNumber = step.hugeNumberOf(id) ?? hugeOpenings.get(id);
    const timeout = watchdog.timeoutOf(id);
    const { solids: built, messages } = timeout
      ? { solids: [], messages: [] }
      : watchdog.watch(id, label, hugeNumber, () => model.build(id));
    const placed = built.flatMap((solid) => solids.place(solid, node.name) ?? []);
    const damage = timeout ?? [shape, ...idsOf(values[PLACEMENT])].map(damageOf).find(Boolean);
    const unusable = placed.length < built.filter(({ indices }) => indices.length > 0).length;
    const problem =
      damage ??
      messages.find((message) => LOST_GEOMETRY.test(message)) ??
      (unusable ? 'a piece has numbers out of range' : undefined);

    if (placed.length === 0 && (shapesWithSurface.has(shape) || damage)) {
      failures.push(`${label} cannot be built: ${problem ?? 'its shape has no surface'}`);
      warnings.add('ELEMENT_SKIPPED', `The ${failures.at(-1)}.`);
    } else if (placed.length === 0) {
      warnings.add('UNSUPPORTED_CONTENT', `The curves and symbols of each ${type} are not drawn.`);
    } else if (problem) {
      warnings.add('ELEMENT_SKIPPED', `The ${label} may be incomplete or misplaced: ${problem}.`);
    }

    for (const { mesh } of placed) triangles += countTriangles(mesh);
    checkLimit(limits, 'triangles', triangles, 'The IFC model');
    // Matrices are in world space, so only a node without children can take one itself.
    const pieces = placed.map(({ mesh, matrix }) => ({ name: node.name, meshes: [mesh], matrix }));
    if (pieces.length === 1 && node.children.length === 0) Object.assign(node, pieces[0]);
    else node.children = [...pieces.map((piece) => createNode(piece)), ...node.children];
  });
  if (triangles === 0 && failures.length > 0) {
    throw new MeshError('NO_GEOMETRY', `IFC, every element: none has a shape. The ${failures[0]}.`);
  }
}

/** Maps each element to the problem with an opening in it that holds a huge number. */
function findHugeOpenings(records: Records): Map<number, string> {
  const found = new Map<number, string>();
  for (const relation of records.all('IfcRelVoidsElement')) {
    const problem = records.step.hugeNumberOf(relation);
    if (problem) found.set(idsOf(records.argumentsOf(relation)[VOIDED])[0], problem);
  }
  return found;
}

/** Reads where the model's origin lies on a map. The geometry is not moved there. */
function readGeoreference(records: Records): Metadata {
  const [, target, ...numbers] = records.argumentsOf(records.all('IfcMapConversion')[0]);
  if (!target) return {};
  const names = ['eastings', 'northings', 'height', 'xAxisAbscissa', 'xAxisOrdinate', 'scale'];
  const entries = names.map((name, i) => [name, numberOf(numbers[i])] as const);
  const crs = textOf(records.argumentsOf(idOf(target))[0]) ?? '';
  return {
    georeference: { crs, ...Object.fromEntries(entries.filter(([, n]) => Number.isFinite(n))) },
  };
}
