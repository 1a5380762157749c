// Reads any profile as the regions of the plane that it covers.
import { idOf, idsOf, listOf, numberOf, type Value } from '../values.js';
import { readCurve } from './curves.js';
import { areaOf, countChords, line, markDistinct, move, reverse, sample } from './edges.js';
import type { Edge, Point } from './edges.js';
import { inPlane, readOperator, readPlacement, toMatrix } from './frames.js';
import { Unmendable, type Mender } from './mender.js';
import { isClosed, runBeside } from './mitres.js';
import { readSection } from './sections.js';

/** Holds an outer loop, and then the loops of its voids. A loop may run either way. */
export type Region = Edge[][];

export function readRegions(mender: Mender, id = -1): Region[] {
  const regions = mender.nested(() => read(mender, id));
  mender.spend(countChords(regions.flat(2)));
  return regions;
}

/** Returns the points of a loop, each once. */
export function toRing(loop: Edge[]): Point[] {
  const points = sample(loop);
  const distinct = markDistinct(points);
  const ring = points.filter((_, i) => distinct[i]);
  const area = Math.abs(areaOf(ring));
  if (!(area > 0 && area < Infinity)) throw new Unmendable('has an outline with no area');
  return ring;
}

function read(mender: Mender, id: number): Region[] {
  const { records } = mender;
  const values = records.argumentsOf(id);
  const [, , first, second] = values;
  const moved = (regions: Region[], transform: (point: Point) => Point): Region[] =>
    regions.map((region) => region.map((loop) => move(loop, transform)));

  if (records.is(id, 'IfcParameterizedProfileDef')) {
    return moved([readSection(mender, id, values)], inPlane(readPlacement(records, first)));
  }
  if (records.is(id, 'IfcDerivedProfileDef')) {
    const operator = toMatrix(readOperator(records, idOf(second)));
    return moved(readRegions(mender, idOf(first)), inPlane(operator));
  }
  if (records.is(id, 'IfcCompositeProfileDef')) {
    return idsOf(first).flatMap((part) => readRegions(mender, part));
  }
  if (records.is(id, 'IfcArbitraryClosedProfileDef')) {
    return [[first, ...listOf(second)].map((curve) => close(readCurve(mender, curve)))];
  }
  if (records.is(id, 'IfcCenterLineProfileDef')) return [thicken(readCurve(mender, first), second)];
  throw new Unmendable(`has ${records.typeOf(id) || 'nothing'} in place of a closed profile`);
}

/** Some exporters leave out the last edge of an outline. */
function close(edges: Edge[]): Edge[] {
  return isClosed(edges) ? edges : [...edges, line(edges[edges.length - 1].at(1), edges[0].at(0))];
}

function thicken(centreLine: Edge[], thickness: Value): Region {
  const half = (numberOf(thickness) ?? 0) / 2;
  if (!(half > 0)) throw new Unmendable('has no thickness');
  const [left, right] = [half, -half].map((side) => runBeside(centreLine, side));
  if (isClosed(centreLine)) return areaOf(sample(centreLine)) > 0 ? [right, left] : [left, right];
  const back = reverse(left);
  return [close([...right, line(right[right.length - 1].at(1), back[0].at(0)), ...back])];
}
