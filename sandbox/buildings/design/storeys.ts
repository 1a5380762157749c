import type { Floor } from '../descriptions.js';
import { finishes } from './finishes.js';
import { furniture } from './fittings.js';
import {
  around,
  box,
  cylinder,
  oneEach,
  spaced,
  type Element,
  type Finish,
  type Point,
  type Solid,
  type Span,
} from './solids.js';

/** Describes how a building's storeys are made. Lengths are in metres. */
export interface Style {
  width: number;
  depth: number;
  storeyHeight: number;
  /**
   * Counts the windows along the south and north sides (an odd number, as the door is central), and
   * the ends.
   */
  bays: [long: number, short: number];
  wall: Finish;
  /**
   * This is the finish of the edges of the floor slabs, which stand proud of the walls by `ledge`.
   */
  band: Finish;
  ledge: number;
  window: { width: number; sill: number; head: number; frame: Finish; transom?: boolean };
  /** Says how far south of the entrance there is dry ground to stand on. */
  forecourt: number;
  /** Holds one list of furniture for each floor, repeated upwards. */
  furnishing: (keyof typeof furniture)[][];
}

export const slabThickness = 0.35;
export const wallThickness = 0.35;
export const partitionThickness = 0.15;
export const boardThickness = 0.03;

interface Side {
  name: string;
  axis: Point;
  length: Span;
  bays: number;
  /** Makes a box, given its place along the side and its depth in from the outer face. */
  place(finish: Finish, along: Span, inward: Span, z: Span): Solid;
}

function sidesOf({ width, depth, bays: [long, short] }: Style): Side[] {
  const from = (edge: number, [a, b]: Span): Span => [edge - b, edge - a];
  const front = { length: [0, width] as Span, bays: long };
  const end = { length: [wallThickness, depth - wallThickness] as Span, bays: short };
  return [
    {
      name: 'South',
      axis: [1, 0, 0],
      ...front,
      place: (finish, along, inward, z) => box(finish, along, inward, z),
    },
    {
      name: 'North',
      axis: [-1, 0, 0],
      ...front,
      place: (finish, along, inward, z) => box(finish, along, from(depth, inward), z),
    },
    {
      name: 'West',
      axis: [0, -1, 0],
      ...end,
      place: (finish, along, inward, z) => box(finish, inward, along, z),
    },
    {
      name: 'East',
      axis: [0, 1, 0],
      ...end,
      place: (finish, along, inward, z) => box(finish, from(width, inward), along, z),
    },
  ];
}

function facade(
  style: Style,
  { name, axis, length, bays, place }: Side,
  floor: number,
  z: Span,
): Element[] {
  const { wall, window } = style;
  const bay = (length[1] - length[0]) / bays;
  const middles = spaced([length[0] + bay / 2, length[1] - bay / 2], bays);
  const edges = [
    length[0],
    ...middles.flatMap((middle) => around(middle, window.width)),
    length[1],
  ];
  const through: Span = [0, wallThickness];
  const head = z[0] + window.head;
  const masonry = [place(wall, length, through, [head, z[1]])];
  for (let i = 0; i < edges.length; i += 2) {
    masonry.push(place(wall, [edges[i], edges[i + 1]], through, [z[0], head]));
  }

  const openings = middles.map((middle, i): Element => {
    const isDoor = floor === 0 && name === 'South' && i === (bays - 1) / 2;
    const along = around(middle, window.width);
    const sill = isDoor ? z[0] : z[0] + window.sill;
    if (sill > z[0]) masonry.push(place(wall, along, through, [z[0], sill]));
    const solids = [
      place(isDoor ? finishes.fabric : finishes.glass, along, [0.18, 0.21], [sill, head]),
      place(window.frame, around(middle, 0.09), [0.1, 0.24], [sill, head]),
    ];
    if (window.transom)
      solids.push(place(window.frame, along, [0.12, 0.23], around(head - 0.7, 0.09)));
    return {
      type: isDoor ? 'Door' : 'Window',
      name: isDoor ? 'Entrance' : `${name} window ${i + 1}`,
      floor,
      axis,
      solids,
    };
  });
  return [{ type: 'Wall', name: `${name} wall`, floor, axis, solids: masonry }, ...openings];
}

/** Returns the west-to-east extent of each zone of a floor. */
export function zoneSpans({ width }: Style, { zones }: Floor): Span[] {
  const edges = spaced([wallThickness, width - wallThickness], zones.length + 1);
  return zones.map((_, i) => [edges[i], edges[i + 1]]);
}

function room(style: Style, x: Span, zone: number, floor: number, z: Span): Element[] {
  const { depth, furnishing } = style;
  const pieces = furnishing[floor % furnishing.length];
  const name = pieces[zone % pieces.length];
  const rows = [depth * 0.24, depth * 0.76];
  const columns = x[1] - x[0] < 8 ? [(x[0] + x[1]) / 2] : spaced([x[0] + 2.4, x[1] - 2.4], 2);
  const elements = columns.flatMap((east) =>
    rows.map((north): Element => ({
      type: 'Furniture',
      name,
      floor,
      solids: furniture[name]([east, north, z[0]]),
    })),
  );
  if (zone === 0) return elements;
  const halves: Span[] = [
    [wallThickness, depth / 2 - 0.8],
    [depth / 2 + 0.8, depth - wallThickness],
  ];
  const solids = halves.map((y) => box(finishes.plaster, around(x[0], partitionThickness), y, z));
  const piers = halves.map((y, i) =>
    cylinder(finishes.concrete, [x[0], y[1 - i], z[0]], 0.2, z[1] - z[0]),
  );
  return [
    ...elements,
    ...oneEach({ type: 'Wall', name: 'Partition', floor, solids }),
    ...oneEach({ type: 'Column', name: 'Pier', floor, solids: piers }),
  ];
}

/** Makes the slab under a floor, or under the roof. */
export function slab({ width, depth, band, ledge, storeyHeight }: Style, floor: number): Element {
  const top = floor * storeyHeight;
  const solids = [
    box(band, [-ledge, width + ledge], [-ledge, depth + ledge], [top - slabThickness, top]),
  ];
  return { type: 'Slab', name: 'Slab', floor, solids };
}

/** Makes the slabs, outer walls with their windows, partitions and furniture, for every floor. */
export function storeys(style: Style, floors: Floor[]): Element[] {
  return floors.flatMap((level, floor): Element[] => {
    const z: Span = [level.elevation, level.elevation + style.storeyHeight - slabThickness];
    const inside = (size: number): Span => [wallThickness, size - wallThickness];
    const boards = box(finishes.oak, inside(style.width), inside(style.depth), [
      z[0],
      z[0] + boardThickness,
    ]);
    return [
      slab(style, floor),
      { type: 'Slab', name: 'Floorboards', floor, solids: [boards] },
      ...sidesOf(style).flatMap((side) => facade(style, side, floor, z)),
      ...zoneSpans(style, level).flatMap((x, zone) => room(style, x, zone, floor, z)),
    ];
  });
}
