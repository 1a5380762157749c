// The fast paths. Each reads lines for as long as they are written the usual way, with spaces
// between plain numbers, and stops at the start of any other, which is left to the parser.
import { READ_AHEAD, readDecimal, readDigits } from '../../io/digits.js';
import type { Growable } from '../../io/growable.js';
import type { Scanner } from '../../io/scanner.js';
import type { Elements } from './elements.js';

const LF = 10;
const CR = 13;
const SPACE = 32;
const SLASH = 47;
const F = 102;

/** V8 compiles a loop far better if it is called many times. */
const LINES_AT_A_TIME = 128;
const CORNERS_AT_A_TIME = 512;

/** Where the next line starts, if only a space and a line end follow `start`; otherwise -1. */
function nextLine(view: DataView, start: number): number {
  let at = start;
  let byte = view.getUint8(at);
  if (byte === LF) return at + 1;
  if (byte === SPACE) byte = view.getUint8(++at);
  if (byte === CR) return view.getUint8(at + 1) === LF ? at + 2 : at + 1;
  return byte === LF ? at + 1 : -1;
}

/** Reads lines of `size` numbers, with the keyword of the first. Returns whether there were any. */
export function readPlainVectors(
  scanner: Scanner,
  target: Growable<Float64Array> | Growable<Float32Array>,
  keywordLength: number,
  size: number,
): boolean {
  const { view, position } = scanner;
  const safe = scanner.end - (size + 1) * READ_AHEAD;
  if (position >= safe) return false;
  const keyword = view.getUint16(position);
  target.reserve(LINES_AT_A_TIME * size);
  const { data } = target;
  const most = target.length + LINES_AT_A_TIME * size;
  let length = target.length;
  let line = position;
  plain: while (length < most && line < safe && view.getUint16(line) === keyword) {
    let at = line + keywordLength;
    for (let i = 0; i < size; i++) {
      if (view.getUint8(at++) !== SPACE) break plain;
      if (view.getUint8(at) === SPACE) at++;
      const end = readDecimal(view, at, data, length + i);
      if (end === at) break plain;
      at = end;
    }
    // The third number that some give a UV has no use.
    if (size === 2 && view.getUint8(at) === SPACE)
      for (at++; at < safe && view.getUint8(at) > SPACE;) at++;
    if ((at = nextLine(view, at)) < 0) break;
    line = at;
    length += size;
  }
  target.length = length;
  scanner.position = line;
  return line > position;
}

/** Reads faces whose indices are positive and already defined. Returns whether there were any. */
export function readPlainFaces(scanner: Scanner, faces: Elements, pointCount: number): boolean {
  const { view, position } = scanner;
  const safe = scanner.end - 2 * READ_AHEAD;
  faces.reserve(CORNERS_AT_A_TIME);
  const points = faces.points.data;
  const uvs = faces.uvs.data;
  const normals = faces.normals.data;
  const most = faces.points.length + CORNERS_AT_A_TIME;
  let line = position;
  plain: while (line < safe && view.getUint8(line) === F) {
    const first = faces.points.length;
    let corner = first;
    let uvCount = faces.uvs.length;
    let normalCount = faces.normals.length;
    let at = line + 1;
    while (view.getUint8(at) === SPACE && view.getUint8(at + 1) > SPACE) {
      if (corner === most || at >= safe) break plain;
      at = readDigits(view, at + 1, points, corner);
      if (points[corner] === 0 || points[corner]-- > pointCount) break plain;
      if (view.getUint8(at) === SLASH) {
        if (view.getUint8(++at) !== SLASH) {
          if (uvCount < corner) break plain;
          at = readDigits(view, at, uvs, uvCount);
          if (uvs[uvCount++]-- === 0) break plain;
        }
        if (view.getUint8(at) === SLASH) {
          if (normalCount < corner) break plain;
          at = readDigits(view, at + 1, normals, normalCount);
          if (normals[normalCount++]-- === 0) break plain;
        }
      }
      corner++;
    }
    if (corner - first < 3 || (at = nextLine(view, at)) < 0) break;
    line = at;
    faces.points.length = corner;
    faces.uvs.length = uvCount;
    faces.normals.length = normalCount;
    faces.starts.push(corner);
  }
  scanner.position = line;
  return line > position;
}
