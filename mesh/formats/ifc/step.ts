// Checks and normalises ISO 10303-21 (STEP), the text form of IFC, because web-ifc trusts its
// input.
import { isUtf8 } from 'node:buffer';
import { checkLimit, type Limits } from '../../checks/limits.js';
import { MeshError, quote } from '../../errors.js';
import { Growable } from '../../io/growable.js';
import { Scanner } from '../../io/scanner.js';
import { asBuffer, decodeText, toTextBytes } from '../../io/text.js';
import { endOfString } from './parse-record.js';

const [
  SPACE,
  DOLLAR,
  HASH,
  APOSTROPHE,
  OPEN,
  CLOSE,
  STAR,
  SLASH,
  ZERO,
  SEMICOLON,
  EQUALS,
  E,
  MINUS,
] = Buffer.from(" $#'()*/0;=E-");
const MAX_ID = 2 ** 32 - 1;
/** From ten to this power on, a double cannot tell fractions apart. */
const HUGE_EXPONENT = 15;

/** Where the records lie in a file. */
interface Layout {
  /** Maps each record's id to its position among the records. */
  positions: Map<number, number>;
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

/**
 * The references between records. Those of record `i` run from `firstReferences[i]` to the next.
 */
interface Links extends Layout {
  firstReferences: Uint32Array;
  references: Uint32Array;
  /** Holds the position of each reference's digits in the file. */
  offsets: Uint32Array;
  /** Holds a description for each record that has a huge number. */
  hugeNumbers: Map<number, string>;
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
function scanRecords(scanner: Scanner, limits: Limits): Links {
  const { bytes } = scanner;
  const text = asBuffer(bytes);
  const positions = new Map<number, number>();
  const hugeNumbers = new Map<number, string>();
  const [firstReferences, references, offsets, starts, spans] = Array.from(
    { length: 5 },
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
    if (byte <= SPACE) continue;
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
      const end = endOfString(text, at);
      if (end < 0) throw errorAt(at, 'a string is not closed');
      at = end;
    } else if (byte === HASH) {
      scanner.position = at + 1;
      const id = scanner.integer();
      if (!(id >= 0 && id <= MAX_ID)) throw errorAt(at, `expected a record's number after "#"`);
      if (at === statement) {
        checkRecordCount(positions.size);
        positions.set((current = id), firstReferences.length);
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
            positions,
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
  if (text[at - 1] > ZERO + 9 || text[at + 1] === MINUS) return false;
  return Number.parseInt(text.toString('latin1', at + 1, at + 8), 10) >= HUGE_EXPONENT;
}

/** A `Map` holds at most 2²⁴ entries, and web-ifc's memory would run out at about the same size. */
function checkRecordCount(count: number): void {
  if (count < 2 ** 24) return;
  throw new MeshError(
    'LIMIT_EXCEEDED',
    'The IFC file has more records than the limit of 16,777,216.',
  );
}

const describeAbsent = (id: number): string => `#${id} is used but not defined`;

/**
 * Walks the references depth first, passing damage and huge numbers up to the records that depend
 * on them. A reference that closes a cycle is zeroed, or web-ifc would never return.
 */
function findDamage(links: Links, bytes: Uint8Array): Map<number, string> {
  const { positions, firstReferences, references, offsets, hugeNumbers } = links;
  const [NEW, OPENED, DONE] = [0, 1, 2];
  const states = new Uint8Array(firstReferences.length - 1);
  const next = firstReferences.slice();
  const damage = new Map<number, string>();

  for (let first = 0; first < states.length; first++) {
    const path = states[first] === NEW ? [first] : [];
    while (path.length > 0) {
      const record = path[path.length - 1];
      const reference = next[record];
      states[record] = OPENED;
      if (reference === firstReferences[record + 1]) {
        states[record] = DONE;
        path.pop();
        continue;
      }
      const target = positions.get(references[reference]);
      if (target !== undefined && states[target] === NEW) {
        path.push(target);
        continue;
      }
      next[record]++;
      const inherited = hugeNumbers.size > 0 && hugeNumbers.get(target ?? -1);
      if (inherited) hugeNumbers.set(record, inherited);
      if (target === undefined) {
        damage.set(record, describeAbsent(references[reference]));
      } else if (states[target] === OPENED) {
        damage.set(record, `#${references[reference]} is defined in terms of itself`);
        for (let at = offsets[reference]; (bytes[at] - ZERO) >>> 0 < 10; at++) bytes[at] = ZERO;
      } else if (damage.size > 0 && damage.has(target)) {
        damage.set(record, damage.get(target) ?? '');
      }
    }
  }
  return damage;
}
