import { isUtf8 } from 'node:buffer';
import { SaxesParser, type SaxesTagNS } from 'saxes';
import type { MeshError } from '../errors.js';
import { checkLimit, type Limits } from '../limits.js';
import type { Warnings } from '../warnings.js';
import { Scanner } from './scanner.js';
import { asBuffer, decodeText, toTextBytes } from './text.js';

const CLOSE = 62;

export class XmlElement {
  readonly children: XmlElement[] = [];
  /** Without its prefix. */
  readonly name: string;
  readonly qualifiedName: string;
  readonly namespace: string;
  text = '';
  private readonly attributes: SaxesTagNS['attributes'];

  constructor(
    tag: SaxesTagNS,
    /** The whole document, and where in it this element's content starts. */
    private readonly document: Scanner,
    private readonly offset: number,
  ) {
    this.name = tag.local;
    this.qualifiedName = tag.name;
    this.namespace = tag.uri;
    this.attributes = tag.attributes;
  }

  attribute(name: string, namespace?: string): string | undefined {
    if (namespace === undefined) return this.attributes[name]?.value;
    return Object.values(this.attributes).find((it) => it.uri === namespace && it.local === name)
      ?.value;
  }

  /** The first child of that name, then the first of the next name within it, and so on. */
  child(...path: string[]): XmlElement | undefined {
    const found = this.children.find((child) => child.name === path[0]);
    return path.length > 1 ? found?.child(...path.slice(1)) : found;
  }

  all(name: string): XmlElement[] {
    return this.children.filter((child) => child.name === name);
  }

  /** The first element of that name at any depth below. */
  descendant(name: string): XmlElement | undefined {
    for (const child of this.children) {
      const found = child.name === name ? child : child.descendant(name);
      if (found) return found;
    }
    return undefined;
  }

  /** The text, which must be a JSON object. */
  json(): Record<string, unknown> {
    try {
      return { ...(JSON.parse(this.text) as object) };
    } catch {
      throw this.fault(`the text of <${this.name}> is not JSON`);
    }
  }

  /** An error that names the format and this element's line. */
  fault(message: string): MeshError {
    return new Scanner(this.document.bytes, this.document.format, this.offset).fault(message);
  }
}

export interface XmlOptions {
  /** Opens every error. */
  format: string;
  limits: Limits;
  warnings: Warnings;
  /**
   * Called between the tags inside each element. It may move the scanner over content that it reads
   * itself, which for millions of numbers is several times faster than a general parser.
   */
  readContent?: (element: XmlElement, scanner: Scanner) => void;
}

/** What exporters get wrong by pasting names unescaped, none of which leaves the tree in doubt. */
const HARMLESS = /^(disallowed character\.|unbound namespace|duplicate attr|undefined entity)/;
const BARE_AMPERSAND = /&(?!#?\w+;)/g;

/** Returns the root. No DTD is read, so no entity can expand or name a file. */
export function parseXml(source: Uint8Array, options: XmlOptions): XmlElement {
  const { format, limits, warnings, readContent } = options;
  const scanner = new Scanner(toTextBytes(source), format);
  const bytes = asBuffer(scanner.bytes);
  const decode = decoderOf(bytes);
  const parser = new SaxesParser({ xmlns: true, position: false });
  const open: XmlElement[] = [];
  let root: XmlElement | undefined;
  let betweenTags: boolean;

  parser.on('opentag', (tag) => {
    const element = new XmlElement(tag, scanner, scanner.position);
    open.at(-1)?.children.push(element);
    root ??= element;
    checkLimit(limits, 'depth', open.push(element), `The ${format} file`);
    betweenTags = true;
  });
  parser.on('closetag', () => {
    open.pop();
    betweenTags = true;
  });
  const addText = (text: string): void => {
    const element = open.at(-1);
    if (element?.children.length === 0) element.text += text;
  };
  parser.on('text', addText);
  parser.on('cdata', addText);
  parser.on('error', ({ message }) => {
    const fault = message.replace(/\.$/, '').slice(0, 160);
    if (!HARMLESS.test(message)) throw scanner.fault(`the XML is not well formed (${fault})`);
    warnings.add(
      'REPAIRED',
      `The ${format} file's XML has a fault that was passed over: ${fault}.`,
    );
  });

  scanner.skipWhitespace();
  while (scanner.position < bytes.length && !(root && open.length === 0)) {
    const start = scanner.position;
    scanner.position = bytes.indexOf(CLOSE, start) + 1 || bytes.length;
    if (scanner.position - start > LONGEST_TEXT) throw scanner.fault('a text is too long to read');
    const piece = decode(start, scanner.position);
    const literal = !piece.includes('&') || piece.includes('<![CDATA[');
    betweenTags = false;
    parser.write(literal ? piece : piece.replace(BARE_AMPERSAND, '&amp;'));
    if (betweenTags && open.length > 0) readContent?.(open[open.length - 1], scanner);
  }
  if (!root) throw scanner.fault('the file holds no XML element');
  if (open.length > 0) throw scanner.fault(`the file ends inside <${open[open.length - 1].name}>`);
  return root;
}

/** Safely short of the longest string. */
const LONGEST_TEXT = 2 ** 26;

/** Exporters declare UTF-8 and write their code page, and the reverse, so the bytes go first. */
function decoderOf(bytes: Buffer): (start: number, end: number) => string {
  if (isUtf8(bytes)) return (start, end) => bytes.toString('utf8', start, end);
  const declared = /encoding\s*=\s*["']([\w-]+)/.exec(bytes.toString('latin1', 0, 200))?.[1];
  let decode = decodeText;
  try {
    const decoder = new TextDecoder(declared);
    if (!/^(utf|windows-1252)/.test(decoder.encoding)) decode = (piece) => decoder.decode(piece);
  } catch {
    // An encoding that Node does not know garbles names at worst.
  }
  return (start, end) => decode(bytes.subarray(start, end));
}

export const XML_DECLARATION = '<?xml version="1.0" encoding="UTF-8"?>\n';

const ESCAPES: Record<string, string> = { '&': '&amp;', '<': '&lt;', '>': '&gt;', '"': '&quot;' };

/**
 * Safe as text or between double quotes. Characters that XML cannot hold become U+FFFD. Line ends
 * are left as they are, since lib3mf refuses numeric character references.
 */
export function escapeXml(text: string): string {
  return text
    .replace(/[^\t\n\r -\uD7FF\uE000-\uFFFD\u{10000}-\u{10FFFF}]/gu, '\uFFFD')
    .replace(/[&<>"]/g, (letter) => ESCAPES[letter]);
}
