import { malformed } from '../../errors.js';
import { batch, BATCH_POINTS, PointWelder } from '../../geometry/point-welder.js';
import { mix } from '../../geometry/vertices.js';
import { Growable } from '../../io/growable.js';
import type { Mesh } from '../../scene/mesh.js';
import type { ReadContext } from '../format.js';

export const HEADER = 84;
export const RECORD = 50;

/** The points that a run of triangles uses, as the file spells them. */
const coordinates = new Float32Array(BATCH_POINTS * 3);
const words = new Int32Array(coordinates.buffer);
/** By hash, the point of the run that last had it. A collision only lists a point twice. */
const lastWithHash = new Uint16Array(4096);

/**
 * Welds the corners of a binary file's triangles. Neighbours in a file mostly share corners, so each
 * run of triangles first drops its own repeats, which costs far less than a search among all points.
 */
export function weldCorners(
  view: DataView,
  count: number,
  context: ReadContext,
): Pick<Mesh, 'positions' | 'indices'> {
  // A closed surface has half as many points as triangles.
  const welder = new PointWelder(count * 0.6);
  const indices = new Uint32Array(count * 3);
  const welded = new Growable(Uint32Array, BATCH_POINTS);
  for (let first = 0, runs = 0; first < count; runs++) {
    if (runs % 64 === 0) context.progress(first / count);
    const { end, points } = readRun(view, first, count, indices);
    batch.set(coordinates);
    welded.length = 0;
    welder.weldBatch(points, welded);
    renumber(indices.subarray(first * 3, end * 3), welded.data);
    first = end;
  }
  return { positions: welder.positions.finish(), indices };
}

/** Reads triangles until `coordinates` is full, and numbers their corners by their places there. */
function readRun(
  view: DataView,
  first: number,
  count: number,
  indices: Uint32Array,
): { end: number; points: number } {
  let points = 0;
  let triangle = first;
  for (let corner = first * 3; triangle < count && points <= BATCH_POINTS - 3; triangle++) {
    for (let at = HEADER + triangle * RECORD + 12, stop = at + 36; at < stop; at += 12) {
      const x = view.getInt32(at, true);
      const y = view.getInt32(at + 4, true);
      const z = view.getInt32(at + 8, true);
      const slot = mix(mix(mix(0, x), y), z) >>> 20;
      let point = lastWithHash[slot];
      const held = point * 3;
      if (point >= points || words[held] !== x || words[held + 1] !== y || words[held + 2] !== z) {
        point = lastWithHash[slot] = points++;
        words[point * 3] = x;
        words[point * 3 + 1] = y;
        words[point * 3 + 2] = z;
        checkFinite(point, triangle);
      }
      indices[corner++] = point;
    }
  }
  return { end: triangle, points };
}

function checkFinite(point: number, triangle: number): void {
  for (let at = point * 3; at < point * 3 + 3; at++) {
    if (!Number.isFinite(coordinates[at]))
      throw malformed('STL', `triangle ${triangle + 1}`, `a coordinate is ${coordinates[at]}`);
  }
}

function renumber(indices: Uint32Array, numbers: Uint32Array): void {
  for (let i = 0; i < indices.length; i++) indices[i] = numbers[indices[i]];
}
