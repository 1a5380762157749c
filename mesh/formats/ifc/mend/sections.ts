// The outlines of the parametrised profiles, each about the centre of its bounding box.
import type { ClassName } from '../records.js';
import { numberOf, type Value } from '../values.js';
import { round, type Corner } from './corners.js';
import { ellipse, type Edge } from './edges.js';
import { Unmendable, type Mender } from './mender.js';

/** The sizes follow a profile's type, name and position. */
export const FIRST_SIZE = 3;

/** The arguments of a profile from `FIRST_SIZE` on. */
interface Sizes {
  count: number;
  /** Returns a length that must be positive. */
  size: (index: number, fallback?: number) => number;
  /** Returns a radius or an offset, which is zero if omitted. */
  optional: (index: number, fallback?: number) => number;
  /** Returns the tangent of an angle. */
  slope: (index: number) => number;
}

interface Flange {
  width: number;
  thickness: number;
  fillet: number;
  edge: number;
  slope: number;
}

/** Returns the outline, and then that of the hollow if there is one. */
export function readSection(mender: Mender, id: number, values: Value[]): Edge[][] {
  const outline = OUTLINES[mender.records.typeOf(id) as ClassName];
  if (!outline) throw new Unmendable(`has ${mender.records.typeOf(id)}, which we cannot outline`);
  const sizes = values.slice(FIRST_SIZE);
  return outline({
    count: sizes.length,
    size: (index, fallback = 0) => {
      const size = numberOf(sizes[index]) ?? fallback;
      if (!(size > 0 && size < Infinity)) throw new Unmendable('has a size that is not positive');
      return size;
    },
    optional: (index, fallback = 0) => numberOf(sizes[index]) ?? fallback,
    slope: (index) => Math.tan(mender.radians(sizes[index])),
  });
}

