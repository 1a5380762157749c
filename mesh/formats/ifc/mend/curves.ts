// Reads the plane curves that profiles and grid axes are drawn with.
import { invert, IDENTITY } from '../../../geometry/matrix.js';
import type { ClassName } from '../records.js';
import { enumerationOf, idOf, listOf, numberOf, Typed, type Value } from '../values.js';
import {
  arcThrough,
  between,
  countChords,
  distance,
  dot,
  ellipse,
  line,
  minus,
  move,
  polyline,
  reverse,
  sample,
  type Edge,
  type Point,
} from './edges.js';
import { flatten, inPlane, readDirection, readPlacement, readVector, toVector } from './frames.js';
import { Unmendable, type Mender } from './mender.js';
import { runBeside } from './mitres.js';
import { readSpline } from './splines.js';

type CurveReader = (mender: Mender, values: Value[]) => Edge[];

const READERS: [ClassName, CurveReader][] = [
  ['IfcPolyline', (mender, [points]) => polyline(readPoints(mender, points))],
  ['IfcIndexedPolyCurve', readIndexedCurve],
  ['IfcCompositeCurve', readCompositeCurve],
  ['IfcTrimmedCurve', readTrimmedCurve],
  ['IfcConic', (mender, values) => [readConic(mender, values)]],
  ['IfcLine', (mender, values) => [readLine(mender, values)]],
  ['IfcOffsetCurve2D', readOffsetCurve],
  ['IfcBSplineCurve', (mender, values) => readSpline(readPoints(mender, values[1]), values)],
];

/** Returns at least one edge, and none without length. An endless line gives a piece of itself. */
export function readCurve(mender: Mender, curve: Value | undefined): Edge[] {
  const edges = readEdges(mender, curve).filter(({ at }) => distance(at(0), at(0.5)) > 1e-9);
  if (edges.length === 0) throw new Unmendable('has a curve of no length');
  return edges;
}

function readEdges(mender: Mender, curve: Value | undefined): Edge[] {
  const { records } = mender;
  const id = idOf(curve);
  const read = READERS.find(([name]) => records.is(id, name))?.[1];
  if (!read) throw new Unmendable(`has ${records.typeOf(id) || 'nothing'} in place of a curve`);
  const edges = mender.nested(() => read(mender, records.argumentsOf(id)));
  mender.spend(countChords(edges));
  return edges;
}

function readPoints(mender: Mender, points: Value): Point[] {
  mender.spend(listOf(points).length);
  return listOf(points).map((point) => flatten(readVector(mender.records, point)));
}

function readIndexedCurve(mender: Mender, [list, segments]: Value[]): Edge[] {
  const points = listOf(mender.records.argumentsOf(idOf(list))[0]);
  const toPoint = (coordinates: Value): Point => flatten(toVector(coordinates));
  mender.spend(points.length);
  if (listOf(segments).length === 0) return polyline(points.map(toPoint));
  return listOf(segments).flatMap((segment) => {
    const run = listOf(segment).map((index) => toPoint(points[(numberOf(index) ?? 0) - 1]));
    const isArc = segment instanceof Typed && segment.type === 'IFCARCINDEX' && run.length === 3;
    return isArc ? arcThrough(run) : polyline(run);
  });
}

function readCompositeCurve(mender: Mender, [segments]: Value[]): Edge[] {
  return listOf(segments).flatMap((segment) => {
    const [, sameSense, parent] = mender.records.argumentsOf(idOf(segment));
    const edges = readEdges(mender, parent);
    return enumerationOf(sameSense) === 'F' ? reverse(edges) : edges;
  });
}

/** The result is plain lines and arcs, so that offsets of offsets cost no more than the first. */
function readOffsetCurve(mender: Mender, [basis, left]: Value[]): Edge[] {
  return runBeside(readCurve(mender, basis), numberOf(left) ?? 0).flatMap((edge) => {
    const halves = [0, 0.5].map((t) => arcThrough([t, t + 0.25, t + 0.5].map(edge.at)));
    const error = distance(halves[0].at(0.25), edge.at(0.125));
    if (error > 1e-6 * distance(edge.at(0), edge.at(0.5))) {
      return polyline([...sample([edge]), edge.at(1)]);
    }
    return edge.chords === 1 ? line(edge.at(0), edge.at(1)) : halves;
  });
}

