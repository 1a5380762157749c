import { quote } from '../../errors.js';
import { IDENTITY, type Matrix } from '../../geometry/matrix.js';
import type { XmlElement } from '../../io/xml-element.js';

/** Reads the `transform` attribute of a build item or a component. */
export function readTransform(element: XmlElement): Matrix {
  const text = element.attribute('transform') ?? '';
  const n = text.replaceAll(',', '.').match(/\S+/g)?.map(Number);
  if (!n) return IDENTITY;
  if (n.length !== 12 || !n.every(Number.isFinite))
    throw element.error(`a transform needs 12 numbers, but is ${quote(text)}`);
  // 3MF multiplies row vectors, so its order is our column-major one without the fourth row.
  return [n[0], n[1], n[2], 0, n[3], n[4], n[5], 0, n[6], n[7], n[8], 0, n[9], n[10], n[11], 1];
}
