// Builds the closed surface of a solid whose section changes from one region into another.
import { refine } from 'earcut';
import { cross, type Vector3 } from '../../../geometry/matrix.js';
import { triangulateOutline } from '../../../geometry/triangulate.js';
import { areaOf, between, distance, lengthOf, markDistinct, minus, sample } from './edges.js';
import type { Edge, Point } from './edges.js';
import { Unmendable } from './mender.js';
import { toRing, type Region } from './regions.js';

/** Holds a loop's points at the start of a solid, and those that they become at its end. */
export type Rings = [start: Point[], end: Point[]];

export interface Surface {
  points: Vector3[];
  /** The corners count from 0, and run counter-clockwise as seen from outside. */
  triangles: number[][];
}

/** Pairs the loops of two regions. The outer rings run counter-clockwise, and the others clockwise. */
export function pairRegions(start: Region, end: Region): Rings[] {
  if (start.length !== end.length) throw new Unmendable('has more voids at one end than the other');
  return start.map((loop, i) => {
    const rings = pairByEdge(loop, end[i]) ?? pairByLength([toRing(loop), toRing(end[i])]);
    const distinct = rings.map(markDistinct);
    const [a, b] = rings.map((ring, side) =>
      snap(ring, distinct[side]).filter((_, k) => distinct[0][k] || distinct[1][k]),
    );
    const area = areaOf(a) + areaOf(b);
    if (!(Math.abs(area) > 0)) throw new Unmendable('has an outline with no area');
    return area > 0 === (i === 0) ? [a, b] : [a.reverse(), b.reverse()];
  });
}

/** Makes points that differ only by rounding the same, so that the surface has no cracks. */
function snap(ring: Point[], isDistinct: boolean[]): Point[] {
  const snapped = [...ring];
  let next = ring[Math.max(isDistinct.indexOf(true), 0)];
  for (let i = ring.length - 1; i >= 0; i--) snapped[i] = next = isDistinct[i] ? ring[i] : next;
  return snapped;
}

/** The schema asks for loops with edges that correspond. Returns undefined for any others. */
function pairByEdge(start: Edge[], end: Edge[]): Rings | undefined {
  if (start.length !== end.length) return undefined;
  const [a, b] = [start, end].map((loop) =>
    sample(loop.map(({ at }, i) => ({ at, chords: Math.max(start[i].chords, end[i].chords) }))),
  );
  return areaOf(a) * areaOf(b) >= 0 ? [a, b] : undefined;
}

/** Pairs the points that lie equally far round each ring, as from a square duct to a round one. */
function pairByLength(rings: Rings): Rings {
  const [a, b] = rings.map((ring) => (areaOf(ring) > 0 ? ring : ring.toReversed()));
  const [from, to] = [a, b].map(centreOf);
  const gaps = b.map((point) => distance(minus(point, to), minus(a[0], from)));
  const first = gaps.reduce((best, gap, i) => (gap < gaps[best] ? i : best), 0);
  const turned = [a, [...b.slice(first), ...b.slice(0, first)]];
  const shares = turned.map((ring) => {
    const total = lengthOf(ring);
    let run = 0;
    return [...ring.map((it, i) => (run += distance(it, ring[i - 1] ?? it)) / total), 1];
  });
  const stops = shares.flatMap((each) => each.slice(0, -1)).sort((x, y) => x - y);
  const [start, end] = turned.map((ring, side) => {
    const marks = shares[side];
    let i = 0;
    return stops.map((stop) => {
      while (marks[i + 1] < stop) i++;
      const t = (stop - marks[i]) / (marks[i + 1] - marks[i]);
      return between(ring[i], ring[(i + 1) % ring.length], t);
    });
  });
  return [start, end];
}

function centreOf(ring: Point[]): Point {
  return ring.reduce((mean, point, i) => between(mean, point, 1 / (i + 1)));
}

/** `placeAt` says where the section's plane lies, from 0 at the start to 1 at the end. */
export function loft(
  rings: Rings[],
  steps: number,
  placeAt: (t: number) => (point: Point) => Vector3,
): Surface {
  const [start, end] = [0, 1].map((side) => rings.flatMap((pair) => pair[side]));
  const size = start.length;
  const points = Array.from({ length: steps + 1 }, (_, step) => {
    const place = placeAt(step / steps);
    return start.map((point, i) => place(between(point, end[i], step / steps)));
  }).flat();
  const triangles = [
    ...cap(rings.map((pair) => pair[0])).map((corners) => corners.reverse()),
    ...cap(rings.map((pair) => pair[1])).map((corners) => corners.map((i) => i + steps * size)),
  ];
  for (let step = 0, first = 0; step < steps; step++) {
    for (const [{ length }] of rings) {
      for (let i = 0; i < length; i++) {
        const [a, b] = [first + i, first + ((i + 1) % length)];
        const [c, d] = [b + size, a + size];
        // A twisted quad bulges in or out by its diagonal, so the diagonals alternate.
        if (step % 2 === 0) triangles.push([a, b, c], [a, c, d]);
        else triangles.push([a, b, d], [b, c, d]);
      }
      first += length;
    }
  }
  const volume = volumeOf({ points, triangles });
  if (!(Math.abs(volume) > 0 && Math.abs(volume) < Infinity)) throw new Unmendable('has no volume');
  if (volume < 0) for (const corners of triangles) corners.reverse();
  return { points, triangles };
}

/** Triangulates a section. The corners count through all of its rings. */
function cap(rings: Point[][]): number[][] {
  const positions = Float64Array.from(rings.flat().flatMap(([x, y]) => [x, y, 0]));
  const outline: number[] = [];
  const starts: number[] = [];
  let index = 0;
  for (const ring of rings) {
    starts.push(outline.length);
    for (const isDistinct of markDistinct(ring)) {
      if (isDistinct) outline.push(index);
      index++;
    }
  }
  if (outline.length < 3) return [];
  const corners = triangulateOutline(positions, outline, starts.slice(1)).map((i) => outline[i]);
  // web-ifc would drop a sliver, and leave a crack in its place.
  refine(corners, positions, 3);
  return Array.from({ length: corners.length / 3 }, (_, i) => corners.slice(i * 3, i * 3 + 3));
}

function volumeOf({ points, triangles }: Surface): number {
  const spokes = points.map((point) => point.map((it, k) => it - points[0][k]) as Vector3);
  return triangles.reduce((sum, [a, b, c]) => {
    const [x, y, z] = cross(spokes[a], spokes[b]);
    return sum + (x * spokes[c][0] + y * spokes[c][1] + z * spokes[c][2]) / 6;
  }, 0);
}
