import { quote } from '../../errors.js';
import { sumOfSizes } from '../../geometry/bounds.js';
import { IDENTITY, type Matrix } from '../../geometry/matrix.js';
import type { Scanner } from '../../io/scanner.js';
import type { XmlElement } from '../../io/xml-element.js';

const NUMBERS = new Float64Array(12);

/** Of a build item or a component. */
export function readTransform(user: XmlElement): Matrix {
  const scanner = user.scanAttribute('transform');
  const plain = scanner ? scanTransform(scanner) : IDENTITY;
  if (plain) return plain;
  const text = user.attribute('transform') ?? '';
  const numbers = text.replaceAll(',', '.').match(/\S+/g)?.map(Number);
  if (!numbers) return IDENTITY;
  if (numbers.length === 12 && numbers.every(Number.isFinite)) return matrixOf(numbers);
  throw user.fault(`a transform needs 12 numbers, but is ${quote(text)}`);
}

/** Undefined unless all that the scanner holds is twelve finite numbers. */
export function scanTransform(scanner: Scanner): Matrix | undefined {
  const isPlain = scanner.fields(NUMBERS, 0, 12) === 12 && scanner.skipWhitespace() < 0;
  return isPlain && Number.isFinite(sumOfSizes(NUMBERS, 0, 12)) ? matrixOf(NUMBERS) : undefined;
}

/** The numbers are for row vectors, which is just our order with the fourth row left out. */
function matrixOf(n: ArrayLike<number>): Matrix {
  return [n[0], n[1], n[2], 0, n[3], n[4], n[5], 0, n[6], n[7], n[8], 0, n[9], n[10], n[11], 1];
}
