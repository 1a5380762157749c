import { listOf, numberOf, type Value } from '../values.js';
import type { Edge, Point } from './edges.js';
import { Unmendable } from './mender.js';

const MAX_DEGREE = 11;
const CHORDS_PER_SPAN = 12;

/** Reads any `IfcBSplineCurve`, given its control points. Each span between knots is an edge. */
export function readSpline(points: Point[], values: Value[]): Edge[] {
  const degree = numberOf(values[0]) ?? 0;
  const lists = values.slice(5).filter(Array.isArray);
  const numbers = lists.map((list) => listOf(list).map((each) => numberOf(each) ?? NaN));
  // IFC2X3 has Bézier curves only, which give no knots.
  const [counts, distinct] = numbers.length >= 2 ? numbers : bezierKnots(degree, points.length);
  const weights = numbers.length % 2 === 1 ? numbers[numbers.length - 1] : [];
  const isSound =
    Number.isInteger(degree) &&
    degree >= 1 &&
    degree <= MAX_DEGREE &&
    counts.every((count) => Number.isInteger(count) && count > 0) &&
    counts.reduce((sum, count) => sum + count, 0) === points.length + degree + 1;
  if (!isSound) throw new Unmendable('has a spline whose degree, knots and points do not agree');
  const knots = counts.flatMap((count, i) => new Array<number>(count).fill(distinct[i]));
  const weighted = points.map((point, i) => [...point, 1].map((it) => it * (weights[i] ?? 1)));

  // This is de Boor's algorithm.
  const evaluate = (span: number, t: number): Point => {
    const u = knots[span] + (knots[span + 1] - knots[span]) * t;
    let row = weighted.slice(span - degree, span + 1);
    for (let size = degree; size > 0; size--) {
      row = row.slice(1).map((next, i) => {
        const [low, high] = [knots[span - size + 1 + i], knots[span + 1 + i]];
        return row[i].map((part, k) => part + ((next[k] - part) * (u - low)) / (high - low));
      });
    }
    const [[x, y, weight]] = row;
    return [x / weight, y / weight];
  };
  const chords = degree === 1 ? 1 : CHORDS_PER_SPAN;
  return [...points.keys()]
    .filter((span) => span >= degree && knots[span + 1] > knots[span])
    .map((span) => ({ at: (t) => evaluate(span, t), chords }));
}

function bezierKnots(degree: number, points: number): number[][] {
  const spans = degree >= 1 ? Math.ceil((points - 1) / degree) : 0;
  const knots = Array.from({ length: spans + 1 }, (_, i) => i);
  return [knots.map((knot) => (knot === 0 || knot === spans ? degree + 1 : degree)), knots];
}
