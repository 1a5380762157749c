// Detects the format of a model from its content and its name.
import { extensionOf, type MeshFile, piecesOf } from '../io/files.js';
import { asBuffer, toTextBytes, viewOf } from '../io/text.js';
import { formats, isScanFormat, meshFormats, type MeshFormat } from './table.js';

const HEAD_BYTES = 16_384;

/** These are matched against the start of a file as text, with the most certain first. */
const signatures: [MeshFormat, RegExp][] = [
  ['GLB', /^glTF/],
  ['REX', /^REX1/],
  ['LAZ', /^LASF[^]{100}[\x80-\xff]/],
  ['LAS', /^LASF/],
  ['E57', /^ASTM-E57/],
  ['FBX', /^Kaydara FBX Binary|^\s*; FBX \d|^FBXHeaderExtension:/m],
  ['PLY', /^\s*ply\s+(format|comment|obj_info)\s/i],
  ['IFC', /^\s*ISO-10303-21[^]*FILE_SCHEMA[\s(]*'IFC/i],
  ['DAE', /^\s*<[^]*<(\w+:)?COLLADA[\s>]|^\s*<(\w+:)?COLLADA[\s>]/],
  ['GLTF', /^\s*\{[^]*"(asset|accessors|bufferViews|meshes)"\s*:/],
  ['STL', /^\s*solid\b[^]*\b(facet|endsolid)\b/i],
  ['OBJ', /^[ \t]*v([ \t]+[-+.,\d][-+.,\de]*){3}/im],
];

/**
 * Returns the format that the bytes show, or failing that the one that the extension claims. It is
 * undefined for anything else, including a zip that holds a model. `bytes` may be only the start
 * of a file of `size` bytes.
 */
export function detectFormat(
  bytes: Uint8Array,
  name = '',
  size = bytes.length,
): MeshFormat | undefined {
  if (isZip(bytes) && (anyFormatOfName(name) === 'USDZ' || startsWithLayer(bytes))) return 'USDZ';
  if (isZip(bytes))
    return formatOfName(name) === 'THREE_MF' || hasModelPart(bytes) ? 'THREE_MF' : undefined;
  if (hasBinaryStlLength(bytes, size)) return 'STL';
  // The bytes are also matched as they are, since a binary header can look like UTF-16.
  const head = bytes.subarray(0, HEAD_BYTES);
  const texts = [head, toTextBytes(head)].map((it) => asBuffer(it).toString('latin1'));
  const found = signatures.find(([, signature]) => texts.some((text) => signature.test(text)));
  return found?.[0] ?? formatOfName(name) ?? (hasLinesOfPoints(texts[1]) ? 'XYZ' : undefined);
}

/** Returns the format of a scan, which is told without loading the file. */
export function detectScan(file: MeshFile): MeshFormat | undefined {
  const pieces = piecesOf(file);
  const format = detectFormat(pieces.read(0, HEAD_BYTES), file.name, pieces.size);
  return pieces.size > 0 && isScanFormat(format) ? format : undefined;
}

/** Returns the format of a model that can be read, by its extension. */
export function formatOfName(name: string): MeshFormat | undefined {
  const format = anyFormatOfName(name);
  return format && formats[format].writeOnly ? undefined : format;
}

export function anyFormatOfName(name: string): MeshFormat | undefined {
  return meshFormats.find((format) => formats[format].extensions.includes(extensionOf(name)));
}

export function isZip(bytes: Uint8Array): boolean {
  return bytes[0] === 0x50 && bytes[1] === 0x4b && bytes[2] < 8 && bytes[3] === bytes[2] + 1;
}

/** Binary headers may also begin with "solid", so the byte count is the better clue. */
export function hasBinaryStlLength(bytes: Uint8Array, size = bytes.length): boolean {
  return bytes.length >= 84 && size === 84 + 50 * viewOf(bytes).getUint32(80, true);
}

/** The first file of a USDZ archive is a USD layer, stored at a multiple of 64 bytes. */
function startsWithLayer(bytes: Uint8Array): boolean {
  if (bytes.length < 30) return false;
  const [nameLength, extraLength] = [26, 28].map((at) => viewOf(bytes).getUint16(at, true));
  const name = asBuffer(bytes).toString('latin1', 30, 30 + nameLength);
  return /\.usd[ac]?$/i.test(name) && (30 + nameLength + extraLength) % 64 === 0;
}

/** Looks at the names in the archive's directory, which lies at its end. */
function hasModelPart(bytes: Uint8Array): boolean {
  const tail = asBuffer(bytes.subarray(-(1 << 18))).toString('latin1');
  const end = tail.lastIndexOf('PK\x05\x06');
  if (end < 0 || end + 16 > tail.length) return false;
  const size = Buffer.from(tail.slice(end + 12, end + 16), 'latin1').readUInt32LE();
  const directory = tail.slice(Math.max(end - size, 0), end);
  return directory.includes('_rels/.rels') && /\.model(?![a-z])|\.modelPK/i.test(directory);
}

/** Points are also saved as .txt, .csv and .asc. Nearly every line then has only numbers. */
function hasLinesOfPoints(text: string): boolean {
  const lines = text.split(/[\r\n]+/).filter((line) => line.trim());
  const points = lines.filter(
    (line) => /^[-+.,;\d\se]+$/i.test(line) && (line.match(/[\d.]+/g)?.length ?? 0) >= 3,
  );
  return points.length >= Math.max(lines.length * 0.75, 3);
}
