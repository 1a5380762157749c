// Turns a design's elements into products: each with a lasting identity, a family and its own frame.
import type { Description } from '../descriptions.js';
import type { Design } from '../design/designs.js';
import {
  cross,
  dot,
  minus,
  plus,
  type Point,
  type Solid,
  spanOf,
  times,
} from '../design/solids.js';
import { type Family, familyOf, type Properties } from './families.js';
import { EAST, UP } from './shapes.js';

export interface Product {
  /** The GlobalId is made from this, as in "Ground floor/Table/2". A revision never changes it. */
  key: string;
  name: string;
  floor?: number;
  family: Family;
  /** These are added to the family's, and win over them. */
  properties?: Properties;
  axis?: Point;
  solids: Solid[];
}

/** A product's own frame has X along its length, Z up, and its origin at its box's lowest corner. */
export interface Frame {
  origin: Point;
  axis: Point;
  size: Point;
  /** These are in the frame's coordinates. */
  solids: Solid[];
}

const NORTH: Point = [0, 1, 0];

export function productsOf({ floors }: Description, { elements }: Design): Product[] {
  const counts = new Map<string, number>();
  // Trees are left out, since an extrusion cannot taper.
  const extruded = elements.filter(({ solids }) => !solids.some(({ taper }) => taper));
  return extruded.map((element) => {
    const { name, floor, axis, solids } = element;
    const path = `${floor === undefined ? 'Grounds' : (floors[floor]?.name ?? 'Roof')}/${name}`;
    const count = (counts.get(path) ?? 0) + 1;
    counts.set(path, count);
    return { key: `${path}/${count}`, name, floor, family: familyOf(element), axis, solids };
  });
}

export function frameOf({ family, solids, axis = axisOf(family, solids) }: Product): Frame {
  const across = cross(UP, axis);
  const turn = (point: Point): Point => [dot(point, axis), dot(point, across), point[2]];
  const { min, size } = boundsOf(solids, turn);
  return {
    origin: plus(plus(times(axis, min[0]), times(across, min[1])), times(UP, min[2])),
    axis,
    size,
    solids: solids.map(({ finish, outline, along }) => ({
      finish,
      outline: outline.map((corner) => minus(turn(corner), min)),
      along: turn(along),
    })),
  };
}

function axisOf({ ifcClass }: Family, solids: Solid[]): Point {
  if (ifcClass !== 'Wall' && ifcClass !== 'Beam') return EAST;
  const [east, north] = boundsOf(solids).size;
  return north > east ? NORTH : EAST;
}

export function boundsOf(
  solids: Solid[],
  turn = (point: Point): Point => point,
): { min: Point; size: Point } {
  const corners: Point[] = [];
  for (const { outline, along } of solids) {
    for (const corner of outline) corners.push(turn(corner), turn(plus(corner, along)));
  }
  const [x, y, z] = [spanOf(corners, 0), spanOf(corners, 1), spanOf(corners, 2)];
  return { min: [x[0], y[0], z[0]], size: [x[1] - x[0], y[1] - y[0], z[1] - z[0]] };
}
