// https://paulbourke.net/dataformats/ply/
import { quote } from '../../errors.js';
import { Scanner } from '../../io/scanner.js';
import { toTextBytes } from '../../io/text.js';
import type { Reference } from '../format.js';

export interface NumberType {
  bytes: number;
  kind: 'signed' | 'unsigned' | 'float';
}

export const FLOAT: NumberType = { bytes: 4, kind: 'float' };

/** Each key lists the names of one type. */
const SPELLINGS: Record<string, NumberType> = {
  'char int8': { bytes: 1, kind: 'signed' },
  'uchar uint8': { bytes: 1, kind: 'unsigned' },
  'short int16': { bytes: 2, kind: 'signed' },
  'ushort uint16': { bytes: 2, kind: 'unsigned' },
  'int int32': { bytes: 4, kind: 'signed' },
  'uint uint32': { bytes: 4, kind: 'unsigned' },
  int64: { bytes: 8, kind: 'signed' },
  uint64: { bytes: 8, kind: 'unsigned' },
  'float float32': FLOAT,
  'double float64': { bytes: 8, kind: 'float' },
};
const TYPES = new Map(
  Object.entries(SPELLINGS).flatMap(([names, type]) =>
    names.split(' ').map((name) => [name, type] as const),
  ),
);

export interface Property {
  /** The name is in lower case. */
  name: string;
  type: NumberType;
  /** A list has this type for its length. */
  lengthType?: NumberType;
}

export interface Element {
  name: string;
  count: number;
  properties: Property[];
}

const ENCODINGS = ['ascii', 'binary_little_endian', 'binary_big_endian'] as const;

export interface Header {
  encoding: (typeof ENCODINGS)[number];
  elements: Element[];
  /** These paths come from MeshLab's `comment TextureFile`. */
  textures: string[];
}

/** Reads the header, and leaves the scanner at the first byte of the data. */
export function readHeader(scanner: Scanner): Header {
  const elements: Element[] = [];
  const textures: string[] = [];
  let encoding: Header['encoding'] | undefined;
  const word = (): string => scanner.word().toLowerCase();
  const type = (name: string): NumberType => {
    const found = TYPES.get(name);
    if (!found)
      throw scanner.fault(`expected a type such as float or uchar but found ${quote(name)}`);
    return found;
  };

  scanner.skipWhitespace();
  if (word() !== 'ply') throw scanner.fault('the file does not start with "ply"');
  scanner.skipLine();
  const { bytes } = scanner;
  const usesBareCr = bytes[scanner.position] === 13 && bytes[scanner.position + 1] !== 10;
  for (;;) {
    if (scanner.skipWhitespace() < 0) throw scanner.fault('the header has no "end_header"');
    const keyword = word();
    if (keyword === 'end_header') break;
    if (keyword === 'format') {
      const given = word();
      encoding = ENCODINGS.find((known) => known === given);
      if (!encoding)
        throw scanner.fault(`expected ${ENCODINGS.join(' or ')} but found ${quote(given)}`);
    } else if (keyword === 'element') {
      const name = word();
      const count = scanner.field();
      if (!Number.isInteger(count) || count < 0)
        throw scanner.fault(`the count of ${quote(name)} is not a whole number`);
      elements.push({ name, count, properties: [] });
    } else if (keyword === 'property') {
      const first = word();
      const shape =
        first === 'list' ? { lengthType: type(word()), type: type(word()) } : { type: type(first) };
      if (!elements.at(-1)?.properties.push({ ...shape, name: word() })) {
        throw scanner.fault('a property comes before any element');
      }
    } else if (keyword === 'comment' && word() === 'texturefile') {
      textures.push(scanner.restOfLine());
    }
    scanner.skipLine();
  }
  if (!encoding) throw scanner.fault('the header has no "format" line');

  // Exactly one line ending: binary data may itself begin with the byte of another.
  scanner.skipLine();
  const isCrLf =
    !usesBareCr && bytes[scanner.position] === 13 && bytes[scanner.position + 1] === 10;
  scanner.position = Math.min(scanner.position + (isCrLf ? 2 : 1), scanner.end);
  return { encoding, elements, textures };
}

export function listPlyReferences(bytes: Uint8Array): Reference[] {
  const { textures } = readHeader(new Scanner(toTextBytes(bytes), 'PLY'));
  return textures.map((path) => ({ paths: [path] }));
}
