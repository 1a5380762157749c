// Defines the solids from which the buildings' models and pictures are made, with their vector
// arithmetic.
/**
 * Coordinates are in metres. X runs east, Y north and Z up, from the building's south-west corner.
 */
export type Point = [x: number, y: number, z: number];
export type Span = [from: number, to: number];

export interface Finish {
  name: string;
  /** The colour is sRGB, written as `#rrggbb`. */
  colour: string;
  /** Glass and water are glossy: reflective in pictures, and see-through in models. */
  glossy?: boolean;
}

/**
 * A solid is a flat convex outline swept along a vector. The outline runs anticlockwise around the
 * vector.
 */
export interface Solid {
  finish: Finish;
  outline: Point[];
  along: Point;
  /** Gives the size of the far end, relative to the outline. Only trees taper. */
  taper?: number;
}

export type ElementType =
  | 'Wall'
  | 'Slab'
  | 'Roof'
  | 'Window'
  | 'Door'
  | 'Column'
  | 'Beam'
  | 'Railing'
  | 'Chimney'
  | 'Furniture'
  | 'Landscape';

export interface Element {
  type: ElementType;
  name: string;
  /**
   * This is an index into the building's floors. The roof is one past the last; the grounds have
   * none.
   */
  floor?: number;
  /** For part of a facade, this runs along it from left to right, as seen from outside. */
  axis?: Point;
  solids: Solid[];
}

export interface Face {
  corners: Point[];
  normal: Point;
  finish: Finish;
}

export const plus = (a: Point, b: Point): Point => [a[0] + b[0], a[1] + b[1], a[2] + b[2]];
export const minus = (a: Point, b: Point): Point => [a[0] - b[0], a[1] - b[1], a[2] - b[2]];
export const times = (a: Point, k: number): Point => [a[0] * k, a[1] * k, a[2] * k];
export const dot = (a: Point, b: Point): number => a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
export const lengthOf = (a: Point): number => dot(a, a) ** 0.5;
export const unit = (a: Point): Point => times(a, 1 / lengthOf(a));

export function cross(a: Point, b: Point): Point {
  return [a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]];
}

function normalOf([a, b, c]: Point[]): Point {
  return unit(cross(minus(b, a), minus(c, a)));
}

function centreOf(points: Point[]): Point {
  return times(points.reduce(plus), 1 / points.length);
}

export function rgbOf({ colour }: Finish): Point {
  return [1, 3, 5].map((at) => parseInt(colour.slice(at, at + 2), 16)) as Point;
}

export function prism(finish: Finish, outline: Point[], along: Point): Solid {
  return {
    finish,
    along,
    outline: dot(normalOf(outline), along) > 0 ? outline : outline.toReversed(),
  };
}

export function box(finish: Finish, [x0, x1]: Span, [y0, y1]: Span, [z0, z1]: Span): Solid {
  return prism(
    finish,
    [
      [x0, y0, z0],
      [x1, y0, z0],
      [x1, y1, z0],
      [x0, y1, z0],
    ],
    [0, 0, z1 - z0],
  );
}

export function cylinder(
  finish: Finish,
  base: Point,
  radius: number,
  height: number,
  sides = 8,
): Solid {
  const outline = Array.from({ length: sides }, (_, i) => {
    const angle = (2 * Math.PI * i) / sides;
    return plus(base, [radius * Math.cos(angle), radius * Math.sin(angle), 0]);
  });
  return prism(finish, outline, [0, 0, height]);
}

/** Makes an element of each solid. */
export function oneEach({ solids, ...element }: Element): Element[] {
  return solids.map((solid) => ({ ...element, solids: [solid] }));
}

export function shifted(solid: Solid, by: Point): Solid {
  return { ...solid, outline: solid.outline.map((corner) => plus(corner, by)) };
}

export function around(middle: number, width: number): Span {
  return [middle - width / 2, middle + width / 2];
}

/** Returns `count` evenly spaced values, including both ends. */
export function spaced([from, to]: Span, count: number): number[] {
  return Array.from({ length: count }, (_, i) => from + ((to - from) * i) / (count - 1));
}

/** Returns the outline, then the matching corners of the far end. */
export function cornersOf({ outline, along, taper = 1 }: Solid): Point[] {
  const centre = centreOf(outline);
  const far = outline.map((corner) =>
    plus(plus(centre, along), times(minus(corner, centre), taper)),
  );
  return [...outline, ...far];
}

/** Returns a solid's faces. Each runs anticlockwise, seen from outside. */
export function facesOf(solid: Solid): Face[] {
  const count = solid.outline.length;
  const far = cornersOf(solid).slice(count);
  const sides = solid.outline.map((corner, i) => {
    const next = (i + 1) % count;
    return [corner, solid.outline[next], far[next], far[i]];
  });
  return [solid.outline.toReversed(), far, ...sides].map((corners) => ({
    corners,
    normal: normalOf(corners),
    finish: solid.finish,
  }));
}

export function allFaces(elements: Element[]): Face[] {
  return elements.flatMap(({ solids }) => solids.flatMap(facesOf));
}

export function spanOf(points: Point[], axis: 0 | 1 | 2): Span {
  let [from, to] = [Infinity, -Infinity];
  for (const point of points) {
    if (point[axis] < from) from = point[axis];
    if (point[axis] > to) to = point[axis];
  }
  return [from, to];
}
