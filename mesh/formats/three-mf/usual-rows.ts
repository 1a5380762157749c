// Vertices and triangles spelt as in the specification, which is how nearly every writer does it.
// Each reader appends up to `most` of them to `list`, and returns how many.
import { READ_AHEAD, readDecimal, readDigits } from '../../io/digits.js';
import type { Growable } from '../../io/growable.js';
import type { Scanner } from '../../io/scanner.js';

const SPACE = 32;
const QUOTE = 34;
/** `/>`, as one little-endian word. */
const EMPTY_TAG_END = 0x3e2f;
const LONGEST_ROW = 4 * READ_AHEAD;

/** Each four letters as one word. */
function wordsOf(...texts: string[]): Int32Array {
  return Int32Array.from(texts, (text) => Buffer.from(text).readInt32LE());
}

const VERTEX = wordsOf('<ver', 'tex ', ' x="', '" y=', '" z=');
const TRIANGLE = wordsOf('<tri', 'angl', 'e v1', 'v1="', '" v2', 'v2="', '" v3', 'v3="');

/** From the end of a row's last value to the start of the next tag; -1 if there is more to the row. */
function skipClosing(view: DataView, start: number, safe: number): number {
  if (view.getUint8(start) !== QUOTE) return -1;
  let at = view.getUint8(start + 1) === SPACE ? start + 2 : start + 1;
  if (view.getUint16(at, true) !== EMPTY_TAG_END) return -1;
  for (at += 2; at < safe && view.getUint8(at) <= SPACE;) at++;
  return at;
}

export function readUsualVertices(
  scanner: Scanner,
  list: Growable<Float64Array>,
  most: number,
): number {
  list.reserve(most * 3);
  const { data, length } = list;
  const { view } = scanner;
  const safe = scanner.end - LONGEST_ROW;
  const words = VERTEX;
  let start = scanner.position;
  let count = 0;
  usual: for (; count < most && start < safe; count++) {
    if (view.getInt32(start, true) !== words[0] || view.getInt32(start + 4, true) !== words[1])
      break;
    if (view.getInt32(start + 7, true) !== words[2]) break;
    let at = start + 11;
    for (let axis = 0; ; axis++) {
      const end = readDecimal(view, at, data, length + count * 3 + axis);
      if (end === at) break usual;
      at = end;
      if (axis === 2) break;
      if (view.getInt32(at, true) !== words[3 + axis] || view.getUint8(at + 4) !== QUOTE)
        break usual;
      at += 5;
    }
    if ((at = skipClosing(view, at, safe)) < 0) break;
    start = at;
  }
  scanner.position = start;
  list.length += count * 3;
  return count;
}

export function readUsualTriangles(
  scanner: Scanner,
  list: Growable<Uint32Array>,
  most: number,
): number {
  list.reserve(most * 3);
  const { data, length } = list;
  const { view } = scanner;
  const safe = scanner.end - LONGEST_ROW;
  const words = TRIANGLE;
  let start = scanner.position;
  let count = 0;
  usual: for (; count < most && start < safe; count++) {
    if (view.getInt32(start, true) !== words[0] || view.getInt32(start + 4, true) !== words[1])
      break;
    let at = start + 8;
    for (let corner = 0; corner < 3; corner++) {
      if (view.getInt32(at, true) !== words[2 + corner * 2]) break usual;
      if (view.getInt32(at + 2, true) !== words[3 + corner * 2]) break usual;
      const value = at + 6;
      if ((at = readDigits(view, value, data, length + count * 3 + corner)) === value) break usual;
    }
    if ((at = skipClosing(view, at, safe)) < 0) break;
    start = at;
  }
  scanner.position = start;
  list.length += count * 3;
  return count;
}
