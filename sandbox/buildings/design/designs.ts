import type { Description } from '../descriptions.js';
import { finishes } from './finishes.js';
import { furniture, ground, pergola, rim, tree } from './fittings.js';
import {
  around,
  box,
  cylinder,
  oneEach,
  prism,
  spaced,
  type Element,
  type Point,
  type Span,
} from './solids.js';
import { slab, storeys, type Style } from './storeys.js';

const {
  brick,
  concrete,
  glass,
  grass,
  larch,
  paving,
  plaster,
  sedum,
  slate,
  solar,
  steel,
  stone,
  water,
} = finishes;

export interface Design {
  style: Style;
  elements: Element[];
}

interface Recipe {
  style: Style;
  /**
   * Returns the roof, the grounds and the building's other special parts. `roof` is a floor's
   * index.
   */
  features(roof: number, top: number): Element[];
}

const harbourPoint: Recipe = {
  style: {
    width: 27,
    depth: 15,
    storeyHeight: 3.6,
    bays: [7, 4],
    wall: steel,
    band: plaster,
    ledge: 0.5,
    forecourt: 7.5,
    window: { width: 3.35, sill: 0, head: 3.05, frame: steel },
    furnishing: [['Table', 'Sofa', 'Table'], ['Table']],
  },
  features: (floor, top) => [
    {
      type: 'Railing',
      name: 'Parapet',
      floor,
      solids: rim(plaster, [-0.5, 27.5], [-0.5, 15.5], [top, top + 0.7], 0.25),
    },
    {
      type: 'Slab',
      name: 'Terrace deck',
      floor,
      solids: [box(finishes.oak, [14, 26.6], [0.4, 14.6], [top, top + 0.08])],
    },
    {
      type: 'Wall',
      name: 'Plant room',
      floor,
      solids: [box(concrete, [7, 14], [9, 14], [top, top + 2.6])],
    },
    {
      type: 'Roof',
      name: 'Solar panels',
      floor,
      solids: [1.2, 3.6, 6].map((y) =>
        prism(
          solar,
          [
            [1.2, y, top],
            [1.2, y + 1.7, top],
            [1.2, y + 1.7, top + 0.6],
          ],
          [11.4, 0, 0],
        ),
      ),
    },
    ...pergola(larch, [17, 25], [7.5, 13], top, floor),
    ...[18, 23].map((x): Element => ({
      type: 'Furniture',
      name: 'Table',
      floor,
      solids: furniture.Table([x, 3.5, top]),
    })),
    {
      type: 'Roof',
      name: 'Entrance canopy',
      floor: 0,
      solids: [box(finishes.ochre, around(13.5, 7), [-3.4, -0.5], [3.2, 3.45])],
    },
    ground(paving, [-10, 37], [-8, 21]),
    ground(water, [-10, 37], [-14, -8], -0.6),
    ground(larch, [22, 25], [-13, -8], -0.2),
    ground(grass, [30, 36], [-4, 20], -0.08),
    ground(grass, [-9, -3], [-4, 20], -0.08),
    ...[-1, 8, 17].flatMap((y, i) => [tree(33, y, 6 + i), tree(-6, y, 8 - i)]),
  ],
};

const alderMill: Recipe = {
  style: {
    width: 33,
    depth: 12,
    storeyHeight: 3.8,
    bays: [9, 3],
    wall: brick,
    band: stone,
    ledge: 0.1,
    forecourt: 5.7,
    window: { width: 1.9, sill: 0.7, head: 3, frame: plaster, transom: true },
    furnishing: [
      ['Table', 'Sofa', 'Bookcase'],
      ['Sofa', 'Bed'],
    ],
  },
  features(floor, top) {
    const ridge = top + 4;
    const pitch = (eave: number): Point[] => [
      [-0.5, eave, top - 0.3],
      [-0.5, 6, ridge],
      [-0.5, 6, ridge + 0.25],
      [-0.5, eave, top - 0.05],
    ];
    const rooflight = (x: number): Point[] => [
      [x, 2, top + 1.5],
      [x, 3.8, top + 2.7],
      [x, 3.8, top + 2.92],
      [x, 2, top + 1.72],
    ];
    return [
      ...oneEach({
        type: 'Wall',
        name: 'Gable',
        floor,
        solids: [0, 32.65].map((x) =>
          prism(
            brick,
            [
              [x, 0, top],
              [x, 12, top],
              [x, 6, ridge],
            ],
            [0.35, 0, 0],
          ),
        ),
      }),
      {
        type: 'Roof',
        name: 'Slate roof',
        floor,
        solids: [-0.5, 12.5].map((eave) => prism(slate, pitch(eave), [34, 0, 0])),
      },
      ...oneEach({
        type: 'Window',
        name: 'Rooflight',
        floor,
        solids: spaced([3, 28], 5).map((x) => prism(glass, rooflight(x), [2, 0, 0])),
      }),
      {
        type: 'Chimney',
        name: 'Chimney',
        floor: 0,
        solids: [
          box(brick, [35.5, 38.5], [8, 11], [-0.15, 4]),
          box(stone, [35.35, 38.65], [7.85, 11.15], [4, 4.4]),
          cylinder(brick, [37, 9.5, 4.4], 1.15, 16),
          cylinder(stone, [37, 9.5, 20.4], 1.4, 0.5),
          cylinder(steel, [37, 9.5, 20.9], 0.95, 0.5),
        ],
      },
      ground(grass, [-9, 43], [-6, 19]),
      ground(paving, [-2, 40], [-6, 13], -0.1),
      ground(water, [-9, 43], [-12, -6], -0.6),
      {
        type: 'Landscape',
        name: 'Narrowboat',
        solids: [
          box(steel, [5, 18], [-8.6, -6.5], [-0.6, 0.1]),
          box(finishes.fabric, [7, 16], [-8.4, -6.7], [0.1, 1.1]),
        ],
      },
      tree(-5.5, -1, 8),
      tree(-5, 9, 10),
      tree(40.5, 16, 7),
      tree(41, -2, 5),
    ];
  },
};

