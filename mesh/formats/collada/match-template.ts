import { READ_AHEAD, readDecimal, readDigits } from '../../io/digits.js';
import { Growable } from '../../io/growable.js';
import { skipSpace } from '../../io/plain-tag.js';
import type { Scanner } from '../../io/scanner.js';
import type { Decode } from '../../io/xml-parser.js';
import { MOST_PACKED_CORNERS, type Pack } from '../../scene/packed-mesh.js';
import {
  COUNT,
  END,
  ID,
  INDICES,
  MOST_IDS,
  NORMALS,
  POSITIONS,
  REFERENCE,
  SIZES,
  SYMBOL,
  UVS,
  type MeshTemplate,
} from './mesh-template.js';
import type { Floats } from './numbers.js';

const [SPACE, QUOTE, AMPERSAND, ZERO, OPEN] = Buffer.from(' "&0<');
/** Of one list. */
const MOST_NUMBERS = MOST_PACKED_CORNERS * 3;

/** What a step returns in place of a position if the text is not as it expects. */
const UNUSUAL = -1;

/** Reads a `<mesh>` by comparing the text between its values with that of a template. */
export class TemplateMatcher {
  /** Of the last mesh: its material's symbol, and the corners of each polygon if it is a polylist. */
  symbol = '';
  readonly sizes = new Growable(Uint32Array);
  private readonly idStarts = new Uint32Array(MOST_IDS);
  private readonly idEnds = new Uint32Array(MOST_IDS);
  private readonly count = new Uint32Array(1);

  /** Appends the mesh's numbers to `lists` as they stand, or some of them if it returns false. */
  read(template: MeshTemplate, scanner: Scanner, decode: Decode, lists: Pack): boolean {
    const { count } = this;
    const { view } = scanner;
    const safe = scanner.end - READ_AHEAD;
    let at = scanner.position;
    this.symbol = '';
    this.sizes.length = 0;
    for (let stretch = template.opening; ; stretch = stretch.next) {
      if (at + stretch.length > safe || !stretch.isAt(view, at)) return false;
      const value = (at += stretch.length);
      const { kind, id } = stretch.hole;
      if (kind === END || stretch.next === undefined) break;
      if (kind === REFERENCE) at = this.skipId(view, at, safe, id);
      else if (kind === COUNT) at = readDigits(view, at, count, 0);
      else if (kind === POSITIONS) at = readFloats(scanner, at, lists.positions, count[0]);
      else if (kind === NORMALS) at = readFloats(scanner, at, lists.normals, count[0]);
      else if (kind === UVS) at = readFloats(scanner, at, lists.uvs, count[0]);
      else if (kind === SIZES) at = readIndices(view, at, safe, this.sizes, count[0]);
      else if (kind === INDICES)
        at = readIndices(
          view,
          at,
          safe,
          lists.indices,
          this.countCorners(template) * template.stride,
        );
      else {
        at = skipValue(view, at, safe);
        if (kind === ID && !this.noteId(view, id, value, at)) return false;
        if (kind === SYMBOL && at > value) this.symbol = decode(value, at);
      }
      if (at <= value) return false;
    }
    scanner.position = at;
    return true;
  }

  /** Infinity if a polygon has under three. */
  private countCorners({ isPolylist }: MeshTemplate): number {
    if (!isPolylist) return this.count[0] * 3;
    const { data, length } = this.sizes;
    let corners = 0;
    for (let i = 0; i < length; i++) corners += data[i] < 3 ? Infinity : data[i];
    return corners;
  }

  /** False if an earlier id is the same, as a reference would then find that one. */
  private noteId(view: DataView, id: number, start: number, end: number): boolean {
    const { idStarts, idEnds } = this;
    idStarts[id] = start;
    idEnds[id] = end;
    for (let other = 0; other < id; other++) {
      const isAsLong = idEnds[other] - idStarts[other] === end - start;
      if (isAsLong && this.skipId(view, start, end, other) !== UNUSUAL) return false;
    }
    return true;
  }

  private skipId(view: DataView, start: number, safe: number, id: number): number {
    const first = this.idStarts[id];
    const length = this.idEnds[id] - first;
    if (start + length > safe) return UNUSUAL;
    let left = length;
    for (; left >= 4; left -= 4)
      if (view.getInt32(start + left - 4, true) !== view.getInt32(first + left - 4, true))
        return UNUSUAL;
    for (; left > 0; left--)
      if (view.getUint8(start + left - 1) !== view.getUint8(first + left - 1)) return UNUSUAL;
    return start + length;
  }
}

/** Stops at an entity too, which the template's next stretch then fails on. */
function skipValue(view: DataView, start: number, safe: number): number {
  let at = start;
  for (let byte; at < safe && (byte = view.getUint8(at)) !== QUOTE && byte !== AMPERSAND;) at++;
  return at;
}

/** Appends `count` numbers, and returns where they and the white space after them end, or -1. */
export function readFloats(
  scanner: Scanner,
  start: number,
  list: Growable<Float64Array> | Growable<Float32Array>,
  count: number,
): number {
  if (count > MOST_NUMBERS) return UNUSUAL;
  const first = list.claim(count);
  const { data, length } = list;
  const { view } = scanner;
  const safe = scanner.end - READ_AHEAD;
  let at = start;
  for (let i = first; i < length; i++) {
    if (at >= safe) return UNUSUAL;
    const end = readDecimal(view, at, data, i);
    const next = view.getUint8(end);
    if (end > at && (next <= SPACE || next === OPEN)) at = end + (next === OPEN ? 0 : 1);
    else if ((at = readOddFloat(scanner, at, data, i)) === UNUSUAL) return UNUSUAL;
  }
  return skipSpace(view, at, safe);
}

/** One that has more white space before it, an exponent or many digits. */
function readOddFloat(scanner: Scanner, start: number, data: Floats, index: number): number {
  const at = (scanner.position = skipSpace(scanner.view, start, scanner.end));
  data[index] = scanner.number();
  const end = scanner.position;
  const next = scanner.bytes[end];
  if (end === at || !(next <= SPACE || next === OPEN)) return UNUSUAL;
  return next === OPEN ? end : end + 1;
}

function readIndices(
  view: DataView,
  start: number,
  safe: number,
  list: Growable<Uint32Array>,
  count: number,
): number {
  if (count > MOST_NUMBERS) return UNUSUAL;
  const first = list.claim(count);
  const { data, length } = list;
  let at = start;
  for (let i = first; i < length; i++) {
    let value = view.getUint8(at) - ZERO;
    if (value >>> 0 > 9) value = view.getUint8((at = skipSpace(view, at, safe))) - ZERO;
    if (at >= safe || value >>> 0 > 9) return UNUSUAL;
    let next = view.getUint8(++at);
    for (const last = at + 7; (next - ZERO) >>> 0 < 10 && at < last; next = view.getUint8(++at))
      value = (value * 10 + next - ZERO) | 0;
    if (next > SPACE && next !== OPEN) return UNUSUAL;
    data[i] = value;
    at += next === OPEN ? 0 : 1;
  }
  return skipSpace(view, at, safe);
}
