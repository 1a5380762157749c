// Reads IFC2X3, IFC4 and IFC4X3 into a scene, with one node for each product.
import type { Warnings } from '../../checks/warnings.js';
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
  const records = new Records(bytes, context.limits);
  warnOfSets(records, context.dropped);
  return buildIfcScene(records, context);
}

function warnOfSets(records: Records, dropped: Warnings): void {
  const quantities = records.all('IfcElementQuantity').length;
  const properties = records.all('IfcPropertySetDefinition').length - quantities;
  const counts = Object.entries({ property: properties, quantity: quantities })
    .filter(([, count]) => count > 0)
    .map(([kind, count]) => `${count.toLocaleString('en-US')} ${kind} set${count > 1 ? 's' : ''}`);
  if (counts.length === 0) return;
  dropped.add(
    'METADATA_DROPPED',
    `The result leaves out the IFC file's ${counts.join(' and ')}. ` +
      '`File.bim` or `sitegraph inspect --csv` gives them.',
  );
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