const OUTLINES: Partial<Record<ClassName, (sizes: Sizes) => Edge[][]>> = {
  IfcRectangleProfileDef: ({ size }) => [rectangle(size(0), size(1), 0)],
  IfcRoundedRectangleProfileDef: ({ size, optional }) => [rectangle(size(0), size(1), optional(2))],
  IfcRectangleHollowProfileDef: ({ size, optional }) => {
    const [x, y] = [size(0) - 2 * size(2), size(1) - 2 * size(2)];
    checkRoom(x, y);
    return [rectangle(size(0), size(1), optional(4)), rectangle(x, y, optional(3))];
  },
  IfcCircleProfileDef: ({ size }) => [[ellipse(size(0), size(0))]],
  IfcCircleHollowProfileDef: ({ size }) => {
    checkRoom(size(0) - size(1));
    return [size(0), size(0) - size(1)].map((radius) => [ellipse(radius, radius)]);
  },
  IfcEllipseProfileDef: ({ size }) => [[ellipse(size(0), size(1))]],
  IfcTrapeziumProfileDef: ({ size, optional }) => {
    const [x, y, top] = [size(0) / 2, size(2) / 2, optional(3) - size(0) / 2];
    return [round([-x, -y], [x, -y], [top + size(1), y], [top, y])];
  },
  IfcIShapeProfileDef: (sizes) => {
    const { size, optional, slope } = sizes;
    const flange = { ...flangeOf(sizes), edge: optional(5), slope: slope(6) };
    return [iShape(size(1), size(2), flange, flange)];
  },
  IfcAsymmetricIShapeProfileDef: (sizes) => {
    const { size, optional, slope, count } = sizes;
    const bottom = flangeOf(sizes);
    const top = { ...bottom, width: size(5), thickness: size(6, bottom.thickness) };
    // IFC2X3 has no edge radii or slopes, and its top fillet is by default that of the bottom.
    if (count <= 9) top.fillet = optional(7, bottom.fillet);
    else {
      Object.assign(bottom, { edge: optional(8), slope: slope(9) });
      Object.assign(top, { fillet: optional(7), edge: optional(10), slope: slope(11) });
    }
    return [iShape(size(1), size(2), bottom, top)];
  },
  IfcZShapeProfileDef: ({ size, optional }) => {
    const [y, web, flange] = [size(0) / 2, size(2) / 2, size(3)];
    const x = size(1) - web;
    checkRoom(x - web, 2 * y - flange);
    const half: Corner[] = [
      [-web, -y],
      [x, -y],
      [x, flange - y, optional(5)],
      [web, flange - y, optional(4)],
    ];
    return [round(...half, ...half.map(([u, v, radius]): Corner => [-u, -v, radius]))];
  },
  IfcUShapeProfileDef: ({ size, optional, slope }) => {
    const [y, x] = [size(0) / 2, size(1) / 2];
    const web = size(2) - x;
    // The flanges have their stated thickness half-way across the profile.
    const [tip, root] = [x, web].map((at) => size(3) - at * slope(6));
    checkRoom(x - web, tip, y - root);
    const half: Corner[] = [
      [-x, -y],
      [x, -y],
      [x, tip - y, optional(5)],
      [web, root - y, optional(4)],
    ];
    return [round(...half, ...flipY(half))];
  },
  IfcCShapeProfileDef: ({ size, optional }) => {
    const [y, x, wall, girth, inner] = [size(0) / 2, size(1) / 2, size(2), size(3), optional(4)];
    const outer = inner > 0 ? inner + wall : 0;
    checkRoom(x - wall, y - wall, y - girth, girth - wall);
    const half: Corner[] = [
      [-x, -y, outer],
      [x, -y, outer],
      [x, girth - y],
      [x - wall, girth - y],
      [x - wall, wall - y, inner],
      [wall - x, wall - y, inner],
    ];
    return [round(...half, ...flipY(half))];
  },
  IfcLShapeProfileDef: ({ size, optional, slope }) => {
    const [y, x, thickness, k] = [size(0) / 2, size(1, size(0)) / 2, size(2), slope(5)];
    // Each leg has its stated thickness half-way along.
    const rootX = (thickness - x - k * (thickness - y)) / (1 - k * k);
    const rootY = thickness - y - k * rootX;
    checkRoom(x - rootX, y - rootY, thickness - k * x, thickness - k * y);
    const inside: Corner[] = [
      [x, thickness - y - k * x, optional(4)],
      [rootX, rootY, optional(3)],
      [thickness - x - k * y, y, optional(4)],
    ];
    return [round([-x, -y], [x, -y], ...inside, [-x, y])];
  },
  IfcTShapeProfileDef: ({ size, optional, slope }) => {
    const [y, x, web] = [size(0) / 2, size(1) / 2, size(2) / 2];
    // The web has its stated thickness half-way up, and the flange a quarter of the way across.
    const underside = (at: number): number => y - size(3) + (at - x / 2) * slope(8);
    const rootX = (web + slope(7) * underside(0)) / (1 - slope(7) * slope(8));
    const foot = web - y * slope(7);
    checkRoom(foot, x - rootX, y - underside(x), y + underside(rootX));
    const half: Corner[] = [
      [foot, -y, optional(6)],
      [rootX, underside(rootX), optional(4)],
      [x, underside(x), optional(5)],
      [x, y],
    ];
    return [round(...half, ...flipX(half))];
  },
};

function flangeOf({ size, optional }: Sizes): Flange {
  return { width: size(0), thickness: size(3), fillet: optional(4), edge: 0, slope: 0 };
}

function iShape(depth: number, web: number, ...flanges: [bottom: Flange, top: Flange]): Edge[] {
  const [bottom, top] = flanges.map(({ width, thickness, fillet, edge, slope }): Corner[] => {
    // As in steel tables, a flange has its stated thickness a quarter of the way across.
    const [tip, root] = [width / 2, web / 2].map((x) => thickness + (width / 4 - x) * slope);
    checkRoom(width - web, tip, root);
    return [
      [width / 2, -depth / 2],
      [width / 2, tip - depth / 2, edge],
      [web / 2, root - depth / 2, fillet],
    ];
  });
  checkRoom(-bottom[2][1] - top[2][1]);
  const half = [...bottom, ...flipY(top)];
  return round(...half, ...flipX(half));
}

function rectangle(width: number, height: number, radius: number): Edge[] {
  const [x, y] = [width / 2, height / 2];
  return round([-x, -y, radius], [x, -y, radius], [x, y, radius], [-x, y, radius]);
}

const flipX = (half: Corner[]): Corner[] => half.map(([x, y, r]): Corner => [-x, y, r]).reverse();
const flipY = (half: Corner[]): Corner[] => half.map(([x, y, r]): Corner => [x, -y, r]).reverse();

function checkRoom(...clearances: number[]): void {
  if (clearances.every((clearance) => clearance >= -1e-9)) return;
  throw new Unmendable('has thicknesses or slopes that do not fit its size');
}
