// Has web-ifc build each product's shape, hangs the pieces on its node, and warns of what is lost.
import { checkLimit } from '../../checks/limits.js';
import { MeshError, quote } from '../../errors.js';
import { countTriangles } from '../../scene/mesh.js';
import { createNode, type SceneNode } from '../../scene/scene.js';
import type { ReadContext } from '../format.js';
import { Materials } from './materials.js';
import type { Mended } from './mend/mend-records.js';
import { describeLoss } from './messages.js';
import type { ClassName, Records } from './records.js';
import { Solids } from './solids.js';
import { markStyles } from './styles.js';
import { GLOBAL_ID } from './tree.js';
import { idsOf, textOf } from './values.js';
import { buildEach, type Outcome, type Task } from './watchdog.js';

/** These are the positions of a product's arguments. */
const [PLACEMENT, SHAPE] = [5, 6];
/** This argument of `IfcRelVoidsElement` is the element that the opening is cut from. */
const VOIDED = 4;

/**
 * web-ifc is not given these. Properties, which are most of many files, have no bearing on a shape,
 * and we choose among an element's materials ourselves.
 */
const WITHHELD: ClassName[] = [
  'IfcProperty',
  'IfcPhysicalQuantity',
  'IfcPropertyDefinition',
  'IfcRelDefinesByProperties',
  'IfcRelAssociates',
];

export interface SceneContext extends Pick<ReadContext, 'warnings' | 'limits' | 'progress'> {
  /** If true, a space is given its shape, which would otherwise hide what is in the room. */
  withSpaces?: boolean;
}

interface ShapeContext extends SceneContext, Mended {
  records: Records;
}

interface Product extends Task {
  node: SceneNode;
  shape: number;
  /** Describes the damaged record that the shape or its placement depends on, if there is any. */
  damage: string | undefined;
}

export async function addShapes(
  nodes: Map<number, SceneNode>,
  context: ShapeContext,
): Promise<void> {
  const { records, shapesWithSurface, warnings, limits, progress } = context;
  const products = listProducts(nodes, context);
  const solids = new Solids();
  const materials = new Materials(records);
  let firstFailure: string | undefined;
  let [triangles, done] = [0, 0];

  const addShape = (product: Product, { solids: built, messages, timeout }: Outcome): void => {
    const { id, node, shape, label } = product;
    const placed = built.flatMap(
      (solid) => solids.place(solid, node.name, materials.of(id, solid.color)) ?? [],
    );
    const damage = timeout ?? product.damage;
    const unusable = placed.length < built.filter(({ indices }) => indices.length > 0).length;
    const problem =
      damage ??
      describeLoss(messages, records) ??
      (unusable ? 'a piece has numbers out of range' : undefined);

    if (placed.length === 0 && (shapesWithSurface.has(shape) || damage)) {
      const failure = `The ${label()} cannot be built: ${problem ?? 'its shape has no surface'}.`;
      firstFailure ??= failure;
      warnings.add('ELEMENT_SKIPPED', failure);
    } else if (placed.length === 0) {
      const type = records.typeOf(id);
      warnings.add('UNSUPPORTED_CONTENT', `The curves and symbols of each ${type} are not drawn.`);
    } else if (problem) {
      warnings.add('ELEMENT_SKIPPED', `The ${label()} may be incomplete or misplaced: ${problem}.`);
    }

    for (const { mesh } of placed) triangles += countTriangles(mesh);
    checkLimit(limits, 'triangles', triangles, 'The IFC model');
    // Matrices are in world space, so only a node without children can take one itself.
    const pieces = placed.map(({ mesh, matrix }) => ({ name: node.name, meshes: [mesh], matrix }));
    if (pieces.length === 1 && node.children.length === 0) Object.assign(node, pieces[0]);
    else node.children = [...pieces.map((piece) => createNode(piece)), ...node.children];
    progress(++done / products.length);
  };

  const bytes = records.toBytes({ without: WITHHELD, standIns: markStyles(records) });
  await buildEach(bytes, products, limits, addShape);
  if (triangles === 0 && firstFailure) {
    throw new MeshError('NO_GEOMETRY', `IFC, every element: none has a shape. ${firstFailure}`);
  }
}

/** Lists the products whose shapes are to be built. */
function listProducts(
  nodes: Map<number, SceneNode>,
  { records, damageOf, palettes, withSpaces }: ShapeContext,
): Product[] {
  const hugeOpenings = findHugeOpenings(records);
  return [...nodes].flatMap(([id, node]) => {
    const values = records.argumentsOf(id);
    const [shape] = idsOf(values[SHAPE]);
    if (shape === undefined || (!withSpaces && records.is(id, 'IfcSpace'))) return [];
    const globalId = textOf(values[GLOBAL_ID]) ?? '';
    return {
      id,
      node,
      shape,
      label: () => `${records.typeOf(id)} ${quote(node.name)} (#${id}, ${quote(globalId)})`,
      palette: palettes.get(id),
      hugeNumber: records.step.hugeNumberOf(id) ?? hugeOpenings.get(id),
      damage: [shape, ...idsOf(values[PLACEMENT])].map(damageOf).find(Boolean),
    };
  });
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
