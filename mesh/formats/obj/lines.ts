import { JOINED_LINE, Scanner } from '../../io/scanner.js';
import { asBuffer, toTextBytes } from '../../io/text.js';

const BACKSLASH = 92;

/**
 * Returns a scanner over OBJ or MTL text in which a line that ends in a backslash runs on to the
 * next.
 */
export function scanLines(source: Uint8Array, format: string): Scanner {
  const text = asBuffer(toTextBytes(source));
  const scanner = new Scanner(text, format);
  let joined: Uint8Array | undefined;
  for (let at = text.indexOf(BACKSLASH); at >= 0; at = text.indexOf(BACKSLASH, at + 1)) {
    scanner.position = at + 1;
    const next = scanner.skipBlanks();
    if ((next !== 10 && next !== 13) || isComment(text, at)) continue;
    let end = scanner.position + (next === 13 && text[scanner.position + 1] === 10 ? 1 : 0);
    // Line ends that were converted twice leave a blank line, and no statement starts with a number.
    if (/[-\d]/.test(String.fromCharCode(scanner.skipWhitespace()))) end = scanner.position - 1;
    joined ??= new Uint8Array(text);
    joined[at] = 32;
    for (let i = at; i <= end; i++) {
      if (text[i] === 10 || text[i] === 13)
        joined[i] = text[i] === 13 && text[i + 1] === 10 ? 32 : JOINED_LINE;
    }
  }
  return new Scanner(joined ?? text, format);
}

/** A comment may end in a Windows folder's name, and must not swallow the next line. */
function isComment(text: Uint8Array, from: number): boolean {
  for (let at = from; at >= 0 && text[at] !== 10 && text[at] !== 13; at--) {
    if (text[at] === 35) return true;
  }
  return false;
}

/**
 * Reads the rest of the line without any comment. A `#` inside a name, as in `Material #25`, starts
 * none.
 */
export function readName(scanner: Scanner): string {
  const rest = scanner.restOfLine();
  return /[#\s]/.test(rest)
    ? rest
        .replace(/(^|\s)#(\s.*)?$/s, '')
        .replace(/\s+/g, ' ')
        .trim()
    : rest;
}
