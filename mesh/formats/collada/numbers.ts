import { quote, type MeshError } from '../../errors.js';
import { allocate, type ArrayType } from '../../io/pool.js';
import type { Scanner } from '../../io/scanner.js';
import type { XmlElement } from '../../io/xml-element.js';

const NO_INDEX = 0xffffffff;

/**
 * Numbers are read in batches, because V8 optimises a short, frequent call better than one long
 * loop.
 */
const BATCH_SIZE = 512;

export type Floats = Float64Array | Float32Array;

/** Reads the numbers in an element's text. A NaN or an infinity is read as NaN. */
export function readFloats<T extends Floats>(element: XmlElement, Type: ArrayType<T>): T {
  const scanner = element.scanText();
  const most = capacityOf(scanner);
  const declared = element.number('count') ?? 0;
  let numbers = allocate(Type, declared > 0 && declared < most ? Math.ceil(declared) : most);
  let count = 0;
  while (scanner.skipWhitespace() >= 0) {
    if (count === numbers.length) numbers = enlarge(Type, numbers, most);
    const read = scanner.fields(numbers, count, Math.min(numbers.length - count, BATCH_SIZE));
    count += read;
    if (read > 0) continue;
    if (!scanner.skipNonFinite()) throw unexpectedWord(element, scanner, 'a number');
    numbers[count++] = NaN;
  }
  return count === numbers.length ? numbers : (numbers.subarray(0, count) as T);
}

/** Reads a short list, and keeps only its finite numbers. */
export function readFinite(element: XmlElement | undefined): number[] {
  return element ? [...readFloats(element, Float64Array)].filter(Number.isFinite) : [];
}

/** Reads exactly `count` finite numbers, or throws. */
export function readTuple(element: XmlElement, count: number): number[] {
  const numbers = readFinite(element);
  if (numbers.length === count) return numbers;
  throw element.error(
    `<${element.name}> needs ${count} finite numbers, but holds ${numbers.length}`,
  );
}

/**
 * Reads whole numbers. A negative one becomes huge, and so fails every range check. `expected` is
 * the count that the file declares.
 */
export function readIndices(element: XmlElement | undefined, expected = 0): Uint32Array {
  if (!element) return new Uint32Array();
  const scanner = element.scanText();
  const most = capacityOf(scanner);
  let indices = allocate(Uint32Array, expected > 0 && expected < most ? expected : most);
  let count = 0;
  while (scanner.skipWhitespace() >= 0) {
    if (count === indices.length) indices = enlarge(Uint32Array, indices, most);
    const read = scanner.plainIntegers(
      indices,
      count,
      Math.min(indices.length - count, BATCH_SIZE),
    );
    count += read;
    if (read > 0) continue;
    const start = scanner.position;
    const index = scanner.field();
    if (!Number.isInteger(index)) {
      scanner.position = start;
      throw unexpectedWord(element, scanner, 'an index');
    }
    indices[count++] = index >= 0 ? Math.min(index, NO_INDEX) : NO_INDEX;
  }
  return count === indices.length ? indices : indices.subarray(0, count);
}

/** Returns the most numbers that the rest of a text could hold. */
function capacityOf({ position, end }: Scanner): number {
  return Math.floor((end - position + 1) / 2);
}

function enlarge<T extends Floats | Uint32Array>(
  Type: ArrayType<T>,
  numbers: T,
  length: number,
): T {
  const larger = new Type(length);
  larger.set(numbers);
  return larger;
}

function unexpectedWord(element: XmlElement, scanner: Scanner, wanted: string): MeshError {
  return element.error(
    `expected ${wanted} in <${element.name}> but found ${quote(scanner.word())}`,
  );
}

/** Accepts a decimal point or a decimal comma. */
export function parseNumber(text: string | undefined): number | undefined {
  const number = Number.parseFloat(text?.replace(',', '.') ?? '');
  return Number.isFinite(number) ? number : undefined;
}
