// Offsets a curve with sharp corners, as the sides of a centre-line profile have.
import { distance, dot, findCrossing, line, offset, tangentOf, trim, type Edge } from './edges.js';
import { Unmendable } from './mender.js';

/** Each round takes out the edges that the mitres on either side have swallowed. */
const MAX_ROUNDS = 16;
/** A joint that turns by less than this many radians is taken to be smooth but for rounding. */
const SMOOTH = 0.02;

export function isClosed(edges: Edge[]): boolean {
  const [first, last] = [edges[0], edges[edges.length - 1]];
  return distance(first.at(0), last.at(1)) <= 1e-3 * distance(first.at(0), first.at(0.5));
}

/** Returns the curve at a distance to the left of another, with its corners mitred. */
export function runBeside(curve: Edge[], left: number): Edge[] {
  const closed = isClosed(curve);
  // On the inside of a bend that is tighter than the distance, the offset runs backwards.
  let edges = curve.flatMap((edge) => {
    const beside = offset(edge, left);
    const forwards = tangentOf(edge, 0.5);
    return dot(tangentOf(beside, 0.5), forwards) > -1e-9 * dot(forwards, forwards) ? beside : [];
  });
  for (let round = 0; round < MAX_ROUNDS && edges.length > 0; round++) {
    const count = edges.length;
    const joints = edges.map((edge, i) => {
      const next = edges[(i + 1) % count];
      const meets = distance(edge.at(1), next.at(0)) <= SMOOTH * Math.abs(left);
      return meets || (i === count - 1 && !closed) ? [1, 0] : findCrossing(edge, next, 1, 0);
    });
    const ranges = edges.map((_, i) => [joints.at(i - 1)?.[1] ?? 0, joints[i]?.[0] ?? 1]);
    const kept = edges.filter((_, i) => ranges[i][1] > ranges[i][0]);
    if (kept.length === count) {
      return edges.flatMap((edge, i) => {
        const mitred = trim(edge, ranges[i][0], ranges[i][1]);
        return joints[i] ? mitred : [mitred, line(edge.at(1), edges[(i + 1) % count].at(0))];
      });
    }
    edges = kept;
  }
  throw new Unmendable('is too thick for the bends in its curve');
}
