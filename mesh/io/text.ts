import { isUtf8 } from 'node:buffer';

/** The same memory, with Buffer's fast searching and decoding. */
export function asBuffer(bytes: Uint8Array): Buffer {
  return Buffer.from(bytes.buffer, bytes.byteOffset, bytes.byteLength);
}

export function viewOf(bytes: Uint8Array): DataView {
  return new DataView(bytes.buffer, bytes.byteOffset, bytes.byteLength);
}

/**
 * Text as bytes that a scanner can read as ASCII: with no byte-order mark, and UTF-16 or UTF-32
 * turned into UTF-8. A legacy code page is left as it is, for `decodeText` to meet in names.
 */
export function toTextBytes(bytes: Uint8Array): Uint8Array {
  const [a, b, c, d] = bytes;
  if (a === 0xef && b === 0xbb && c === 0xbf) return toTextBytes(bytes.subarray(3));
  if (bytes.length < 4) return bytes;
  const littleMark = a === 0xff && b === 0xfe;
  const bigMark = a === 0xfe && b === 0xff;
  if (littleMark && c === 0 && d === 0) return fromUtf32(bytes, true);
  if (a === 0 && b === 0 && c === 0xfe && d === 0xff) return fromUtf32(bytes, false);
  if (littleMark || (a > 0 && b === 0 && c > 0 && d === 0)) return fromUtf16(bytes, 'utf-16le');
  if (bigMark || (a === 0 && b > 0 && c === 0 && d > 0)) return fromUtf16(bytes, 'utf-16be');
  return bytes;
}

/** A big file does not fit in one string. */
const PIECE = 1 << 16;

function fromUtf16(bytes: Uint8Array, encoding: string): Uint8Array {
  const decoder = new TextDecoder(encoding);
  const pieces: Buffer[] = [];
  for (let at = 0; at < bytes.length; at += PIECE) {
    pieces.push(Buffer.from(decoder.decode(bytes.subarray(at, at + PIECE), { stream: true })));
  }
  return Buffer.concat(pieces);
}

function fromUtf32(bytes: Uint8Array, littleEndian: boolean): Uint8Array {
  const view = viewOf(bytes);
  const pieces: Buffer[] = [];
  for (let at = 4; at + 4 <= bytes.length;) {
    const points: number[] = [];
    for (const end = Math.min(at + PIECE, bytes.length); at + 4 <= end; at += 4) {
      const point = view.getUint32(at, littleEndian);
      points.push(point > 0x10ffff ? 0xfffd : point);
    }
    pieces.push(Buffer.from(String.fromCodePoint(...points)));
  }
  return Buffer.concat(pieces);
}

/** Windows-1252 from 0x80 to 0x9F, where it differs from Latin-1. Node's decoder misses this. */
const WINDOWS_1252 = '€\x81‚ƒ„…†‡ˆ‰Š‹Œ\x8dŽ\x8f\x90‘’“”•–—˜™š›œ\x9džŸ';

/** UTF-8 if it is valid as that, and otherwise Windows-1252. */
export function decodeText(bytes: Uint8Array): string {
  if (isUtf8(bytes)) return asBuffer(bytes).toString('utf8');
  return asBuffer(bytes)
    .toString('latin1')
    .replace(/[\x80-\x9f]/g, (letter) => WINDOWS_1252[letter.charCodeAt(0) - 0x80]);
}

/** A list of codes for each length. */
const SHORT_TEXTS = Array.from({ length: 65 }, (_, length) => Array.from({ length }, () => 0));

/** A short text in printable ASCII, made here at half the cost of a call into Node. Undefined for any other. */
export function shortAscii(bytes: Uint8Array, start: number, end: number): string | undefined {
  if (end - start >= SHORT_TEXTS.length) return undefined;
  const codes = SHORT_TEXTS[end - start];
  for (let at = start; at < end; at++) {
    const code = bytes[at];
    if (code < 32 || code > 126) return undefined;
    codes[at - start] = code;
  }
  return String.fromCharCode(...codes);
}
