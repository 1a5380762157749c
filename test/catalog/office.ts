// Writes a small office as IFC, in millimetres, from a list of its elements.
import type { Client } from '../support/gateway.js';
import * as bim from '../mesh/bim-fixtures.js';

export interface Part {
  id: string;
  type: string;
  name?: string;
  storey?: 'ground' | 'first';
  partOf?: string;
  typeName?: string;
  materials?: string[];
  /** A box stands on this point of its storey's plan. Without a size there is no shape. */
  at?: number[];
  size?: number[];
  /** Each set maps names to STEP values. */
  properties?: Record<string, Record<string, string>>;
  /** Each set maps names to cubic metres, or to millimetres for `Length`. */
  quantities?: Record<string, Record<string, number>>;
}

const wall = (isExternal: boolean, rating: string) => ({
  Pset_WallCommon: {
    IsExternal: `IFCBOOLEAN(.${isExternal ? 'T' : 'F'}.)`,
    FireRating: `IFCLABEL('${rating}')`,
  },
});

// prettier-ignore
export const parts: Part[] = [
  { id: 'north', type: 'IFCWALLSTANDARDCASE', name: 'Außenwand Nord', storey: 'ground', typeName: 'Cavity 300',
    materials: ['Brick', 'Wool'], at: [0, 0], size: [4000, 300, 3000], properties: wall(true, 'REI 90'),
    quantities: { Exporter: { NetVolume: 99 }, Qto_WallBaseQuantities: { NetVolume: 3.6, Length: 4000 } } },
  { id: 'inner', type: 'IFCWALL', name: 'Partition', storey: 'ground', typeName: 'Stud 100',
    materials: ['Brick'], at: [0, 2000], size: [2000, 100, 3000], properties: wall(false, 'EI 30'),
    quantities: { Qto_WallBaseQuantities: { NetVolume: 0.6, Length: 2000 } } },
  { id: 'upper', type: 'IFCWALL', name: 'Parapet', storey: 'first', typeName: 'Cavity 300',
    at: [10000, 0], size: [1000, 300, 1000], properties: wall(true, 'REI 90') },
  { id: 'stair', type: 'IFCSTAIR', name: 'Main stair', storey: 'first' },
  { id: 'flight', type: 'IFCSTAIRFLIGHT', name: '=Flight', partOf: 'stair', materials: ['Steel'],
    at: [20000, 0], size: [1000, 1000, 1000], properties: { Finish: { Riser: 'IFCLENGTHMEASURE(175.)' } } },
  { id: 'loose', type: 'IFCFURNITURE', at: [30000, 0], size: [500, 500, 500] },
  { id: 'hall', type: 'IFCSPACE', name: 'Hall', storey: 'ground', at: [0, 1000], size: [4000, 1500, 3000] },
];

export function officeOf(elements: Part[] = parts, origin = [0, 0]): string {
  const records: Record<number, string> = {};
  let last = 100;
  const add = (text: string) => ((records[++last] = text), last);
  const reals = (numbers: number[]) => numbers.map((n) => n.toFixed(1)).join();
  const place = (point: number[]) => {
    const axes = add(`IFCAXIS2PLACEMENT3D(#${add(`IFCCARTESIANPOINT((${reals(point)}))`)},$,$)`);
    return `#${add(`IFCLOCALPLACEMENT($,#${axes})`)}`;
  };
  const shapeOf = ([x, y, z]: number[]) => {
    const profile = add(`IFCRECTANGLEPROFILEDEF(.AREA.,$,$,${reals([x, y])})`);
    const solid = add(`IFCEXTRUDEDAREASOLID(#${profile},#4,#7,${reals([z])})`);
    const body = add(`IFCSHAPEREPRESENTATION(#5,'Body','SweptSolid',(#${solid}))`);
    return `#${add(`IFCPRODUCTDEFINITIONSHAPE($,$,(#${body}))`)}`;
  };
  const storeys = {
    first: add(bim.storey('first', '3000.')),
    ground: add(bim.storey('ground', '0.')),
  };
  const ids = new Map<string, number>();
  for (const {
    id,
    type,
    name,
    storey,
    partOf,
    typeName,
    materials,
    at,
    size,
    ...sets
  } of elements) {
    const height = storey === 'first' ? 3000 : 0;
    const placement = at ? place([at[0] + origin[0], at[1] + origin[1], height]) : '$';
    const label = name ? `'${name}'` : '$';
    const own = add(
      `${type}('${id}',$,${label},$,$,${placement},${size ? shapeOf(size) : '$'},$,$)`,
    );
    ids.set(id, own);
    if (storey && type === 'IFCSPACE') add(bim.aggregates(storeys[storey], [own]));
    else if (storey) add(bim.contains([own], storeys[storey]));
    if (partOf) add(bim.aggregates(ids.get(partOf)!, [own]));
    if (typeName) {
      const maker = add(bim.single('Maker', `IFCLABEL('Maker of ${typeName}')`));
      add(bim.types([own], add(bim.wallType(typeName, [add(bim.propertySet('Source', [maker]))]))));
    }
    if (materials) {
      const list = materials.map((material) => add(`IFCMATERIAL('${material}',$,$)`));
      add(bim.madeOf([own], add(`IFCMATERIALLIST(${bim.refs(list)})`)));
    }
    for (const [set, values] of Object.entries(sets.properties ?? {})) {
      const members = Object.entries(values).map(([key, value]) =>
        add(
          value.startsWith('(')
            ? `IFCPROPERTYLISTVALUE('${key}',$,${value},$)`
            : bim.single(key, value),
        ),
      );
      add(bim.defines([own], add(bim.propertySet(set, members))));
    }
    for (const [set, values] of Object.entries(sets.quantities ?? {})) {
      const members = Object.entries(values).map(([key, value]) =>
        add(
          `IFCQUANTITY${key === 'Length' ? 'LENGTH' : 'VOLUME'}('${key}',$,$,${reals([value])},$)`,
        ),
      );
      add(bim.defines([own], add(bim.quantitySet(set, members))));
    }
  }
  return bim.building(records, {
    units: { 10: bim.MILLIMETRE, 11: bim.si('VOLUME', 'CUBIC_METRE') },
  });
}

/** Returns the office's parts with some of them altered. */
export const altered = (changes: Record<string, Partial<Part>>) =>
  parts.map((part) => ({ ...part, ...changes[part.id] }));

export const bimQuery = (id: string, selection: string, variables = '') =>
  `query ${variables} { file(id: "${id}") { bim(waitSeconds: 60) { ${selection} } } }`;

export async function bimOf(client: Client, id: string, selection: string) {
  return (await client.data(bimQuery(id, selection))).file?.bim;
}