const lindenhofLibrary: Recipe = {
  style: {
    width: 28,
    depth: 16,
    storeyHeight: 4.2,
    bays: [7, 4],
    wall: larch,
    band: finishes.oak,
    ledge: 0.08,
    forecourt: 10,
    window: { width: 2.9, sill: 0.4, head: 3.5, frame: steel },
    furnishing: [
      ['Sofa', 'Table', 'Bookcase'],
      ['Table', 'Bookcase'],
    ],
  },
  features: (floor, top) => [
    {
      type: 'Roof',
      name: 'Planted roof',
      floor,
      solids: [
        box(plaster, [-1.2, 29.2], [-3.4, 17], [top, top + 0.5]),
        box(sedum, [-0.6, 28.6], [-2.8, 16.4], [top + 0.5, top + 0.62]),
      ],
    },
    ...[6, 14, 22].map((x): Element => ({
      type: 'Window',
      name: 'Lantern',
      floor,
      solids: [
        cylinder(plaster, [x, 7, top + 0.6], 2.3, 0.6, 20),
        cylinder(glass, [x, 7, top + 1.2], 2.05, 0.1, 20),
      ],
    })),
    ...spaced([0, 28], 8).map((x): Element => ({
      type: 'Column',
      name: 'Colonnade',
      floor: 0,
      solids: [cylinder(plaster, [x, -2.8, -0.1], 0.24, top + 0.1)],
    })),
    ground(grass, [-9, 38], [-13, 22]),
    ground(paving, [-2, 30], [-5.5, 17], -0.1),
    ground(paving, [11, 17], [-13, -5.5], -0.1),
    ground(water, [19, 30], [-11, -7], -0.1),
    tree(-5.5, -7, 7),
    tree(-5.5, 5, 10),
    tree(-5, 16, 11),
    tree(34.5, 17, 10),
    tree(35, 9, 6),
    tree(3, -10, 4.5),
  ],
};

const casaMiramar: Recipe = {
  style: {
    width: 15,
    depth: 9,
    storeyHeight: 3.2,
    bays: [3, 2],
    wall: plaster,
    band: plaster,
    ledge: 0,
    forecourt: 9.2,
    window: { width: 3, sill: 0, head: 2.45, frame: larch },
    furnishing: [['Table', 'Sofa', 'Bookcase'], ['Bed']],
  },
  features(floor, top) {
    const balcony: Span = [0, 10];
    return [
      {
        type: 'Railing',
        name: 'Parapet',
        floor,
        solids: rim(plaster, [0, 15], [0, 9], [top, top + 0.4], 0.3),
      },
      {
        type: 'Roof',
        name: 'Gravel roof',
        floor,
        solids: [box(stone, [0.3, 14.7], [0.3, 8.7], [top, top + 0.1])],
      },
      {
        type: 'Chimney',
        name: 'Chimney',
        floor: 0,
        solids: [box(stone, [-0.9, 0], [3.6, 5.4], [-0.15, top + 1.6])],
      },
      {
        type: 'Slab',
        name: 'Balcony',
        floor: 1,
        solids: [box(plaster, balcony, [-2.2, 0], [2.85, 3.2])],
      },
      {
        type: 'Railing',
        name: 'Balustrade',
        floor: 1,
        solids: [
          box(larch, balcony, [-2.2, -2.1], [4.1, 4.18]),
          ...balcony.map((x) => box(larch, around(x, 0.1), [-2.1, 0], [4.1, 4.18])),
          ...spaced(balcony, 15).map((x) =>
            box(steel, around(x, 0.05), [-2.18, -2.13], [3.2, 4.1]),
          ),
        ],
      },
      ...pergola(larch, [15.4, 20.5], [0.5, 6.5], -0.1, 0),
      { type: 'Furniture', name: 'Table', floor: 0, solids: furniture.Table([18, 3, -0.1]) },
      { type: 'Furniture', name: 'Sofa', floor: 0, solids: furniture.Sofa([16.5, -4.5, -0.1]) },
      ground(grass, [-6, 25], [-11.5, 13]),
      ground(stone, [-1, 21.5], [-9.5, 9.5], -0.1),
      ground(water, [1, 13], [-8.3, -4], -0.06),
      {
        type: 'Landscape',
        name: 'Pool edge',
        solids: rim(plaster, [0.7, 13.3], [-8.6, -3.7], [-0.1, 0.02], 0.3),
      },
      tree(-3.6, -5, 4.5),
      tree(-3.8, 3, 8, 2.4),
      tree(-3.8, 7, 9, 2.4),
      tree(23, 10.5, 7, 2.4),
      tree(19.5, 11.3, 8, 2.4),
    ];
  },
};

const recipes: Record<string, Recipe> = {
  'harbour-point': harbourPoint,
  'alder-mill': alderMill,
  'lindenhof-library': lindenhofLibrary,
  'casa-miramar': casaMiramar,
};

export function designOf({ key, floors }: Description): Design {
  const { style, features } = recipes[key];
  const roof = floors.length;
  return {
    style,
    elements: [
      ...storeys(style, floors),
      slab(style, roof),
      ...features(roof, roof * style.storeyHeight),
    ],
  };
}
