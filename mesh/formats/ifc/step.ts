// Checks and normalises ISO 10303-21 (STEP), the text form of IFC, because web-ifc trusts its
// input.
import { isUtf8 } from 'node:buffer';
import { checkLimit, type Limits } from '../../checks/limits.js';
import { MeshError, quote } from '../../errors.js';
import { Growable } from '../../io/growable.js';
import { Scanner } from '../../io/scanner.js';
import { asBuffer, decodeText, toTextBytes } from '../../io/text.js';
import { describeAbsent, findDamage, type Links } from './damage.js';
import { endOfString } from './parse-record.js';
import { RecordIndex } from './record-index.js';

const SPACE = 32;
const HASH = 35;
const DOLLAR = 36;
const APOSTROPHE = 39;
const OPEN = 40;
const CLOSE = 41;
const STAR = 42;
const MINUS = 45;
const SLASH = 47;
const NINE = 57;
const SEMICOLON = 59;
const EQUALS = 61;
const E = 69;

/** Marks the bytes that need no attention once a statement has begun, which are most. */
const PLAIN = new Uint8Array(256);
for (const byte of Buffer.from(' $,.-_0123456789ABCDFGHIJKLMNOPQRSTUVWXYZ')) PLAIN[byte] = 1;

const MAX_ID = 2 ** 32 - 1;
/** From ten to this power on, a double cannot tell fractions apart. */
const HUGE_EXPONENT = 15;

/** Where the records lie in a file. */
interface Layout {
  /** Maps each record's id to its position among the records. */
  positions: RecordIndex;
  /** Holds the offset that follows each record's `=`. */
  starts: Uint32Array;
  /** Holds two offsets for each record: that of its `#`, and that which follows its `;`. */
  statements: Uint32Array;
  /** This is the offset that follows the last record. */
  endOfData: number;
}

export interface StepFile extends Layout {
  /** The file in UTF-8 and upper case, with `$` for `*`, and no comments or circular references. */
  bytes: Uint8Array;
  /** Describes the missing or circular record that this one depends on, if there is any. */
  damageOf: (id: number) => string | undefined;
  /** Describes the huge number that this record depends on, if there is any. It may be harmless. */
  hugeNumberOf: (id: number) => string | undefined;
}

export function prepareStep(source: Uint8Array, limits: Limits): StepFile {
  const scanner = new Scanner(copyAsUtf8(toTextBytes(source)), 'IFC');
  const links = scanRecords(scanner, limits);
  const damage = findDamage(links, scanner.bytes);
  const damageOf = (id: number): string | undefined => {
    const record = links.positions.get(id);
    return record === undefined ? describeAbsent(id) : damage.get(record);
  };
  const hugeNumberOf = (id: number): string | undefined =>
    links.hugeNumbers.get(links.positions.get(id) ?? -1);
  const { positions, starts, statements, endOfData } = links;
  return { bytes: scanner.bytes, positions, starts, statements, endOfData, damageOf, hugeNumberOf };
}

/** The standard requires escapes for all but ASCII, but many exporters write raw text. */
function copyAsUtf8(bytes: Uint8Array): Uint8Array {
  if (isUtf8(bytes)) return new Uint8Array(bytes);
  const pieces: Buffer[] = [];
  for (let at = 0; at < bytes.length;) {
    const end = bytes.indexOf(SEMICOLON, at + 4096) + 1 || bytes.length;
    pieces.push(Buffer.from(decodeText(bytes.subarray(at, end))));
    at = end;
  }
  return Buffer.concat(pieces);
}

