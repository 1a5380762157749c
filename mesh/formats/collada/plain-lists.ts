// Short lists of numbers, read straight from the file's bytes.
import { READ_AHEAD, readDecimal } from '../../io/digits.js';
import type { Growable } from '../../io/growable.js';
import { skipSpace } from '../../io/plain-tag.js';
import type { Scanner } from '../../io/scanner.js';
import { MOST_PACKED_CORNERS } from '../../scene/packed-mesh.js';
import type { Floats } from './numbers.js';

const [SPACE, ZERO, OPEN] = Buffer.from(' 0<');
/** Of one list. */
const MOST_NUMBERS = MOST_PACKED_CORNERS * 3;

/** What a step returns in place of a position if the text is not as it expects. */
export const UNUSUAL = -1;

type List = Growable<Float64Array> | Growable<Float32Array> | Growable<Uint32Array>;

/**
 * Reads one file's lists of one kind. Parts of one shape, such as boxes, repeat their indices, normals
 * and UVs to the letter, so a list that is spelt like the last two is copied and not read.
 */
export class ListReader<Target extends List> {
  /** Of the last list that was read. */
  private start = 0;
  private length = 0;
  private count = UNUSUAL;
  private numbers?: ArrayLike<number>;

  constructor(
    private readonly readAfresh: (
      scanner: Scanner,
      at: number,
      to: Target,
      count: number,
    ) => number,
  ) {}

  /** Appends `count` numbers, and returns where they and the white space after them end, or -1. */
  read(scanner: Scanner, at: number, list: Target, count: number): number {
    // The byte after the list counts too, or the last number might go on.
    const repeats =
      count === this.count &&
      at + this.length < scanner.end &&
      isSame(scanner.view, this.start, at, this.length + 1);
    if (repeats && this.numbers) {
      const first = list.claim(count);
      list.data.set(this.numbers, first);
      return at + this.length;
    }
    const end = this.readAfresh(scanner, at, list, count);
    this.start = at;
    this.length = end - at;
    this.count = end === UNUSUAL ? UNUSUAL : count;
    this.numbers = repeats ? list.data.slice(list.length - count, list.length) : undefined;
    return end;
  }
}

/** Whether two runs of bytes are. It starts from their ends, where ids differ. */
export function isSame(view: DataView, one: number, other: number, length: number): boolean {
  let left = length;
  for (; left >= 4; left -= 4)
    if (view.getInt32(one + left - 4, true) !== view.getInt32(other + left - 4, true)) return false;
  for (; left > 0; left--)
    if (view.getUint8(one + left - 1) !== view.getUint8(other + left - 1)) return false;
  return true;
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

/** Like `readFloats`, for whole numbers from 0 up. */
export function readIndices(
  { view, end }: Scanner,
  start: number,
  list: Growable<Uint32Array>,
  count: number,
): number {
  if (count > MOST_NUMBERS) return UNUSUAL;
  const first = list.claim(count);
  const { data, length } = list;
  const safe = end - READ_AHEAD;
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
