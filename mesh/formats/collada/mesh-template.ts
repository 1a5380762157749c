// An exporter spells each of its meshes alike, but for the ids, the counts and the numbers.
import { MeshError } from '../../errors.js';
import { Stretch } from '../../io/stretch.js';
import type { XmlElement } from '../../io/xml-element.js';
import { parseXml, type XmlOptions } from '../../io/xml-parser.js';

/** What stands between two stretches of a template. */
export const [END, ID, REFERENCE, COUNT, NAME, SYMBOL, POSITIONS, NORMALS, UVS, SIZES, INDICES] = [
  0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10,
];

export interface Hole {
  kind: number;
  /** Numbers the ids, and says which of them a reference repeats. */
  id: number;
}

/** The spelling of a `<mesh>` that is one list of triangles or polygons. */
export interface MeshTemplate {
  opening: Stretch<Hole>;
  isPolylist: boolean;
  /** The indices to each corner, and which of them is that of each kind of value. */
  stride: number;
  offsets: { points: number; normals?: number; uvs?: number };
  /** The `set` of its UVs, if it has any. */
  uvSetNumbers: number[];
}

export const MOST_IDS = 7;

interface Input {
  element: XmlElement;
  /** `END` for a kind of value that is not packed. */
  list: number;
  offset: number;
}

const PRIMITIVE = /^(triangles|polylist)$/;
const LISTS = new Map([
  ['POSITION', POSITIONS],
  ['NORMAL', NORMALS],
  ['TEXCOORD', UVS],
]);
/** Anything but tags and text in ASCII, with values in double quotes and no brackets in those. */
const UNUSUAL = /[^\t\n\r -~]|[&']|<[!?]|=\s*"[^"]*[<>]/;
const TAG = /<(\w+)([^<>]*)>/g;
const ATTRIBUTE = /(?<=[\s"])([^\s="]+)\s*=\s*"([^"]*)"/dg;

/** Undefined if `bytes`, from `<mesh>` to `</mesh>`, are a mesh of any other kind. */
export function learnTemplate(bytes: Buffer, options: XmlOptions): MeshTemplate | undefined {
  const text = bytes.toString('latin1');
  const mesh = UNUSUAL.test(text) ? undefined : parseSample(bytes, options);
  const inputs = mesh && listInputs(mesh);
  const lists = inputs && listsOf(mesh, inputs);
  const isPolylist = !!mesh?.child('polylist');
  const opening = lists && cut(text, [...lists, ...(isPolylist ? [SIZES] : []), INDICES]);
  if (!opening) return undefined;
  const [points, normals, uvs] = [POSITIONS, NORMALS, UVS].map((list) =>
    inputs.find((input) => input.list === list),
  );
  return {
    opening,
    isPolylist,
    stride: Math.max(...inputs.map(({ offset }) => offset)) + 1,
    offsets: { points: points?.offset ?? 0, normals: normals?.offset, uvs: uvs?.offset },
    uvSetNumbers: uvs ? [uvs.element.number('set') ?? 0] : [],
  };
}

/** A fault is left for the parser of the whole file, which knows its line. */
function parseSample(bytes: Buffer, options: XmlOptions): XmlElement | undefined {
  try {
    return parseXml(bytes, options);
  } catch (error) {
    if (error instanceof MeshError) return undefined;
    throw error;
  }
}

function spell(element: XmlElement): string {
  return element.children.map(({ prefix, name }) => `${prefix && `${prefix}:`}${name} `).join('');
}

/** Those of the primitive, with those of `<vertices>` in place of `VERTEX`. */
function listInputs(mesh: XmlElement): Input[] | undefined {
  // With more than one of each kind of value it is not plain, and the lists below could be huge.
  if (mesh.descendants('input', 5).length > 4) return undefined;
  if (!/^(source ){1,3}vertices (triangles|polylist) $/.test(spell(mesh))) return undefined;
  const [vertices, primitive] = mesh.children.slice(-2);
  const contents = primitive.name === 'polylist' ? /^(input )+vcount p $/ : /^(input )+p $/;
  if (!/^(input )+$/.test(spell(vertices)) || !contents.test(spell(primitive))) return undefined;
  const inputs = primitive.all('input').flatMap((own) =>
    (own.attribute('semantic') === 'VERTEX' ? vertices.children : [own]).map((element) => ({
      element,
      list: LISTS.get(element.attribute('semantic') ?? '') ?? END,
      offset: own.number('offset') ?? 0,
    })),
  );
  return inputs.every(({ offset }) => [0, 1, 2].includes(offset)) ? inputs : undefined;
}

/** What each source holds. Each must serve one input, and be laid out as the pack is. */
function listsOf(mesh: XmlElement, inputs: Input[]): number[] | undefined {
  const lists = mesh.all('source').map((source) => {
    const url = `#${source.attribute('id')}`;
    const list = inputs.find(({ element }) => element.attribute('source') === url)?.list ?? END;
    const accessor = source.child('technique_common', 'accessor');
    const fits =
      spell(source) === 'float_array technique_common ' &&
      accessor?.number('stride') === (list === UVS ? 2 : 3) &&
      (accessor.number('offset') ?? 0) === 0;
    return fits ? list : END;
  });
  const isEachOnce = new Set(lists).size === inputs.length && lists.length === inputs.length;
  return isEachOnce && lists.includes(POSITIONS) && !lists.includes(END) ? lists : undefined;
}

/** Cuts out all that differs from mesh to mesh. `lists` says what each list of numbers is. */
function cut(text: string, lists: number[]): Stretch<Hole> | undefined {
  const holes: (Hole & { start: number; end: number })[] = [];
  const ids: string[] = [];
  for (const { 0: whole, 1: tag, index } of text.matchAll(TAG)) {
    let hasCount = false;
    for (const { 1: name, 2: value, indices } of whole.matchAll(ATTRIBUTE)) {
      const kind = kindOf(tag, name);
      const span = indices?.[2];
      if (kind === END || !span) continue;
      const id = kind === ID ? ids.push(value) - 1 : ids.indexOf(value.slice(1));
      if (kind === REFERENCE && (value[0] !== '#' || id < 0)) return undefined;
      hasCount ||= kind === COUNT;
      const start = index + span[0] + (kind === REFERENCE ? 1 : 0);
      holes.push({ kind, id, start, end: index + span[1] });
    }
    const isList = tag === 'float_array' || tag === 'vcount' || tag === 'p';
    if (!hasCount && (tag === 'float_array' || PRIMITIVE.test(tag))) return undefined;
    if (!isList) continue;
    const [kind, start] = [lists.shift(), index + whole.length];
    const end = text.indexOf('<', start);
    if (kind === undefined || !text.startsWith(`</${tag}`, end)) return undefined;
    holes.push({ kind, id: 0, start, end });
  }
  if (ids.length > MOST_IDS || lists.length > 0) return undefined;
  return holes.reduceRight(
    (next, { kind, id, start }, i) =>
      new Stretch(text.slice(holes[i - 1]?.end ?? 0, start), { kind, id }, next),
    new Stretch(text.slice(holes[holes.length - 1].end), { kind: END, id: 0 }),
  );
}

/** `END` for a value that every mesh must repeat. */
function kindOf(tag: string, attribute: string): number {
  if (attribute === 'id') return ID;
  if (attribute === 'source') return REFERENCE;
  if (attribute === 'count') return tag === 'float_array' || PRIMITIVE.test(tag) ? COUNT : NAME;
  if (attribute === 'material' && PRIMITIVE.test(tag)) return SYMBOL;
  return attribute === 'name' && tag !== 'param' ? NAME : END;
}
