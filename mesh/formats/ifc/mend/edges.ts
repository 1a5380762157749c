// Curves in the plane, as chains of smooth edges.

export type Point = [x: number, y: number];

/** A smooth piece of a curve. */
export interface Edge {
  /** The edge runs from 0 to 1, and carries on in the same way beyond both ends. */
  at: (t: number) => Point;
  /** This many chords stand in for the edge. */
  chords: number;
}

/** An arc is drawn with one chord for each 7.5°, which loses 0.3% of a circle's area. */
const CHORD_ANGLE = Math.PI / 24;

export const minus = (a: Point, b: Point): Point => [a[0] - b[0], a[1] - b[1]];
export const dot = (a: Point, b: Point): number => a[0] * b[0] + a[1] * b[1];
export const cross = (a: Point, b: Point): number => a[0] * b[1] - a[1] * b[0];
export const distance = (a: Point, b: Point): number => Math.hypot(a[0] - b[0], a[1] - b[1]);
/** Returns the counter-clockwise angle from one vector to another, between -π and π. */
export const angleBetween = (a: Point, b: Point): number => Math.atan2(cross(a, b), dot(a, b));
export const chordsFor = (angle: number): number =>
  Math.max(1, Math.ceil(Math.abs(angle) / CHORD_ANGLE - 1e-6));

export function between(a: Point, b: Point, t: number): Point {
  return t === 1 ? b : [a[0] + (b[0] - a[0]) * t, a[1] + (b[1] - a[1]) * t];
}

export function line(from: Point, to: Point): Edge {
  return { at: (t) => between(from, to, t), chords: 1 };
}

export function polyline(points: Point[]): Edge[] {
  return points.slice(1).map((point, i) => line(points[i], point));
}

/** Returns the circular arc between two points along which the direction turns by `turn`. */
export function arc(from: Point, to: Point, turn: number, chords = chordsFor(turn)): Edge {
  if (Math.abs(turn) < 1e-9) return line(from, to);
  const [x, y] = minus(to, from);
  const at = (t: number): Point => {
    const length = Math.sin((turn * t) / 2) / Math.sin(turn / 2);
    const [cos, sin] = [Math.cos((turn * (t - 1)) / 2), Math.sin((turn * (t - 1)) / 2)];
    return [from[0] + length * (x * cos - y * sin), from[1] + length * (x * sin + y * cos)];
  };
  return { at, chords };
}

export function arcThrough([from, via, to]: Point[]): Edge {
  // The chords on either side of any point of an arc turn by half as much as the arc does.
  return arc(from, to, 2 * angleBetween(minus(via, from), minus(to, via)));
}

/** Returns a part of an ellipse about the origin, and by default all of it. */
export function ellipse(a: number, b: number, start = 0, sweep = 2 * Math.PI): Edge {
  return {
    at: (t) => [a * Math.cos(start + sweep * t), b * Math.sin(start + sweep * t)],
    chords: chordsFor(sweep),
  };
}

export function trim({ at, chords }: Edge, from: number, to: number): Edge {
  return { at: (t) => at(from + (to - from) * t), chords };
}

export function reverse(edges: Edge[]): Edge[] {
  return edges.map((edge) => trim(edge, 1, 0)).reverse();
}

export function move(edges: Edge[], transform: (point: Point) => Point): Edge[] {
  return edges.map(({ at, chords }) => ({ at: (t) => transform(at(t)), chords }));
}

/** Returns the derivative. Its direction is exact for lines and conics. */
export function tangentOf({ at, chords }: Edge, t: number): Point {
  const step = 0.05 / chords;
  const [x, y] = minus(at(t + step), at(t - step));
  return [x / (2 * step), y / (2 * step)];
}

/** Returns the edge that runs at a distance to the left of another. */
export function offset(edge: Edge, left: number): Edge {
  const at = (t: number): Point => {
    const [[x, y], [dx, dy]] = [edge.at(t), tangentOf(edge, t)];
    const scale = left / Math.hypot(dx, dy);
    return [x - dy * scale, y + dx * scale];
  };
  return left === 0 ? edge : { at, chords: edge.chords };
}

/** Finds where two edges cross near `s` on one and `t` on the other, by Newton's method. */
export function findCrossing(a: Edge, b: Edge, s: number, t: number): [number, number] | undefined {
  for (let round = 0; round < 30; round++) {
    const [u, v, gap] = [tangentOf(a, s), tangentOf(b, t), minus(b.at(t), a.at(s))];
    const area = cross(u, v);
    if (!(Math.abs(area) > 1e-9 * Math.hypot(...u) * Math.hypot(...v))) return undefined;
    const [ds, dt] = [cross(gap, v) / area, cross(gap, u) / area];
    [s, t] = [s + ds, t + dt];
    if (Math.abs(ds) + Math.abs(dt) < 1e-7) return [s, t];
  }
  return undefined;
}

export function countChords(edges: Edge[]): number {
  return edges.reduce((sum, { chords }) => sum + chords, 0);
}

/** Returns the start of each chord, which for a closed loop is all of its points. */
export function sample(edges: Edge[]): Point[] {
  const points: Point[] = [];
  for (const { at, chords } of edges) for (let i = 0; i < chords; i++) points.push(at(i / chords));
  return points;
}

/** The area is positive if the points run counter-clockwise. */
export function areaOf(ring: Point[]): number {
  const spokes = ring.map((point) => minus(point, ring[0]));
  return spokes.reduce((sum, spoke, i) => sum + cross(spokes.at(i - 1) ?? spoke, spoke), 0) / 2;
}

export function lengthOf(ring: Point[]): number {
  return ring.reduce((sum, point, i) => sum + distance(point, ring.at(i - 1) ?? point), 0);
}

/** Tells for each point of a ring whether it lies apart from the next. */
export function markDistinct(ring: Point[]): boolean[] {
  const tolerance = lengthOf(ring) * 1e-9;
  return ring.map((point, i) => distance(point, ring[(i + 1) % ring.length]) > tolerance);
}
