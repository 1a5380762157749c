import type { Description } from '../descriptions.js';
import { plus, type Point, times } from '../design/solids.js';
import { globalIdFor } from './entities.js';
import { boundsOf, type Product } from './products.js';

/** A point on one element of a building's IFC file, in that file's metres with Z up. */
export interface Pin {
  globalId: string;
  point: Point;
}

/** Pins the middle of one face of a product's first solid. `facing` is that face's normal. */
export function pinOn(building: Description, products: Product[], key: string, facing: Point): Pin {
  const product = products.find((each) => each.key === key);
  if (!product) throw new Error(`${building.name} has no element "${key}".`);
  const { min, size } = boundsOf(product.solids.slice(0, 1));
  const reach: Point = [size[0] * facing[0], size[1] * facing[1], size[2] * facing[2]];
  const point = plus(min, times(plus(size, reach), 0.5));
  return { globalId: globalIdFor(building.key, key), point };
}
