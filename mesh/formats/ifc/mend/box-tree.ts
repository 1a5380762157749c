// A bounding volume hierarchy, which finds the things near a place without trying them all.
import type { Bounds } from '../../../geometry/bounds.js';

const LEAF_SIZE = 8;
const AXES = [0, 1, 2];

/** Returns a function that lists the items whose boxes meet a given one. */
export function indexByBox<T extends { box: Bounds }>(items: T[]): (box: Bounds) => T[] {
  if (items.length <= LEAF_SIZE) return (box) => items.filter((item) => meet(item.box, box));
  const whole = boxAround(items.flatMap(({ box }) => [box.min, box.max]));
  const sizes = AXES.map((k) => whole.max[k] - whole.min[k]);
  const axis = Math.max(sizes.indexOf(Math.max(...sizes)), 0);
  const middleOf = ({ box }: T): number => box.min[axis] + box.max[axis];
  const sorted = items.toSorted((a, b) => middleOf(a) - middleOf(b));
  const half = sorted.length >> 1;
  const [low, high] = [indexByBox(sorted.slice(0, half)), indexByBox(sorted.slice(half))];
  return (box) => (meet(whole, box) ? low(box).concat(high(box)) : []);
}

export function boxAround(points: number[][], margin = 0): Bounds {
  const box: Bounds = {
    min: [Infinity, Infinity, Infinity],
    max: [-Infinity, -Infinity, -Infinity],
  };
  for (const point of points) {
    for (const k of AXES) {
      if (point[k] - margin < box.min[k]) box.min[k] = point[k] - margin;
      if (point[k] + margin > box.max[k]) box.max[k] = point[k] + margin;
    }
  }
  return box;
}

function meet(a: Bounds, b: Bounds): boolean {
  return AXES.every((k) => a.min[k] <= b.max[k] && b.min[k] <= a.max[k]);
}
