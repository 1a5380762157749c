import { quote, type MeshError } from '../../errors.js';
import { Growable } from '../../io/growable.js';
import { allocate } from '../../io/pool.js';
import { Scanner } from '../../io/scanner.js';
import { asBuffer } from '../../io/text.js';
import type { XmlElement } from '../../io/xml-element.js';

/** The elements that hold nearly all of a file's bytes. */
const BULK = new Set(['float_array', 'int_array', 'p', 'h', 'vcount', 'v']);
const [OPEN, SLASH, AMPERSAND] = Buffer.from('</&');
const NO_INDEX = 0xffffffff;

/** V8 compiles a loop far better if it is called many times, and with one kind of array. */
const batch = new Float64Array(512);

export type Floats = Float64Array | Float32Array;

/** Reads the lists of numbers in a file, the long ones straight from its bytes. */
export class NumberLists {
  private readonly bulk = new Map<XmlElement, Uint8Array>();

  /** Notes where plain numbers lie, and steps over them. Those that markup breaks up stay text. */
  claim(element: XmlElement, scanner: Scanner): void {
    if (!BULK.has(element.name) || element.children.length > 0) return;
    const bytes = asBuffer(scanner.bytes);
    const end = bytes.indexOf(OPEN, scanner.position);
    if (end < 0 || bytes[end + 1] !== SLASH) return;
    const content = bytes.subarray(scanner.position, end);
    if (content.includes(AMPERSAND)) return;
    this.bulk.set(element, content);
    scanner.position = end;
  }

  /** A NaN or an infinity is read as NaN. */
  floats<T extends Floats>(element: XmlElement, Type: new (length: number) => T): T {
    const scanner = this.scannerOf(element);
    const declared = Number(element.attribute('count'));
    const numbers = new Growable(
      Type,
      declared > 0 ? Math.min(declared, (scanner.end + 1) / 2) : 4,
    );
    while (scanner.skipWhitespace() >= 0) {
      const read = scanner.fields(batch, 0, batch.length);
      numbers.reserve(read);
      numbers.data.set(read < batch.length ? batch.subarray(0, read) : batch, numbers.length);
      numbers.length += read;
      if (read > 0) continue;
      if (!scanner.skipNonFinite()) throw wrongWord(element, scanner, 'a number');
      numbers.push(NaN);
    }
    return numbers.finish();
  }

  /** Those of a short list that are finite. */
  finite(element: XmlElement | undefined): number[] {
    return element ? [...this.floats(element, Float64Array)].filter(Number.isFinite) : [];
  }

  /** Exactly `count` finite numbers. */
  tuple(element: XmlElement, count: number): number[] {
    const numbers = this.finite(element);
    if (numbers.length === count) return numbers;
    throw element.fault(
      `<${element.name}> needs ${count} finite numbers, but holds ${numbers.length}`,
    );
  }

  /** Whole numbers. A negative one becomes huge, and so is out of range everywhere. */
  indices(element: XmlElement | undefined): Uint32Array {
    if (!element) return new Uint32Array();
    const scanner = this.scannerOf(element);
    const indices = allocate(Uint32Array, (scanner.end + 1) >>> 1);
    let count = 0;
    while (scanner.skipWhitespace() >= 0) {
      const read = scanner.plainIntegers(indices, count, batch.length);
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
    return indices.subarray(0, count);
  }

  private scannerOf(element: XmlElement): Scanner {
    return new Scanner(this.bulk.get(element) ?? Buffer.from(element.text), 'COLLADA');
  }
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
