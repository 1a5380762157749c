// Describes elements by their dimensions, and writes them as IFC.
import { differencesOf } from '../../mesh/buildings.js';
import { surveyBuilding } from '../../mesh/index.js';
import { ifc } from './ifc-fixtures.js';
import { real } from './step-shuffle.js';

export type Point = number[];

export interface Place {
  at?: Point;
  /** This is a turn about Z. */
  degrees?: number;
}

/** An outline in plan, which may have holes, raised from `base` to `top`. */
export interface Prism {
  outline: Point[];
  holes?: Point[][];
  base?: number;
  top: number;
}

export interface Part extends Place {
  id?: string;
  type?: string;
  name?: string;
  typeName?: string;
  prisms?: Prism[];
  openings?: Prism[];
  /** This writes the prisms as faces, and moves their points here rather than the placement. */
  baked?: Place;
  /** This draws the prisms through a mapped item, with X scaled by this. */
  mapped?: 1 | -1;
  red?: number;
  /** Each is a name, and a value as STEP writes it. */
  properties?: [string, string][];
  volume?: number;
  material?: string;
  parts?: Part[];
}

export interface Level extends Place {
  id?: string;
  name?: string;
}

export const rectangle = (x: number, y: number, width: number, depth: number): Point[] => [
  [x, y],
  [x + width, y],
  [x + width, y + depth],
  [x, y + depth],
];

export function block([x, y, z]: Point, [width, depth, height]: Point): Prism {
  return { outline: rectangle(x, y, width, depth), base: z, top: z + height };
}

