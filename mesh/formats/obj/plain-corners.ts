import type { Scanner } from '../../io/scanner.js';
import type { Elements } from './elements.js';

const SLASH = 47;
const ZERO = 48;

/**
 * The fast path for a face: reads corners for as long as they are written the usual way, one space
 * apart and with positive indices. It stops before any other, and leaves that to the parser.
 */
export function readPlainCorners(scanner: Scanner, faces: Elements, pointCount: number): void {
  const { bytes, end } = scanner;
  const { points, uvs, normals } = faces;
  let at = scanner.position;
  while (bytes[at] === 32 && at + 32 < end) {
    let point = 0;
    let uv = 0;
    let normal = 0;
    let next = at;
    let digit: number;
    while ((digit = bytes[++next] - ZERO) >>> 0 < 10 && point < 1e8) point = point * 10 + digit;
    if (digit === SLASH - ZERO) {
      while ((digit = bytes[++next] - ZERO) >>> 0 < 10 && uv < 1e8) uv = uv * 10 + digit;
      if (digit === SLASH - ZERO) {
        while ((digit = bytes[++next] - ZERO) >>> 0 < 10 && normal < 1e8)
          normal = normal * 10 + digit;
      }
    }
    const corner = points.length;
    if (!(digit <= 32 - ZERO) || point === 0 || point > pointCount) break;
    if ((uv > 0 && uvs.length < corner) || (normal > 0 && normals.length < corner)) break;
    points.push(point - 1);
    if (uv > 0) uvs.push(uv - 1);
    if (normal > 0) normals.push(normal - 1);
    at = next;
  }
  scanner.position = at;
}
