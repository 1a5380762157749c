// Turns the bytes of a file into text. A model may be too large for one string, so parsers scan
// the bytes that `toTextBytes` gives, and call `decodeText` on the names that they find there.
import { isUtf8 } from 'node:buffer';
import { createRequire } from 'node:module';
import type * as Chardet from 'chardet';
import type Iconv from 'iconv-lite';
import { type Pieces, piecesOf } from './files.js';

// Each package loads on first use, since loading both takes a quarter of a small conversion's time.
const chardet = (): typeof Chardet => createRequire(import.meta.url)('chardet') as typeof Chardet;
const iconv = (): typeof Iconv => createRequire(import.meta.url)('iconv-lite') as typeof Iconv;

/** Gives a Buffer over the same memory, for its fast searching and decoding. */
export function asBuffer(bytes: Uint8Array): Buffer {
  return Buffer.from(bytes.buffer, bytes.byteOffset, bytes.byteLength);
}

export function viewOf(bytes: Uint8Array): DataView {
  return new DataView(bytes.buffer, bytes.byteOffset, bytes.byteLength);
}

/** Only the start of a file is judged, since a binary PLY is text no further than its header. */
const HEAD_BYTES = 32;
/** Without a byte-order mark, chardet gives this for two Latin letters in UTF-16. */
const LEAST_CONFIDENCE = 30;
const PIECE_BYTES = 1 << 18;

/**
 * Gives bytes that a scanner can read as ASCII: UTF-16 and UTF-32 become UTF-8, and a byte-order
 * mark is dropped. Any other encoding is left as it is.
 */
export function toTextBytes(bytes: Uint8Array): Uint8Array {
  if (!wideEncodingOf(bytes)) return withoutMark(bytes);
  const pieces = textPieces(piecesOf({ name: '', bytes }));
  return Buffer.concat(Array.from(pieces, (piece) => piece.bytes));
}

/**
 * Works like `toTextBytes`, a piece at a time. Each is valid until the next is asked for, and comes
 * with the share of the file that has been read.
 */
export function* textPieces(file: Pieces): Iterable<{ bytes: Uint8Array; share: number }> {
  const encoding = wideEncodingOf(file.read(0, HEAD_BYTES));
  const decoder = encoding && iconv().getDecoder(encoding);
  for (let at = 0; at < file.size; at += PIECE_BYTES) {
    const piece = file.read(at, PIECE_BYTES);
    const share = (at + piece.length) / file.size;
    if (decoder) yield { bytes: Buffer.from(decoder.write(asBuffer(piece))), share };
    else yield { bytes: at === 0 ? withoutMark(piece) : piece, share };
  }
}

function wideEncodingOf(bytes: Uint8Array): string | undefined {
  return chardet()
    .analyse(bytes.subarray(0, HEAD_BYTES))
    .find(({ name, confidence }) => /^UTF-(16|32)/.test(name) && confidence >= LEAST_CONFIDENCE)
    ?.name;
}

function withoutMark(bytes: Uint8Array): Uint8Array {
  let text = bytes;
  while (text[0] === 0xef && text[1] === 0xbb && text[2] === 0xbf) text = text.subarray(3);
  return text;
}

/** Reads the bytes as UTF-8 if they are valid as that, and otherwise as Windows-1252. */
export function decodeText(bytes: Uint8Array): string {
  const buffer = asBuffer(bytes);
  return isUtf8(buffer) ? buffer.toString() : iconv().decode(buffer, 'windows-1252');
}

/** Reads a whole file in any of these encodings. */
export function readText(bytes: Uint8Array): string {
  return decodeText(toTextBytes(bytes));
}
