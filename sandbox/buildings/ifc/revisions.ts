// Holds the changes that make a building's second version, with at least one of every kind.
import type { Description } from '../descriptions.js';
import { finishes } from '../design/finishes.js';
import { ground } from '../design/fittings.js';
import { box, type Point, shifted } from '../design/solids.js';
import { partition, tripleGlazing } from './families.js';
import type { Product } from './products.js';

/** Returns what takes a product's place in the later version. */
type Edit = (product: Product) => Product[];

function moved(product: Product, by: Point): Product {
  return { ...product, solids: product.solids.map((solid) => shifted(solid, by)) };
}

const alderMill: Record<string, Edit> = {
  'Grounds/Paving/1': (yard) => [
    { ...yard, solids: ground(finishes.paving, [-2, 40], [-6, 14.5], -0.1).solids },
  ],
  'Ground floor/Entrance/1': (door) => [{ ...door, name: 'Main entrance' }],
  'Ground floor/Table/1': (table) => [moved(table, [1.2, 0, 0])],
  'Ground floor/Bookcase/4': () => [],
  'Ground floor/Partition/1': (wall) => [{ ...wall, properties: { FireRating: 'EI 60' } }],
  'First floor/North window 5/1': (window) => [{ ...window, family: tripleGlazing }],
  'First floor/Bed/1': (bed) => [{ ...moved(bed, [-5, 0, 3.8]), floor: 2 }],
  'Second floor/Partition/1': (wall) => [
    { ...wall, solids: wall.solids.map((solid) => ({ ...solid, along: [0, 0, 2.4] })) },
  ],
  'Second floor/Partition/2': (wall) => [
    wall,
    {
      key: 'Second floor/Store wall/1',
      name: 'Store wall',
      floor: 2,
      family: partition,
      solids: [box(finishes.plaster, [22.1, 22.25], [8.65, 11.65], [7.6, 11.05])],
    },
  ],
  'Roof/Rooflight/1': (light) => [
    light,
    { ...moved(light, [3.125, 0, 0]), key: 'Roof/Rooflight/6' },
  ],
};

const revisions: Record<string, Record<string, Edit>> = { 'alder-mill': alderMill };

export function revise({ key }: Description, products: Product[]): Product[] {
  return products.flatMap((product) => revisions[key]?.[product.key]?.(product) ?? product);
}
