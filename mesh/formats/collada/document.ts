// https://www.khronos.org/files/collada_spec_1_4.pdf and collada_spec_1_5.pdf
import { MeshError, quote } from '../../errors.js';
import { baseName } from '../../io/files.js';
import { Growable } from '../../io/growable.js';
import { Scanner } from '../../io/scanner.js';
import { asBuffer } from '../../io/text.js';
import { parseXml, type XmlElement } from '../../io/xml.js';
import type { ReadContext } from '../format.js';

/** The elements that hold nearly all of a file's bytes. */
const BULK = new Set(['float_array', 'int_array', 'p', 'h', 'vcount', 'v']);
const [OPEN, SLASH, AMPERSAND, COMMA] = Buffer.from('</&,');

/** A parsed file: finds elements by their ids, and reads the numbers in them. */
export class ColladaDocument {
  readonly root: XmlElement;
  /** Exporters reuse one id for a node, its geometry and its material, so the kind is in the key. */
  private readonly ids = new Map<string, XmlElement>();
  private readonly bulk = new Map<XmlElement, Uint8Array>();

  constructor(
    bytes: Uint8Array,
    readonly context: ReadContext,
  ) {
    this.root = parseXml(bytes, {
      ...context,
      format: 'COLLADA',
      readContent: (element, scanner) => this.keepBulk(element, scanner),
    });
    if (this.root.name !== 'COLLADA') {
      throw this.root.fault(`expected <COLLADA> but found ${quote(`<${this.root.name}>`)}`);
    }
    this.index(this.root);
  }

  /** The element of that kind which a URL such as `#wall`, or a bare id, names. */
  find(kind: string, url = ''): XmlElement | undefined {
    const hash = url.indexOf('#');
    const id = url.slice(hash + 1).trim();
    return (
      this.ids.get(`${kind} ${url}`) ??
      (this.otherFileOf(url) === undefined
        ? (this.ids.get(`${kind} ${id}`) ?? this.ids.get(`${kind} ${percentDecoded(id)}`))
        : undefined)
    );
  }

  /** The target of an `instance_*` element that would bring geometry. */
  instanceOf(
    kind: string,
    instance: XmlElement,
    url = instance.attribute('url') ?? '',
  ): XmlElement | undefined {
    const target = this.find(kind, url);
    if (target) return target;
    const file = this.otherFileOf(url);
    if (file !== undefined) {
      const { message } = instance.fault(
        `the ${kind} ${quote(url)} is in another document, ${quote(file)}; export them as one`,
      );
      throw new MeshError('UNSUPPORTED', message);
    }
    this.dangling.push(instance.fault(`the ${kind} ${quote(url)} is used but not defined`));
    return undefined;
  }

  /** A fault for each instance of something that the file does not hold. */
  readonly dangling: MeshError[] = [];

  /** Every element of a kind in that kind's libraries. */
  library(library: string, kind: string): XmlElement[] {
    return this.root.all(library).flatMap((it) => it.all(kind));
  }

  /** A NaN or an infinity is read as NaN. */
  floats(element: XmlElement): Float64Array {
    const scanner = this.scannerOf(element);
    const { bytes, end } = scanner;
    const declared = Number(element.attribute('count'));
    const most = (end + 1) / 2;
    const numbers = new Growable(Float64Array, declared > 0 ? Math.min(declared, most) : 4);
    while (scanner.skipWhitespace() >= 0) {
      const start = scanner.position;
      let number = scanner.number();
      if (number === number && bytes[scanner.position] === COMMA) scanner.position++;
      if (scanner.position < end && bytes[scanner.position] > 32) {
        scanner.position = start;
        if (!scanner.skipNonFinite()) throw wrongWord(element, scanner, 'a number');
        number = NaN;
      }
      numbers.push(number);
    }
    return numbers.finish();
  }

  /** Exactly `count` finite numbers. */
  tuple(element: XmlElement, count: number): number[] {
    const numbers = [...this.floats(element)];
    if (numbers.length === count && numbers.every(Number.isFinite)) return numbers;
    const found = numbers.length === count ? 'one is not finite' : `it holds ${numbers.length}`;
    throw element.fault(`<${element.name}> needs ${count} numbers, but ${found}`);
  }

  /** Whole numbers. A negative one becomes huge, and so is out of range everywhere. */
  indices(element: XmlElement | undefined): Uint32Array {
    if (!element) return new Uint32Array();
    const scanner = this.scannerOf(element);
    const { bytes, end } = scanner;
    const indices = new Uint32Array((end + 1) >>> 1);
    let count = 0;
    while (scanner.skipWhitespace() >= 0) {
      const start = scanner.position;
      const index = scanner.integer();
      if (scanner.position < end && bytes[scanner.position] > 32) {
        scanner.position = start;
        throw wrongWord(element, scanner, 'an index');
      }
      indices[count++] = index < 0 || index > 0xffffffff ? 0xffffffff : index;
    }
    return indices.subarray(0, count);
  }

  private scannerOf(element: XmlElement): Scanner {
    return new Scanner(this.bulk.get(element) ?? Buffer.from(element.text), 'COLLADA');
  }

  /** Notes where plain numbers lie. Any that a comment or an entity breaks up are left as text. */
  private keepBulk(element: XmlElement, scanner: Scanner): void {
    if (!BULK.has(element.name) || element.children.length > 0) return;
    const rest = asBuffer(scanner.bytes.subarray(scanner.position));
    const length = rest.indexOf(OPEN);
    if (length < 0 || rest[length + 1] !== SLASH) return;
    const content = rest.subarray(0, length);
    if (content.includes(AMPERSAND)) return;
    this.bulk.set(element, content);
    scanner.position += length;
  }

  private index(element: XmlElement): void {
    const id = element.attribute('id');
    const key = `${element.name} ${id}`;
    if (id !== undefined && !this.ids.has(key)) this.ids.set(key, element);
    for (const child of element.children) this.index(child);
  }

  private otherFileOf(url: string): string | undefined {
    const file = percentDecoded(url.slice(0, Math.max(url.indexOf('#'), 0)).trim());
    const own = baseName(file).toLowerCase() === baseName(this.context.name).toLowerCase();
    return own || !/\.\w+$/.test(file) ? undefined : file;
  }
}

function wrongWord(element: XmlElement, scanner: Scanner, wanted: string): MeshError {
  return element.fault(
    `expected ${wanted} in <${element.name}> but found ${quote(scanner.word())}`,
  );
}

function percentDecoded(text: string): string {
  try {
    return decodeURIComponent(text);
  } catch {
    return text;
  }
}

/** With a decimal point or a decimal comma. */
export function parseNumber(text: string | undefined): number | undefined {
  const number = Number.parseFloat(text?.replace(',', '.') ?? '');
  return Number.isFinite(number) ? number : undefined;
}
