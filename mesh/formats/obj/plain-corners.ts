import type { Scanner } from '../../io/scanner.js';
import type { Elements } from './elements.js';

const SLASH = 47;
const ZERO = 48;
/** A space and three numbers, cut off at nine digits, with their slashes and what follows. */
const LONGEST_CORNER = 32;

/**
 * The fast path for a face: reads corners for as long as they are written the usual way, one space
 * apart and with positive indices. It stops before any other, and leaves that to the parser.
 */
export function readPlainCorners(scanner: Scanner, faces: Elements, pointCount: number): void {
  const { view } = scanner;
  const { points, uvs, normals } = faces;
  const safe = scanner.end - LONGEST_CORNER;
  let at = scanner.position;
  while (at < safe && view.getUint8(at) === 32) {
    let point = 0;
    let uv = 0;
    let normal = 0;
    let next = at;
    let digit: number;
    while ((digit = view.getUint8(++next) - ZERO) >>> 0 < 10 && next - at < 10)
      point = (point * 10 + digit) | 0;
    if (digit === SLASH - ZERO) {
      for (
        const stop = next + 10;
        (digit = view.getUint8(++next) - ZERO) >>> 0 < 10 && next < stop;
      )
        uv = (uv * 10 + digit) | 0;
      if (digit === SLASH - ZERO) {
        for (
          const stop = next + 10;
          (digit = view.getUint8(++next) - ZERO) >>> 0 < 10 && next < stop;
        )
          normal = (normal * 10 + digit) | 0;
      }
    }
    const corner = points.length;
    if (digit > 32 - ZERO || point === 0 || point > pointCount) break;
    if ((uv > 0 && uvs.length < corner) || (normal > 0 && normals.length < corner)) break;
    points.push(point - 1);
    if (uv > 0) uvs.push(uv - 1);
    if (normal > 0) normals.push(normal - 1);
    at = next;
  }
  scanner.position = at;
}