export function building(parts: Part[], level: Level = {}): string {
  const lines: string[] = [];
  const add = (record: string) => `#${9 + lines.push(`#${10 + lines.length}=${record};`)}`;
  const point = (p: Point) => add(`IFCCARTESIANPOINT((${p.map(real)}))`);
  const direction = (p: Point) => add(`IFCDIRECTION((${p.map(real)}))`);
  const relate = (type: string, ends: string) => add(`${type}('r${lines.length}',$,$,$,${ends})`);
  const place = (parent: string, { at = [0, 0, 0], degrees }: Place) => {
    const x = direction(move([1, 0, 0], { degrees }));
    return add(`IFCLOCALPLACEMENT(${parent},${add(`IFCAXIS2PLACEMENT3D(${point(at)},#7,${x})`)})`);
  };
  const extrude = ({ outline, holes, base = 0, top }: Prism) => {
    const [outer, ...inner] = [outline, ...(holes ?? [])]
      .map((loop) => loop.map(point))
      .map((points) => add(`IFCPOLYLINE((${points},${points[0]}))`));
    const profile = holes
      ? add(`IFCARBITRARYPROFILEDEFWITHVOIDS(.AREA.,$,${outer},(${inner}))`)
      : add(`IFCARBITRARYCLOSEDPROFILEDEF(.AREA.,$,${outer})`);
    const axes = add(`IFCAXIS2PLACEMENT3D(${point([0, 0, base])},$,$)`);
    return add(`IFCEXTRUDEDAREASOLID(${profile},${axes},#7,${real(top - base)})`);
  };
  const facet = ({ outline, base = 0, top }: Prism, to: Place) => {
    const [low, high] = [base, top].map((z) => outline.map((p) => point(move([...p, z], to))));
    const sides = low.map((_, i) => [low.at(i - 1), low[i], high[i], high.at(i - 1)]);
    const faces = [low.toReversed(), high, ...sides]
      .map((loop) => add(`IFCFACEOUTERBOUND(${add(`IFCPOLYLOOP((${loop}))`)},.T.)`))
      .map((bound) => add(`IFCFACE((${bound}))`));
    return add(`IFCFACETEDBREP(${add(`IFCCLOSEDSHELL((${faces}))`)})`);
  };
  const body = (items: string[]) =>
    add(`IFCSHAPEREPRESENTATION(#5,'Body','SolidModel',(${items}))`);
  const shapeOf = ({ prisms, baked, mapped, red }: Part) => {
    if (!prisms) return '$';
    let items = prisms.map((prism) => (baked ? facet(prism, baked) : extrude(prism)));
    if (red !== undefined) {
      const shading = add(`IFCSURFACESTYLESHADING(${add(`IFCCOLOURRGB($,${real(red)},0.,0.)`)},$)`);
      add(`IFCSTYLEDITEM(${items[0]},(${add(`IFCSURFACESTYLE($,.BOTH.,(${shading}))`)}),$)`);
    }
    if (mapped) {
      const axes = `${direction([mapped, 0, 0])},${direction([0, 1, 0])}`;
      const target = add(`IFCCARTESIANTRANSFORMATIONOPERATOR3D(${axes},#6,1.,#7)`);
      items = [add(`IFCMAPPEDITEM(${add(`IFCREPRESENTATIONMAP(#4,${body(items)})`)},${target})`)];
    }
    return add(`IFCPRODUCTDEFINITIONSHAPE($,$,(${body(items)}))`);
  };
  const describe = (element: string, { properties, volume, material, typeName }: Part) => {
    const attach = (type: string, record: string) => relate(type, `(${element}),${add(record)}`);
    const values = properties?.map(([name, value]) =>
      add(`IFCPROPERTY${value.startsWith('(') ? 'LIST' : 'SINGLE'}VALUE('${name}',$,${value},$)`),
    );
    if (values) attach('IFCRELDEFINESBYPROPERTIES', `IFCPROPERTYSET('p',$,'Common',$,(${values}))`);
    if (volume) {
      const quantity = add(`IFCQUANTITYVOLUME('NetVolume',$,$,${real(volume)},$)`);
      attach('IFCRELDEFINESBYPROPERTIES', `IFCELEMENTQUANTITY('q',$,'Base',$,$,(${quantity}))`);
    }
    if (material) attach('IFCRELASSOCIATESMATERIAL', `IFCMATERIAL('${material}',$,$)`);
    if (typeName) attach('IFCRELDEFINESBYTYPE', `IFCWALLTYPE('t',$,'${typeName}',$,$,$,$,$,$,$)`);
  };
  const write = (part: Part, parent: string): string => {
    const { id = 'it', type = 'IFCWALL', name = 'Wall', openings = [], parts } = part;
    const placement = place(parent, part);
    const element = add(`${type}('${id}',$,'${name}',$,$,${placement},${shapeOf(part)},$,$)`);
    for (const prism of openings) {
      const opening = write({ type: 'IFCOPENINGELEMENT', prisms: [prism] }, placement);
      relate('IFCRELVOIDSELEMENT', `${element},${opening}`);
    }
    if (parts)
      relate('IFCRELAGGREGATES', `${element},(${parts.map((it) => write(it, placement))})`);
    describe(element, part);
    return element;
  };

  const { id = 'ground', name = 'Ground' } = level;
  const floor = place('#8', level);
  const storey = add(`IFCBUILDINGSTOREY('${id}',$,'${name}',$,$,${floor},$,$,$,0.)`);
  relate('IFCRELAGGREGATES', `#1,(${storey})`);
  relate('IFCRELCONTAINEDINSPATIALSTRUCTURE', `(${parts.map((it) => write(it, floor))}),${storey}`);
  return ifc(lines.join('\n'));
}

function move([x, y, z]: Point, { at = [0, 0, 0], degrees = 0 }: Place): Point {
  const [cos, sin] = [Math.cos, Math.sin].map((ratio) => ratio((degrees * Math.PI) / 180));
  return [x * cos - y * sin + at[0], x * sin + y * cos + at[1], z + at[2]];
}

export const survey = (text: string) =>
  surveyBuilding({ name: 'model.ifc', bytes: Buffer.from(text, 'latin1') });

/** Maps the GlobalId of each element that changed to what changed in it. */
export async function changesBetween(before: string, after: string) {
  const [was, is] = [await survey(before), await survey(after)].map(
    ({ elements }) => new Map(elements.map((it) => [it.globalId, it.fingerprint])),
  );
  expect([...is.keys()].sort()).toEqual([...was.keys()].sort());
  const changes = [...is].map(([id, print]) => [id, differencesOf(was.get(id)!, print)] as const);
  return Object.fromEntries(changes.filter(([, aspects]) => aspects.length > 0));
}
