import { quote, type MeshError } from '../../errors.js';
import { allocate, type ArrayType } from '../../io/pool.js';
import type { Scanner } from '../../io/scanner.js';
import type { XmlElement } from '../../io/xml-element.js';

const NO_INDEX = 0xffffffff;

/** V8 compiles a loop far better if it is called many times. */
const AT_A_TIME = 512;

export type Floats = Float64Array | Float32Array;

/** The numbers in an element's text. A NaN or an infinity is read as NaN. */
export function readFloats<T extends Floats>(element: XmlElement, Type: ArrayType<T>): T {
  const scanner = element.scanText();
  const most = roomIn(scanner);
  const declared = element.number('count') ?? 0;
  let numbers = allocate(Type, declared > 0 && declared < most ? Math.ceil(declared) : most);
  let count = 0;
  while (scanner.skipWhitespace() >= 0) {
    if (count === numbers.length) numbers = enlarge(Type, numbers, most);
    const read = scanner.fields(numbers, count, Math.min(numbers.length - count, AT_A_TIME));
    count += read;
    if (read > 0) continue;
    if (!scanner.skipNonFinite()) throw wrongWord(element, scanner, 'a number');
    numbers[count++] = NaN;
  }
  return count === numbers.length ? numbers : (numbers.subarray(0, count) as T);
}

/** Those of a short list that are finite. */
export function readFinite(element: XmlElement | undefined): number[] {
  return element ? [...readFloats(element, Float64Array)].filter(Number.isFinite) : [];
}

/** Exactly `count` finite numbers. */
export function readTuple(element: XmlElement, count: number): number[] {
  const numbers = readFinite(element);
  if (numbers.length === count) return numbers;
  throw element.fault(
    `<${element.name}> needs ${count} finite numbers, but holds ${numbers.length}`,
  );
}

/**
 * Whole numbers. A negative one becomes huge, and so is out of range everywhere. `expected` is how
 * many the file says that there are.
 */
export function readIndices(element: XmlElement | undefined, expected = 0): Uint32Array {
  if (!element) return new Uint32Array();
  const scanner = element.scanText();
  const most = roomIn(scanner);
  let indices = allocate(Uint32Array, expected > 0 && expected < most ? expected : most);
  let count = 0;
  while (scanner.skipWhitespace() >= 0) {
    if (count === indices.length) indices = enlarge(Uint32Array, indices, most);
    const read = scanner.plainIntegers(indices, count, Math.min(indices.length - count, AT_A_TIME));
    count += read;
    if (read > 0) continue;
    const start = scanner.position;
    const index = scanner.field();
    if (!Number.isInteger(index)) {
      scanner.position = start;
      throw wrongWord(element, scanner, 'an index');
    }
    indices[count++] = index >= 0 ? Math.min(index, NO_INDEX) : NO_INDEX;
  }
  return count === indices.length ? indices : indices.subarray(0, count);
}

/** The most numbers that the rest of a text could hold. */
function roomIn({ position, end }: Scanner): number {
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

function wrongWord(element: XmlElement, scanner: Scanner, wanted: string): MeshError {
  return element.fault(
    `expected ${wanted} in <${element.name}> but found ${quote(scanner.word())}`,
  );
}

/** With a decimal point or a decimal comma. */
export function parseNumber(text: string | undefined): number | undefined {
  const number = Number.parseFloat(text?.replace(',', '.') ?? '');
  return Number.isFinite(number) ? number : undefined;
}
