import {
  angleBetween,
  arc,
  between,
  chordsFor,
  lengthOf,
  distance,
  line,
  minus,
  type Edge,
  type Point,
} from './edges.js';

/** A corner that takes less than this share of the perimeter gets half the chords of an arc. */
const SMALL = 0.02;

export type Corner = [x: number, y: number, radius?: number];

/**
 * Outlines a polygon with rounded corners. Even a sharp one gets an arc, so that the edges of
 * two profiles of a class correspond. A radius that is too large for its place is reduced.
 */
export function round(...corners: Corner[]): Edge[] {
  const points = corners.map(([x, y]): Point => [x, y]);
  const wrap = (i: number): number => (i + points.length) % points.length;
  const turns = points.map((point, i) =>
    angleBetween(minus(point, points[wrap(i - 1)]), minus(points[wrap(i + 1)], point)),
  );
  const setbacks = corners.map(
    ([, , r = 0], i) => Math.max(r, 0) * Math.abs(Math.tan(turns[i] / 2)),
  );
  const ends = points.map((point, i) => {
    const neighbours = [wrap(i - 1), wrap(i + 1)];
    if (setbacks[i] === 0) return [point, point];
    const shares = neighbours.map((n) => distance(point, points[n]) / (setbacks[i] + setbacks[n]));
    const setback = setbacks[i] * Math.min(1, ...shares);
    return neighbours.map((n) =>
      between(point, points[n], setback / distance(point, points[n]) || 0),
    );
  });
  const small = lengthOf(points) * SMALL;
  const chords = setbacks.map((size, i) =>
    size > 0 ? chordsFor(turns[i] / (size < small ? 2 : 1)) : 1,
  );
  return ends.flatMap(([from, to], i) => [
    arc(from, to, turns[i], chords[i]),
    line(to, ends[wrap(i + 1)][0]),
  ]);
}
