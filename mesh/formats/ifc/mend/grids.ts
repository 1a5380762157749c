// web-ifc leaves at the origin whatever is placed on a grid, so each such placement is made local.
import { memoize } from '../../../scene/walk.js';
import type { Records } from '../records.js';
import { enumerationOf, idOf, idsOf, listOf, numberOf, type Value } from '../values.js';
import { readCurve } from './curves.js';
import { countChords, cross, findCrossing, minus, offset, reverse, tangentOf } from './edges.js';
import type { Edge, Point } from './edges.js';
import { flatten, readVector } from './frames.js';
import { Unmendable, type Mender } from './mender.js';
import { PLACEMENT } from './shapes.js';

/** A grid's three lists of axes start at this argument. */
const AXES = 7;

interface Intersection {
  point: Point;
  height: number;
  /** This is the direction of the first axis at the point. */
  tangent: Point;
}

export function resolveGridPlacements(mender: Mender): void {
  const { records } = mender;
  if (records.all('IfcGridPlacement').length === 0) return;
  const parents = findParents(records);
  const circular = findCircular(records, parents);
  const axisOf = memoize((id: number) => readAxis(mender, id));
  const intersectionOf = memoize((id: number | undefined) => {
    const [axes, offsets] = records.argumentsOf(id);
    return intersect(mender, idsOf(axes).map(axisOf), listOf(offsets).map(numberOf));
  });

  mender.each('IfcGridPlacement', 'IfcObjectPlacement', (id, values) => {
    const [location, reference] = values.slice(-2);
    const { point, height, tangent } = intersectionOf(idOf(location));
    const parent = parents.get(id);
    if (parent === undefined) throw new Unmendable('has axes that belong to no grid');
    if (circular.has(id)) throw new Unmendable('lies on a grid that is placed in terms of itself');
    const damage = idsOf(parent).map(records.step.damageOf).find(Boolean);
    if (damage) throw new Unmendable(`lies on a grid for which ${damage}`);

    let xAxis = tangent;
    if (records.is(idOf(reference), 'IfcDirection'))
      xAxis = flatten(readVector(records, reference));
    else if (reference) xAxis = minus(intersectionOf(idOf(reference)).point, point);
    const length = Math.hypot(...xAxis);
    if (!(length > 1e-9)) throw new Unmendable('has a direction of no length');
    const placement = records.add('IfcAxis2Placement3D', [
      records.add('IfcCartesianPoint', [[...point, height]]),
      records.add('IfcDirection', [[0, 0, 1]]),
      records.add('IfcDirection', [[xAxis[0] / length, xAxis[1] / length, 0]]),
    ]);
    records.replace(id, 'IfcLocalPlacement', [parent, placement]);
  });
}

/** Maps each grid placement to the placement of its grid, which IFC4X3 may name outright. */
function findParents(records: Records): Map<number, Value | undefined> {
  const byAxis = new Map<number, Value>();
  for (const grid of records.all('IfcGrid')) {
    const values = records.argumentsOf(grid);
    for (const axis of idsOf(values.slice(AXES, AXES + 3))) byAxis.set(axis, values[PLACEMENT]);
  }
  return new Map(
    records.all('IfcGridPlacement').map((id) => {
      const values = records.argumentsOf(id);
      const [axis] = idsOf(records.argumentsOf(idOf(values.at(-2)))[0]);
      return [id, values.at(-3) ?? byAxis.get(axis)];
    }),
  );
}

/** Returns the placements whose chain of parents would never end. */
function findCircular(records: Records, parents: Map<number, Value | undefined>): Set<number> {
  const [seen, circular] = [new Set<number>(), new Set<number>()];
  for (const first of parents.keys()) {
    const chain = new Set<number>();
    let id: number | undefined = first;
    for (; id !== undefined && !seen.has(id);) {
      seen.add(id);
      chain.add(id);
      id = idOf(parents.has(id) ? parents.get(id) : records.argumentsOf(id)[0]);
    }
    if (id === undefined || !(chain.has(id) || circular.has(id))) continue;
    for (const link of chain) circular.add(link);
  }
  return circular;
}

function readAxis(mender: Mender, id: number): Edge[] {
  const [, curve, sameSense] = mender.records.argumentsOf(id);
  const edges = readCurve(mender, curve);
  return enumerationOf(sameSense) === 'F' ? reverse(edges) : edges;
}

/** Axes that stop short of each other are extended, and the crossing nearest to both is taken. */
function intersect(mender: Mender, axes: Edge[][], offsets: (number | undefined)[]): Intersection {
  if (axes.length !== 2) throw new Unmendable('lacks an intersection of two axes');
  // Comparing two chords takes a small part of the time that a point does.
  const [rows, columns] = axes.map(countChords);
  mender.spend((rows + columns) / 4 + (rows * columns) / 50);
  const [first, second] = axes.map((edges, i) =>
    edges.flatMap((edge) => listChords(offset(edge, offsets[i] ?? 0))),
  );
  let [least, a, b] = [Infinity, first[0], second[0]];
  for (const one of first) {
    for (const other of second) {
      const [gap, area] = [minus(other.from, one.from), cross(one.span, other.span)];
      const miss =
        overshoot(one, cross(gap, other.span) / area) +
        overshoot(other, cross(gap, one.span) / area);
      if (miss < least) [least, a, b] = [miss, one, other];
    }
  }
  const crossing = findCrossing(a.edge, b.edge, a.middle, b.middle);
  if (!crossing) throw new Unmendable('has axes that do not cross');
  const [t] = crossing;
  return { point: a.edge.at(t), height: offsets[2] ?? 0, tangent: tangentOf(a.edge, t) };
}

interface Chord {
  edge: Edge;
  /** This is the parameter of the edge half-way along the chord. */
  middle: number;
  from: Point;
  span: Point;
  length: number;
}

function listChords(edge: Edge): Chord[] {
  const { at, chords } = edge;
  return Array.from({ length: chords }, (_, i) => {
    const from = at(i / chords);
    const span = minus(at((i + 1) / chords), from);
    return { edge, middle: (i + 0.5) / chords, from, span, length: Math.hypot(...span) };
  });
}

/** Returns how far beyond a chord's ends the parameter `t` lies. */
function overshoot({ length }: Chord, t: number): number {
  return Math.max(0, -t, t - 1) * length;
}
