// Builds IFC files from nested text, in which each `[IFCCLASS(…)]` becomes a record of its own.
import { triangulate } from '../../mesh/geometry/triangulate.js';
import type { Scene } from '../../mesh/scene/scene.js';
import { listPlacements } from '../../mesh/scene/walk.js';
import { ifc } from './ifc-fixtures.js';
import { measure, read } from './scene-checker.js';

type Argument = string | number | null | Argument[];

function format(value: Argument): string {
  if (Array.isArray(value)) return `(${value.map(format).join()})`;
  if (typeof value !== 'number') return value ?? '$';
  return Number.isInteger(value) ? `${value}.` : value.toFixed(15);
}

export const record = (name: string, ...values: Argument[]) =>
  `[IFC${name.toUpperCase()}${format(values)}]`;

export const point = (...at: number[]) => record('CartesianPoint', at);
export const direction = (...ratios: number[]) => record('Direction', ratios);
export const at2 = (x: number, y: number, xAxis?: number[]) =>
  record('Axis2Placement2D', point(x, y), xAxis ? direction(...xAxis) : null);
export const at3 = (origin: number[], ...axes: number[][]) =>
  record(
    'Axis2Placement3D',
    point(...origin),
    ...[0, 1].map((i) => (axes[i] ? direction(...axes[i]) : null)),
  );
export const polyline = (...points: number[][]) =>
  record(
    'Polyline',
    points.map((each) => point(...each)),
  );
export const circle = (radius: number, position = at2(0, 0)) => record('Circle', position, radius);
export const trimmed = (basis: string, from: number | string, to: number | string, sense = '.T.') =>
  record(
    'TrimmedCurve',
    basis,
    ...[from, to].map((it) => [typeof it === 'number' ? `IFCPARAMETERVALUE(${format(it)})` : it]),
    sense,
    typeof from === 'number' ? '.PARAMETER.' : '.CARTESIAN.',
  );

export const profile = (name: string, ...values: Argument[]) =>
  record(`${name}ProfileDef`, '.AREA.', null, ...values);
export const rectangle = (x: number, y: number, position: string | null = null) =>
  profile('Rectangle', position, x, y);
export const mirrored = (parent: string) => profile('Mirrored', parent, '*', null);
export const extruded = (area: string, depth = 1) =>
  record('ExtrudedAreaSolid', area, '#4', '#7', depth);
export const Y_AXIS = record('Axis1Placement', '#6', direction(0, 1, 0));

export const body = (...items: string[]) =>
  record('ShapeRepresentation', '#5', "'Body'", "'SweptSolid'", items);
export const mapOf = (...items: string[]) => record('RepresentationMap', '#4', body(...items));
export const mapped = (
  item: string,
  operator = record('CartesianTransformationOperator3D', null, null, '#6', null, null),
) => record('MappedItem', mapOf(item), operator);

export function product(item: string, { name = 'Part', type = 'Member', placement = '#8' } = {}) {
  const shape = record('ProductDefinitionShape', null, null, [body(item)]);
  return record(type, `'${name}'`, null, `'${name}'`, null, null, placement, shape, null, null);
}

/** Cuts `item` out of an element that `product` made. */
export const opening = (element: string, item: string, placement = '#8') =>
  record(
    'RelVoidsElement',
    "'voids'",
    null,
    null,
    null,
    element,
    product(item, { name: 'Hole', type: 'OpeningElement', placement }),
  );

const DEGREE = record(
  'ConversionBasedUnit',
  null,
  '.PLANEANGLEUNIT.',
  "'DEGREE'",
  record(
    'MeasureWithUnit',
    'IFCPLANEANGLEMEASURE(0.0174532925199433)',
    record('SiUnit', '*', '.PLANEANGLEUNIT.', null, '.RADIAN.'),
  ),
);

export interface FileOptions {
  schema?: string;
  /** If true, the units are millimetres and degrees, and not metres and radians. */
  drafting?: boolean;
}

/** Records with the same text are one record. */
export function fileOf(roots: string[], { schema, drafting }: FileOptions = {}) {
  const ids = new Map<string, number>();
  const hoist = (nested: string): string => {
    const flatter = nested.replace(/\[([^[\]]*)\]/g, (_, text: string) => {
      if (!ids.has(text)) ids.set(text, 100 + ids.size);
      return `#${ids.get(text)}`;
    });
    return flatter === nested ? nested : hoist(flatter);
  };
  roots.forEach(hoist);
  const units = drafting ? `((#3,${hoist(DEGREE)}))` : '((#3))';
  const unit = drafting ? '#3=IFCSIUNIT(*,.LENGTHUNIT.,.MILLI.,.METRE.);' : undefined;
  const records = [...ids].map(([text, id]) => `#${id}=${text};`).join('\n');
  return ifc(records, { schema, unit }).replace('((#3))', units);
}

/**
 * Reads a file and measures it on IFC's axes, in the file's own unit. `box` is the least corner and
 * then the greatest.
 */
export async function build(roots: string[], options: FileOptions = {}) {
  const { scene, warnings } = await read('a.ifc', fileOf(roots, options));
  const { min, max, volume, area } = measure(scene);
  const scale = options.drafting ? 1000 : 1;
  return {
    scene,
    warnings: warnings.map(({ message }) => message),
    volume: volume * scale ** 3,
    area: area * scale ** 2,
    box: [min[0], -max[2], min[1], max[0], -min[2], max[1]].map((it) => it * scale),
  };
}

/** Counts the edges that no other runs back along. A closed surface that faces one way has none. */
export function countOpenEdges(scene: Scene) {
  let open = 0;
  for (const { mesh } of listPlacements(scene)) {
    const { indices } = triangulate(mesh);
    const balance = new Map<string, number>();
    indices.forEach((from, corner) => {
      const to = indices[corner % 3 === 2 ? corner - 2 : corner + 1];
      const edge = `${Math.min(from, to)} ${Math.max(from, to)}`;
      balance.set(edge, (balance.get(edge) ?? 0) + Math.sign(to - from));
    });
    for (const count of balance.values()) open += Math.abs(count);
  }
  return open;
}