/** Checks each statement's brackets and quotes, and tidies it in place. */
function scanRecords(scanner: Scanner, limits: Limits): Layout & Links {
  const { bytes } = scanner;
  const text = asBuffer(bytes);
  const hugeNumbers = new Map<number, string>();
  const [ids, firstReferences, references, offsets, starts, spans] = Array.from(
    { length: 6 },
    () => new Growable(Uint32Array),
  );
  const errorAt = (at: number, message: string): MeshError => {
    scanner.position = at;
    return scanner.fault(message);
  };
  let depth = 0;
  let statement = -1;
  let statements = 0;
  let defined = false;
  let current = 0;
  let endOfData = 0;

  for (let at = 0; at < bytes.length; at++) {
    const byte = bytes[at];
    if ((PLAIN[byte] === 1 && statement >= 0) || byte <= SPACE) continue;
    if (byte === SLASH && bytes[at + 1] === STAR) {
      const end = text.indexOf('*/', at + 2);
      if (end < 0) throw errorAt(at, 'a comment is not closed');
      for (; at < end + 2; at++) if (bytes[at] > SPACE) bytes[at] = SPACE;
      at--;
      continue;
    }
    if (statement < 0) statement = at;
    if (depth > 0 && (byte & ~32) === E && defined && isHugeExponent(text, at)) {
      hugeNumbers.set(
        firstReferences.length - 1,
        `#${current} holds a number too large to work with`,
      );
    }
    if (byte >= 97 && byte <= 122) bytes[at] -= 32;
    // Renga writes `*` where a value is merely absent.
    else if (byte === STAR) bytes[at] = DOLLAR;
    else if (byte === OPEN) checkLimit(limits, 'depth', ++depth, 'The IFC file');
    else if (byte === CLOSE && --depth < 0)
      throw errorAt(at, 'a bracket closes that was not opened');
    else if (byte === APOSTROPHE) {
      const end = endOfString(bytes, at);
      if (end < 0) throw errorAt(at, 'a string is not closed');
      at = end;
    } else if (byte === HASH) {
      scanner.position = at + 1;
      const id = scanner.integer();
      if (!(id >= 0 && id <= MAX_ID)) throw errorAt(at, `expected a record's number after "#"`);
      if (at === statement) {
        checkRecordCount(ids.length);
        ids.push((current = id));
        firstReferences.push(references.length);
      } else {
        references.push(id);
        offsets.push(at + 1);
      }
      at = scanner.position - 1;
    } else if (byte === EQUALS) {
      if (defined || depth > 0) throw errorAt(statement, 'a record runs into the next');
      defined = true;
      starts.push(at + 1);
    } else if (byte === SEMICOLON) {
      if (depth > 0) throw errorAt(at, 'a record ends with a bracket still open');
      if (defined !== (bytes[statement] === HASH)) throw errorAt(statement, 'expected "#number ="');
      if (defined) {
        spans.push(statement);
        spans.push((endOfData = at + 1));
      } else {
        const keyword = text.toString('latin1', statement, Math.min(at, statement + 200)).trim();
        if (statements === 0 && keyword !== 'ISO-10303-21') break;
        if (keyword === 'END-ISO-10303-21') {
          bytes.fill(SPACE, at + 1);
          firstReferences.push(references.length);
          return {
            positions: new RecordIndex(ids.finish()),
            starts: starts.finish(),
            statements: spans.finish(),
            endOfData,
            firstReferences: firstReferences.finish(),
            references: references.finish(),
            offsets: offsets.finish(),
            hugeNumbers,
          };
        }
      }
      statements++;
      statement = -1;
      defined = false;
    }
  }
  if (statements > 0) throw errorAt(bytes.length, 'the file ends before "END-ISO-10303-21;"');
  const start = text.toString('latin1', 0, 40).trim();
  throw errorAt(0, `expected "ISO-10303-21;" but found ${quote(start)}`);
}

function isHugeExponent(text: Buffer, at: number): boolean {
  // Most are an E in a word, or the small exponent of a rounding error.
  if (text[at - 1] > NINE || text[at + 1] === MINUS) return false;
  return Number.parseInt(text.toString('latin1', at + 1, at + 8), 10) >= HUGE_EXPONENT;
}

/** A `Map` of records holds at most 2²⁴, and web-ifc's memory would run out at about that size. */
function checkRecordCount(count: number): void {
  if (count < 2 ** 24) return;
  throw new MeshError(
    'LIMIT_EXCEEDED',
    'The IFC file has more records than the limit of 16,777,216.',
  );
}
