import { JOINED_LINE, Scanner } from '../../io/scanner.js';
import { asBuffer, toTextBytes } from '../../io/text.js';

const BACKSLASH = 92;

/** A scanner over OBJ or MTL text in which a line that ends in a backslash runs on to the next. */
export function scanLines(source: Uint8Array, format: string): Scanner {
  const text = asBuffer(toTextBytes(source));
  const scanner = new Scanner(text, format);
  let joined: Uint8Array | undefined;
  for (let at = text.indexOf(BACKSLASH); at >= 0; at = text.indexOf(BACKSLASH, at + 1)) {
    scanner.position = at + 1;
    const next = scanner.skipBlanks();
    if ((next !== 10 && next !== 13) || isComment(text, at)) continue;
    const end = scanner.position + (next === 13 && text[scanner.position + 1] === 10 ? 1 : 0);
    joined ??= new Uint8Array(text);
    joined.fill(32, at, end)[end] = JOINED_LINE;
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

/** The rest of the line, less any comment. A `#` inside a name, as in `Material #25`, is not one. */
export function readName(scanner: Scanner): string {
  const rest = scanner.restOfLine();
  return /[#\s]/.test(rest)
    ? rest
        .replace(/(^|\s)#(\s.*)?$/s, '')
        .replace(/\s+/g, ' ')
        .trim()
    : rest;
}
