// Measures a product's solids for the standard's base quantities, in metres.
import { cross, facesOf, lengthOf, minus, type Point, type Solid } from '../design/solids.js';
import type { IfcClass } from './families.js';
import { boundsOf, type Frame } from './products.js';

/** A name that ends in Area or Volume is one, and any other is a length. */
export type Quantities = Record<string, number>;

const sum = (values: number[]): number => values.reduce((total, value) => total + value, 0);

/** The polygon must be flat and convex. */
function areaOf(corners: Point[]): number {
  let area = 0;
  for (let i = 2; i < corners.length; i++) {
    area += lengthOf(cross(minus(corners[i - 1], corners[0]), minus(corners[i], corners[0]))) / 2;
  }
  return area;
}

function perimeterOf(corners: Point[]): number {
  return sum(corners.map((corner, i) => lengthOf(minus(corner, corners.at(i - 1) ?? corner))));
}

/** The solids must not overlap. */
function volumeOf(solids: Solid[]): number {
  return sum(solids.map(({ outline, along }) => areaOf(outline) * lengthOf(along)));
}

function largestFaceOf(solids: Solid[]): { corners: Point[]; normal: Point; area: number } {
  const faces = solids.flatMap(facesOf).map((face) => ({ ...face, area: areaOf(face.corners) }));
  return faces.reduce((largest, face) => (face.area > largest.area ? face : largest));
}

/** A wall of several solids is a rectangle that is built around its openings. */
function wall({ size: [Length, Width, Height], solids }: Frame): Quantities {
  const NetVolume = volumeOf(solids);
  const GrossVolume = solids.length > 1 ? Length * Width * Height : NetVolume;
  return {
    Length,
    Width,
    Height,
    GrossSideArea: GrossVolume / Width,
    NetSideArea: NetVolume / Width,
    GrossVolume,
    NetVolume,
  };
}

function covering({ size: [x, y, Width] }: Frame): Quantities {
  return { Width, GrossArea: x * y, NetArea: x * y };
}

function slab(frame: Frame): Quantities {
  const [x, y] = frame.size;
  const volume = volumeOf(frame.solids);
  return { ...covering(frame), Perimeter: 2 * (x + y), GrossVolume: volume, NetVolume: volume };
}

/** Every roof is a rectangle in plan, and has one pitch. */
function roof({ size: [x, y], solids }: Frame): Quantities {
  const area = (x * y) / Math.abs(largestFaceOf(solids).normal[2]);
  return { GrossArea: area, NetArea: area, ProjectedArea: x * y };
}

/** A window or a door is measured in its own plane, which for a rooflight is the roof's. */
function filling({ size: [Width], solids }: Frame): Quantities {
  const { corners, area: Area } = largestFaceOf(solids);
  return {
    ...(corners.length === 4 && { Width, Height: Area / Width }),
    Perimeter: perimeterOf(corners),
    Area,
  };
}

function member(Length: number, solids: Solid[]): Quantities {
  const volume = volumeOf(solids);
  return { Length, CrossSectionArea: volume / Length, GrossVolume: volume, NetVolume: volume };
}

/** A railing is as long as the pieces along its top. */
function railing({ size: [, , height], solids }: Frame): Quantities {
  const rails = solids
    .map((solid) => boundsOf([solid]))
    .filter(({ min, size }) => min[2] + size[2] > height - 1e-6);
  return { Length: sum(rails.map(({ size: [x, y] }) => Math.max(x, y))) };
}

/** Holds the classes that have a set named like Qto_WallBaseQuantities. */
export const measures: Partial<Record<IfcClass, (frame: Frame) => Quantities>> = {
  Wall: wall,
  Slab: slab,
  Covering: covering,
  Roof: roof,
  Window: filling,
  Door: filling,
  Column: ({ size, solids }) => member(size[2], solids),
  Beam: ({ size, solids }) => member(size[0], solids),
  Railing: railing,
  Chimney: ({ size }) => ({ Length: size[2] }),
};
