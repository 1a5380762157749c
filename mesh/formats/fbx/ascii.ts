import { checkLimit, type Limits } from '../../checks/limits.js';
import { quote } from '../../errors.js';
import { Growable } from '../../io/growable.js';
import { Scanner } from '../../io/scanner.js';
import { asBuffer, decodeText, toTextBytes } from '../../io/text.js';
import { FbxRecord, type LazyArray, narrowId, type Value } from './record.js';

const [QUOTE, STAR, COMMA, COLON, SEMICOLON, OPEN, CLOSE] = Buffer.from('"*,:;{}');
const END = -1;

/** Holds 1 for each byte that ends a name or an unquoted word. */
const isDelimiter = new Uint8Array(256).fill(1, 0, 33);
for (const byte of [QUOTE, COMMA, COLON, SEMICOLON, OPEN, CLOSE]) isDelimiter[byte] = 1;

export function parseAscii(
  source: Uint8Array,
  limits: Limits,
): { root: FbxRecord; version?: number } {
  const parser = new AsciiParser(toTextBytes(source), limits);
  const root = new FbxRecord('', 0, parser.placeOf);
  parser.readChildren(root, 0);
  const version = root.child('FBXHeaderExtension')?.child('FBXVersion')?.values[0];
  return { root, version: typeof version === 'number' ? version : undefined };
}

class AsciiParser {
  private readonly scanner: Scanner;
  private readonly bytes: Buffer;

  constructor(
    bytes: Uint8Array,
    private readonly limits: Limits,
  ) {
    this.bytes = asBuffer(bytes);
    this.scanner = this.scannerAt(0, bytes.length);
  }

  readonly placeOf = (offset: number): string => `line ${this.scannerAt(offset, offset).line()}`;

  readChildren(parent: FbxRecord, depth: number): void {
    const { scanner } = this;
    checkLimit(this.limits, 'depth', depth, 'The FBX file');
    for (;;) {
      const next = skipSpace(scanner);
      // Some editors end a file with Ctrl-Z, which counts as space.
      if (next === END && depth === 0) return;
      if (next === END) throw scanner.fault(`the file ends inside ${quote(parent.name)}`);
      if (next === CLOSE && depth > 0) {
        scanner.position++;
        return;
      }
      const start = scanner.position;
      const name = this.name();
      if (name === undefined) throw scanner.expected('a name and a colon');
      const record = new FbxRecord(name, start, this.placeOf);
      parent.children.push(record);
      this.readValues(record);
      if (skipSpace(scanner) === OPEN) {
        scanner.position++;
        this.readChildren(record, depth + 1);
      }
    }
  }

  /** Values may run over several lines, and end where the next name or a brace comes. */
  private readValues(record: FbxRecord): void {
    const { scanner } = this;
    for (;;) {
      const next = skipSpace(scanner);
      if (next === END || next === OPEN || next === CLOSE) return;
      if (next === COMMA) scanner.position++;
      else if (next === QUOTE) record.values.push(this.quoted(record.name === 'Content'));
      else if (next === STAR) record.values.push(this.array(record));
      else {
        const start = scanner.position;
        if (this.name() !== undefined) {
          scanner.position = start;
          return;
        }
        record.values.push(this.unquoted());
      }
    }
  }

  /** Reads the word before a colon. If there is none, the scanner stays where it is. */
  private name(): string | undefined {
    const { scanner } = this;
    const start = scanner.position;
    const end = (scanner.position = wordEnd(scanner));
    if (end > start && scanner.skipBlanks() === COLON) {
      scanner.position++;
      return this.bytes.toString('latin1', start, end);
    }
    scanner.position = start;
    return undefined;
  }

  /** Reads a number, or a word such as the `T` and `Y` that stand for true. */
  private unquoted(): Value {
    const { scanner } = this;
    const start = scanner.position;
    const end = wordEnd(scanner);
    if (end === start) throw scanner.expected('a value');
    const number = scanner.number();
    const whole = scanner.position === end;
    scanner.position = end;
    if (whole && Math.abs(number) <= Number.MAX_SAFE_INTEGER) return number;
    const word = decodeText(this.bytes.subarray(start, end));
    if (/^-?\d{1,20}$/.test(word)) return narrowId(BigInt(word));
    return whole ? number : word;
  }

  private quoted(isBase64: boolean): Value {
    const { scanner, bytes } = this;
    const start = scanner.position + 1;
    const end = bytes.indexOf(QUOTE, start);
    if (end < 0) throw scanner.fault('a string has no closing quote');
    scanner.position = end + 1;
    if (isBase64) return Buffer.from(bytes.toString('latin1', start, end), 'base64');
    return decodeText(bytes.subarray(start, end))
      .replaceAll('&quot;', '"')
      .replaceAll('&cr;', '\r')
      .replaceAll('&lf;', '\n');
  }

  /** Skips an array such as `*3 { a: 1,2,3 }`, and returns a function that parses it. */
  private array(record: FbxRecord): LazyArray {
    const { scanner } = this;
    scanner.position++;
    const count = scanner.integer();
    if (!(count >= 0) || skipSpace(scanner) !== OPEN) throw scanner.expected('"*count {"');
    scanner.position++;
    skipSpace(scanner);
    this.name();
    const start = scanner.position;
    const end = this.bytes.indexOf(CLOSE, start);
    if (end < 0) throw scanner.fault(`the file ends inside ${quote(record.name)}`);
    scanner.position = end + 1;
    return () => {
      const numbers = readNumbers(this.scannerAt(start, end), count);
      if (numbers.length >= count) return numbers;
      throw record.error(
        `the array ${quote(record.name)} declares ${count} numbers but holds ${numbers.length}`,
      );
    };
  }

  private scannerAt(start: number, end: number): Scanner {
    const scanner = new Scanner(this.bytes, 'FBX', start, end);
    scanner.decimalComma = false;
    return scanner;
  }
}

function readNumbers(scanner: Scanner, declared: number): Float64Array {
  const { bytes, end } = scanner;
  const numbers = new Growable(Float64Array, Math.min(declared, (end - scanner.position + 1) / 2));
  for (let next = skipSpace(scanner); next !== END; next = skipSpace(scanner)) {
    const start = scanner.position;
    let number = scanner.number();
    if (scanner.position === start || !isDelimiter[bytes[scanner.position]]) {
      scanner.position = start;
      scanner.end = wordEnd(scanner);
      if (!scanner.skipNonFinite()) throw scanner.expected('a number');
      scanner.end = end;
      number = NaN;
    }
    numbers.push(number);
    if (skipSpace(scanner) === COMMA) scanner.position++;
  }
  return numbers.finish();
}

/** Moves past white space and comments, and returns the next byte. */
function skipSpace(scanner: Scanner): number {
  for (;;) {
    const next = scanner.skipWhitespace();
    if (next !== SEMICOLON) return next;
    scanner.skipLine();
  }
}

function wordEnd({ bytes, position, end }: Scanner): number {
  let at = position;
  while (at < end && !isDelimiter[bytes[at]]) at++;
  return at;
}
