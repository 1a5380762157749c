import type { SurveyedElement } from '../building.js';

/** Gives each element that has no shape of its own the box around its parts, and their parts. */
export function boundAssemblies(elements: SurveyedElement[]): void {
  const hasShape = elements.map(({ bounds }) => bounds !== null);
  const partsLeft = new Uint32Array(elements.length);
  for (const { parent } of elements) if (parent !== null) partsLeft[parent]++;

  const finished = elements.filter((_, index) => partsLeft[index] === 0);
  for (const { parent, bounds } of finished) {
    if (parent === null) continue;
    const whole = elements[parent];
    if (bounds && !hasShape[parent]) {
      const { min, max } = whole.bounds ?? bounds;
      whole.bounds = {
        min: min.map((part, axis) => Math.min(part, bounds.min[axis])),
        max: max.map((part, axis) => Math.max(part, bounds.max[axis])),
      };
    }
    if (--partsLeft[parent] === 0) finished.push(whole);
  }
}
