import { isUtf8 } from 'node:buffer';
import { createRequire } from 'node:module';
import type * as Saxes from 'saxes';
import { malformed } from '../errors.js';
import { checkLimit, type Limits } from '../limits.js';
import type { Warnings } from '../warnings.js';
import { LineIndex } from './line-index.js';
import { Scanner } from './scanner.js';
import { asBuffer, decodeText, toTextBytes } from './text.js';
import { XmlElement, type FaultAt } from './xml-element.js';
import type { ZipEntry } from './zip.js';

/** `import` would first scan this CommonJS package for its exports, which takes longer than to run it. */
const { SaxesParser } = createRequire(import.meta.url)('saxes') as typeof Saxes;

const [OPEN, CLOSE] = Buffer.from('<>');
/** Safely short of the longest string. */
const LONGEST_TEXT = 2 ** 28;
/** What exporters get wrong by pasting names unescaped, none of which leaves the tree in doubt. */
const HARMLESS = /^(disallowed character\.|duplicate attr|undefined entity)/;
const BARE_AMPERSAND = /&(?!#?\w+;)/g;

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

/** Returns the root. No DTD is read, so no entity can expand or name a file. */
export function parseXml(source: Uint8Array, options: XmlOptions): XmlElement {
  const bytes = toTextBytes(source);
  const parser = new XmlParser(options, () => bytes);
  parser.write(bytes);
  return parser.finish();
}

/** Like `parseXml`, but parses each piece of a zipped file while the next is being inflated. */
export async function parseZippedXml(entry: ZipEntry, options: XmlOptions): Promise<XmlElement> {
  const parser = new XmlParser(options, () => entry.bytes);
  let waiting: Uint8Array[] | undefined;
  for await (const piece of entry.pieces()) {
    // A zero byte means UTF-16 or UTF-32, which must be converted as a whole.
    if (!waiting && piece.subarray(0, 4).includes(0)) return parseXml(entry.bytes, options);
    waiting ??= [];
    const [first, last] = [piece.indexOf(CLOSE) + 1, piece.lastIndexOf(CLOSE) + 1];
    if (first > 0) {
      parser.write(Buffer.concat([...waiting.splice(0), piece.subarray(0, first)]));
      parser.write(piece.subarray(first, last));
    }
    waiting.push(piece.subarray(last));
  }
  parser.write(Buffer.concat(waiting ?? []));
  return parser.finish();
}

/** Hands saxes one tag at a time, and so knows the byte at which each element lies. */
class XmlParser {
  private readonly saxes = new SaxesParser({ position: false });
  private readonly open: XmlElement[] = [];
  private readonly faultAt: FaultAt;
  private root?: XmlElement;
  private attributes: string[] = [];
  private betweenTags = true;
  private decodeLegacy = decodeText;
  /** How many bytes came before those being parsed, and how many up to the end of this tag. */
  private written = 0;
  private offset = 0;

  constructor(
    private readonly options: XmlOptions,
    /** Needed only to count lines for a message. */
    loadWhole: () => Uint8Array,
  ) {
    const { format, limits, warnings } = options;
    const { saxes, open } = this;
    const subject = `The ${format} file`;
    let lines: LineIndex | undefined;
    this.faultAt = (offset, message) =>
      malformed(format, `line ${(lines ??= new LineIndex(loadWhole())).lineAt(offset)}`, message);

    saxes.on('xmldecl', ({ encoding }) => (this.decodeLegacy = decoderOf(encoding)));
    saxes.on('attribute', ({ name, value }) => this.attributes.push(name, value));
    saxes.on('opentag', ({ name }) => {
      const parent = open.at(-1);
      const element = new XmlElement(
        name,
        this.attributes.slice(),
        parent,
        this.faultAt,
        this.offset,
      );
      this.attributes = [];
      parent?.children.push(element);
      this.root ??= element;
      checkLimit(limits, 'depth', open.push(element), subject);
      this.betweenTags = true;
    });
    saxes.on('closetag', () => {
      open.pop();
      this.betweenTags = true;
    });
    const addText = (text: string): void => {
      const element = open.at(-1);
      if (element?.children.length === 0) element.text += text;
    };
    saxes.on('text', addText);
    saxes.on('cdata', addText);
    saxes.on('error', ({ message }) => {
      const fault = message.replace(/\.$/, '').slice(0, 160);
      if (!HARMLESS.test(message))
        throw this.faultAt(this.offset, `the XML is not well formed (${fault})`);
      warnings.add('REPAIRED', `${subject} has a fault in its XML that was passed over: ${fault}.`);
    });
  }

  /** Each piece but the last must end with a `>`. */
  write(piece: Uint8Array): void {
    const { open, options } = this;
    const scanner = new Scanner(piece, options.format);
    const bytes = asBuffer(piece);
    // Exporters declare UTF-8 and write their code page, and the reverse, so the bytes go first.
    const isUnicode = isUtf8(bytes);
    while (scanner.position < bytes.length && !(this.root && open.length === 0)) {
      let start = scanner.position;
      if (this.betweenTags && scanner.skipWhitespace() === OPEN) start = scanner.position;
      const end = (scanner.position = bytes.indexOf(CLOSE, start) + 1 || bytes.length);
      this.offset = this.written + end;
      if (end - start > LONGEST_TEXT) throw this.faultAt(this.offset, 'a text is too long to read');
      const text = isUnicode
        ? bytes.toString('utf8', start, end)
        : this.decodeLegacy(bytes.subarray(start, end));
      const literal = !text.includes('&') || text.includes('<![CDATA[');
      this.betweenTags = false;
      this.saxes.write(literal ? text : text.replace(BARE_AMPERSAND, '&amp;'));
      if (this.betweenTags && open.length > 0)
        options.readContent?.(open[open.length - 1], scanner);
    }
    this.written += piece.length;
  }

  finish(): XmlElement {
    const unclosed = this.open.at(-1);
    if (unclosed) throw this.faultAt(this.written, `the file ends inside <${unclosed.name}>`);
    if (!this.root) throw this.faultAt(this.written, 'the file holds no XML element');
    return this.root;
  }
}

function decoderOf(encoding: string | undefined): (bytes: Uint8Array) => string {
  try {
    const decoder = new TextDecoder(encoding);
    if (!/^(utf|windows-1252)/.test(decoder.encoding)) return (bytes) => decoder.decode(bytes);
  } catch {
    // An encoding that Node does not know garbles names at worst.
  }
  return decodeText;
}
