// Reads IFC2X3, IFC4 and IFC4X3 into a scene, with one node for each product.
import { createScene, type Metadata, type Scene } from '../../scene/scene.js';
import type { ReadContext } from '../format.js';
import { addShapes, type SceneContext } from './add-shapes.js';
import { listElements } from './elements.js';
import { mendRecords } from './mend/mend-records.js';
import { Records } from './records.js';
import { buildTree, NAME } from './tree.js';
import { idOf, numberOf, textOf } from './values.js';

export type { SceneContext };

export function readIfc(bytes: Uint8Array, context: ReadContext): Promise<Scene> {
  return buildIfcScene(new Records(bytes, context.limits), context);
}

/** Builds the shapes. It first rewrites those of `records` that web-ifc would get wrong. */
export async function buildIfcScene(records: Records, context: SceneContext): Promise<Scene> {
  const featureIds = new Map(listElements(records).map((id, index) => [id, index]));
  const mended = mendRecords(records);
  const { roots, products } = buildTree(records, featureIds);
  await addShapes(products, { ...context, ...mended, records });

  const title = textOf(records.argumentsOf(records.all('IfcProject')[0])[NAME]) ?? '';
  return createScene({
    name: title,
    roots,
    metadata: { ...(title && { title }), ...readGeoreference(records) },
  });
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
