// Decodes the escapes in a STEP string (ISO 10303-21, clause 6.4.3).
import { TextDecoder } from 'node:util';

const ESCAPE =
  /''|\\\\|\\X2\\([\dA-F]*)\\X0\\|\\X4\\([\dA-F]*)\\X0\\|\\X\\([\dA-F]{2})|\\S\\(''|.)|\\P([A-I])\\/gi;

/** A backslash that begins no escape stays, since some exporters do not double those of a path. */
export function decodeString(text: string): string {
  let page = 'iso-8859-1';
  const decode = (found: string, ...groups: (string | undefined)[]): string => {
    const [narrow, wide, byte, shifted, part] = groups;
    // The pattern leaves the digits uncounted, since a repeated group overflows the stack on long text.
    if ((narrow?.length ?? 0) % 4 !== 0 || (wide?.length ?? 0) % 8 !== 0) return found;
    if (narrow !== undefined) return Buffer.from(narrow, 'hex').swap16().toString('utf16le');
    if (wide !== undefined) return wide.replace(/.{8}/g, toCharacter);
    if (byte) return toCharacter(byte);
    if (shifted) return decoderOf(page).decode(Uint8Array.of(shifted.charCodeAt(0) | 128));
    if (!part) return found[0];
    page = `iso-8859-${part.toUpperCase().charCodeAt(0) - 64}`;
    return '';
  };
  // A line break is not part of a string: exporters wrap long records anywhere.
  return text.replace(/[\r\n]/g, '').replace(ESCAPE, decode);
}

const decoders = new Map<string, TextDecoder>();

function decoderOf(page: string): TextDecoder {
  const decoder = decoders.get(page) ?? new TextDecoder(page);
  decoders.set(page, decoder);
  return decoder;
}

function toCharacter(hex: string): string {
  const code = Number.parseInt(hex, 16);
  return code <= 0x10ffff ? String.fromCodePoint(code) : '\uFFFD';
}