function readLine({ records }: Mender, [start, vector]: Value[]): Edge {
  const [orientation, magnitude] = records.argumentsOf(idOf(vector));
  const [x, y] = readVector(records, start);
  const [dx, dy] = readDirection(records, orientation) ?? [0, 0];
  const length = numberOf(magnitude) ?? 1;
  return line([x, y], [x + dx * length, y + dy * length]);
}

function readConic({ records }: Mender, values: Value[], start?: number, sweep?: number): Edge {
  const [a, b] = semiAxesOf(values);
  return move([ellipse(a, b, start, sweep)], inPlane(readPlacement(records, values[0])))[0];
}

function semiAxesOf([, ...sizes]: Value[]): [number, number] {
  const [a = 0, b = a] = sizes.map(numberOf);
  if (!(a > 0 && b > 0)) throw new Unmendable('has an arc with no radius');
  return [a, b];
}

function readTrimmedCurve(mender: Mender, [basis, first, last, sense, master]: Value[]): Edge[] {
  const { records } = mender;
  const values = records.argumentsOf(idOf(basis));
  const ends = [first, last].map((choices): Point | number => {
    const point = listOf(choices).find(idOf);
    const parameter = listOf(choices)
      .map(numberOf)
      .find((each) => each !== undefined);
    const byParameter = !point || enumerationOf(master) === 'PARAMETER';
    return parameter !== undefined && byParameter ? parameter : flatten(readVector(records, point));
  });

  if (records.is(idOf(basis), 'IfcConic')) {
    const [a, b] = semiAxesOf(values);
    const toLocal = inPlane(invert(readPlacement(records, values[0])) ?? IDENTITY);
    const [from, to] = ends.map((end) => {
      if (typeof end === 'number') return mender.radians(end);
      const [x, y] = toLocal(end);
      return Math.atan2(y / b, x / a);
    });
    if (!Number.isFinite(to - from)) throw new Unmendable('has an arc with no end');
    const [sign, full] = [enumerationOf(sense) === 'F' ? -1 : 1, 2 * Math.PI];
    const sweep = (((sign * (to - from)) % full) + full) % full;
    return [readConic(mender, values, from, sign * (sweep < 1e-6 ? full : sweep))];
  }

  const isLine = records.is(idOf(basis), 'IfcLine');
  if (!isLine && !records.is(idOf(basis), 'IfcPolyline')) {
    throw new Unmendable(`trims ${records.typeOf(idOf(basis)) || 'nothing'}, which we cannot do`);
  }
  const edges = readEdges(mender, basis);
  if (edges.length === 0) return [];
  // The parameter of a polyline grows by one along each edge.
  const [from, to] = ends.map((end) => (typeof end === 'number' ? end : locate(edges, end)));
  const [low, high] = [Math.min(from, to), Math.max(from, to)];
  const pointAt = (t: number): Point => {
    const index = Math.max(0, Math.min(Math.floor(t), edges.length - 1));
    return edges[index].at(t - index);
  };
  const corners = sample(edges).filter((_, i) => i > Math.max(low, 0) && i < high);
  const part = polyline([pointAt(low), ...corners, pointAt(high)]);
  return from > to ? reverse(part) : part;
}

/** Returns the parameter of a point on a polyline, whose first and last edges carry on for ever. */
function locate(edges: Edge[], point: Point): number {
  let [nearest, parameter] = [Infinity, 0];
  edges.forEach(({ at }, i) => {
    const along = minus(at(1), at(0));
    let t = dot(minus(point, at(0)), along) / dot(along, along);
    if (i > 0) t = Math.max(t, 0);
    if (i < edges.length - 1) t = Math.min(t, 1);
    const gap = distance(point, between(at(0), at(1), t));
    if (gap < nearest) [nearest, parameter] = [gap, i + t];
  });
  return parameter;
}
