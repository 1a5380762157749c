import { finishes } from './finishes.js';
import {
  around,
  box,
  cylinder,
  oneEach,
  plus,
  shifted,
  spaced,
  type Element,
  type Finish,
  type Point,
  type Solid,
  type Span,
} from './solids.js';

const { bark, fabric, larch, leaves, oak, ochre, plaster } = finishes;

/** Makes a box placed relative to `at`. */
function part(finish: Finish, at: Point, x: Span, y: Span, z: Span): Solid {
  return shifted(box(finish, x, y, z), at);
}

export const furniture = {
  Table: (at: Point): Solid[] => [
    part(plaster, at, [-1.1, 1.1], [-0.5, 0.5], [0.7, 0.76]),
    part(larch, at, [-0.8, 0.8], [-0.08, 0.08], [0, 0.7]),
    ...[-1, 1].map((side) => part(ochre, at, [-1, 1], around(side * 0.85, 0.4), [0, 0.45])),
  ],
  Sofa: (at: Point): Solid[] => [
    part(fabric, at, [-1.1, 1.1], [0, 0.7], [0, 0.42]),
    part(fabric, at, [-1.1, 1.1], [0.7, 0.92], [0, 0.85]),
    cylinder(larch, plus(at, [0, -0.8, 0]), 0.45, 0.35),
  ],
  Bookcase: (at: Point): Solid[] => [
    part(larch, at, [-1.3, 1.3], [-0.2, 0.2], [0, 1.8]),
    ...[fabric, ochre, plaster].map((books, i) =>
      part(books, at, [-1.2, 1.2], [-0.24, 0.24], around(0.4 + i * 0.52, 0.32)),
    ),
  ],
  Bed: (at: Point): Solid[] => [
    part(fabric, at, [-0.9, 0.9], [-1, 0.5], [0, 0.52]),
    part(plaster, at, [-0.9, 0.9], [0.5, 1], [0, 0.56]),
    part(oak, at, [-1, 1], [1, 1.1], [0, 1]),
  ],
} as const;

export function tree(x: number, y: number, height: number, slenderness = 1): Element {
  const radius = (0.3 * height) / slenderness;
  const profile = [
    [0.3, 0.45],
    [0.46, 1],
    [0.72, 0.92],
    [0.92, 0.5],
    [1, 0.08],
  ];
  const crown = profile.slice(1).map(([top, topRadius], i) => {
    const [bottom, bottomRadius] = profile[i];
    const ring = cylinder(
      leaves,
      [x, y, bottom * height],
      radius * bottomRadius,
      (top - bottom) * height,
      7,
    );
    return { ...ring, taper: topRadius / bottomRadius };
  });
  const trunk = cylinder(bark, [x, y, -0.2], 0.03 * height, 0.3 * height + 0.2, 5);
  return { type: 'Landscape', name: 'Tree', solids: [trunk, ...crown] };
}

/** Makes level ground whose top is `top`. Areas that overlap need different tops. */
export function ground(finish: Finish, x: Span, y: Span, top = -0.15): Element {
  return {
    type: 'Landscape',
    name: finish.name,
    solids: [box(finish, x, y, [top > -0.15 ? -0.15 : -0.9, top])],
  };
}

export function pergola(finish: Finish, x: Span, y: Span, z: number, floor: number): Element[] {
  const top = z + 2.7;
  const posts = x.flatMap((east) =>
    y.map((north) => box(finish, around(east, 0.18), around(north, 0.18), [z, top])),
  );
  const beams = y.map((north) =>
    box(finish, [x[0] - 0.3, x[1] + 0.3], around(north, 0.16), [top, top + 0.2]),
  );
  const slats = spaced(x, Math.round((x[1] - x[0]) / 0.6)).map((east) =>
    box(finish, around(east, 0.12), [y[0] - 0.4, y[1] + 0.4], [top + 0.2, top + 0.32]),
  );
  return [
    ...oneEach({ type: 'Column', name: 'Pergola post', floor, solids: posts }),
    ...oneEach({ type: 'Beam', name: 'Pergola beam', floor, solids: [...beams, ...slats] }),
  ];
}

/** Makes four low walls just inside a rectangle. */
export function rim(
  finish: Finish,
  [x0, x1]: Span,
  [y0, y1]: Span,
  z: Span,
  thickness: number,
): Solid[] {
  const between: Span = [y0 + thickness, y1 - thickness];
  return [
    box(finish, [x0, x1], [y0, y0 + thickness], z),
    box(finish, [x0, x1], [y1 - thickness, y1], z),
    box(finish, [x0, x0 + thickness], between, z),
    box(finish, [x1 - thickness, x1], between, z),
  ];
}
