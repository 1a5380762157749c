// An exporter spells each of its meshes alike, but for the ids, the counts and the numbers.
import { MeshError } from '../../errors.js';
import { Stretch } from '../../io/stretch.js';
import type { XmlElement } from '../../io/xml-element.js';
import { parseXml, type XmlOptions } from '../../io/xml-parser.js';

/** What stands between two stretches of a template. */
export const [END, ID, REFERENCE, COUNT, NAME, SYMBOL, POSITIONS, NORMALS, UVS, INDICES] = [
  0, 1, 2, 3, 4, 5, 6, 7, 8, 9,
];

export interface Hole {
  kind: number;
  /** Numbers the ids, and says which of them a reference repeats. */
  id: number;
}

/** The spelling of a `<mesh>` that is one list of triangles, with one index to each corner. */
export interface MeshTemplate {
  opening: Stretch<Hole>;
  /** The `set` of its UVs, if it has any. */
  uvSetNumbers: number[];
}

export const MOST_IDS = 7;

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
  const opening = lists && cut(text, [...lists, INDICES]);
  if (!opening) return undefined;
  const uvs = inputs.filter((input) => input.attribute('semantic') === 'TEXCOORD');
  return { opening, uvSetNumbers: uvs.map((input) => input.number('set') ?? 0) };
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

/** Those of the triangles, with those of `<vertices>` in place of `VERTEX`. */
function listInputs(mesh: XmlElement): XmlElement[] | undefined {
  if (!/^(source )+vertices triangles $/.test(spell(mesh))) return undefined;
  const [vertices, triangles] = mesh.children.slice(-2);
  if (!/^(input )+$/.test(spell(vertices)) || !/^(input )+p $/.test(spell(triangles)))
    return undefined;
  const own = triangles.all('input');
  if (own.some((input) => (input.number('offset') ?? 0) !== 0)) return undefined;
  return own.flatMap((it) => (it.attribute('semantic') === 'VERTEX' ? vertices.children : [it]));
}

/** What each source holds. Each must serve one input, and be laid out as the pack is. */
function listsOf(mesh: XmlElement, inputs: XmlElement[]): number[] | undefined {
  const lists = mesh.all('source').map((source) => {
    const input = inputs.find((it) => it.attribute('source') === `#${source.attribute('id')}`);
    const list = LISTS.get(input?.attribute('semantic') ?? '') ?? END;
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
    const isList = tag === 'float_array' || tag === 'p';
    if (!hasCount && (tag === 'float_array' || tag === 'triangles')) return undefined;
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
  if (attribute === 'count') return tag === 'float_array' || tag === 'triangles' ? COUNT : NAME;
  if (attribute === 'material' && tag === 'triangles') return SYMBOL;
  return attribute === 'name' && tag !== 'param' ? NAME : END;
}
