// Parses XML (https://www.w3.org/TR/xml/) from bytes, whole or in chunks. The XML libraries make a
// string and an object for every tag, which takes ten times as long on a large model.
import { checkLimit, type Limits } from '../checks/limits.js';
import type { Warnings } from '../checks/warnings.js';
import { type MeshError, quote } from '../errors.js';
import { decodeText, toTextBytes } from './text.js';
import { XmlElement } from './xml-element.js';
import type { RowReader } from './xml-rows.js';
import {
  AMPERSAND,
  APOSTROPHE,
  BANG,
  CLOSE,
  EQUALS,
  NAME_BYTES,
  OPEN,
  QUESTION,
  QUOTE,
  SLASH,
  startsWith,
} from './xml-syntax.js';
import { type Chunk, STEP, type XmlName, XmlTree } from './xml-tree.js';
import type { ZipEntry } from './zip.js';

/** A method returns this instead of a position when the chunk ends inside a tag or a text. */
const UNFINISHED = -1;
/** The longest tag, comment or text that may be carried over from one chunk to the next. */
const MAX_UNFINISHED_BYTES = 2 ** 26;
/** One search for `&` covers this many bytes, and so serves many short texts. */
const SEARCH_AHEAD = 2 ** 16;

export interface XmlOptions {
  /** The name of the format, with which every error message starts. */
  format: string;
  limits: Limits;
  warnings: Warnings;
  /** Maps the name of an element to the reader of the rows that it contains. */
  rowReaders?: Map<string, RowReader>;
}

/** Returns the root. No DTD is read, so no entity can expand or name a file. */
export function parseXml(source: Uint8Array, options: XmlOptions): XmlElement {
  const bytes = toTextBytes(source);
  const parser = new XmlParser(options, bytes.length, () => bytes);
  parser.write(bytes);
  return parser.finish();
}

/** Works like `parseXml`, but parses each chunk of a zip entry while the next is being inflated. */
export async function parseZippedXml(entry: ZipEntry, options: XmlOptions): Promise<XmlElement> {
  const parser = new XmlParser(options, entry.size, () => entry.bytes);
  let isFirst = true;
  for await (const chunk of entry.chunks()) {
    // A zero byte means UTF-16 or UTF-32, which must be converted as a whole.
    if (isFirst && chunk.subarray(0, 4).includes(0)) return parseXml(entry.bytes, options);
    // The end of the last chunk's unfinished tag is written separately, so that only that tag is
    // copied.
    const cut = chunk.indexOf(CLOSE) + 1;
    parser.write(chunk.subarray(0, cut));
    parser.write(chunk.subarray(cut));
    isFirst = false;
  }
  return parser.finish();
}

/**
 * The parser accepts the unescaped `&` and `<` that exporters paste into names, as long as the
 * structure is unambiguous.
 */
class XmlParser {
  private readonly tree: XmlTree;
  private readonly numbersOfNames = new Map<string, number>();
  /** Caches name numbers by a hash of the name's bytes. */
  private readonly recentNames = new Uint32Array(1024);
  private chunk!: Chunk;
  private bytes: Uint8Array = new Uint8Array();
  /** Parsing has reached this position in the chunk. */
  private position = 0;
  /** The chunk is known to have no `&` between the current text and this position. */
  private ampersand = 0;
  /** The index of the innermost open element. */
  private current = 0;
  private depth = 0;
  /** The reader of the innermost open element's rows, if it has any. */
  private rows: RowReader | undefined = undefined;

  constructor(
    private readonly options: XmlOptions,
    size: number,
    loadWhole: () => Uint8Array,
  ) {
    this.tree = new XmlTree(options.format, options.warnings, size, loadWhole);
    this.chunk = this.tree.addChunk(this.bytes, 0);
  }

  write(more: Uint8Array): void {
    if (more.length === 0 || this.isDone()) return;
    const rest = this.bytes.subarray(this.position);
    if (rest.length > MAX_UNFINISHED_BYTES) throw this.error(this.position, 'a text is too long');
    const joined = rest.length > 0 ? Buffer.concat([rest, more]) : more;
    this.chunk = this.tree.addChunk(joined, this.chunk.offset + this.position);
    const bytes = (this.bytes = this.chunk.scanner.bytes);
    this.position = 0;
    this.ampersand = -1;
    while (this.position < bytes.length && !this.isDone()) {
      const end = this.readNext(this.position);
      if (end === UNFINISHED) break;
      this.position = end;
    }
  }

  finish(): XmlElement {
    const { tree, bytes } = this;
    if (this.isDone()) return new XmlElement(tree, 0);
    if (this.depth === 0) throw this.error(bytes.length, 'the file holds no XML element');
    throw this.error(bytes.length, `the file ends inside <${tree.nameOf(this.current).local}>`);
  }

  /** Whatever follows the root is ignored. */
  private isDone(): boolean {
    return this.depth === 0 && this.tree.length > 0;
  }

  /** This method and the other `read…` methods return the position after what they read. */
  private readNext(start: number): number {
    const { bytes } = this;
    let at = start;
    while (at < bytes.length && bytes[at] <= 32) at++;
    if (at === bytes.length) return this.wantsText() ? UNFINISHED : at;
    if (bytes[at] !== OPEN || (at > start && this.wantsText() && this.tree.hasText(this.current)))
      return this.readText(start);
    if (at + 1 === bytes.length) return UNFINISHED;
    const second = bytes[at + 1];
    if (second === BANG || second === QUESTION) return this.readOther(at);
    return second === SLASH ? this.readEndTag(at + 2) : this.readStartTag(at + 1);
  }

  /** Only the text before an element's first child is kept. */
  private wantsText(): boolean {
    return this.depth > 0 && !this.rows && this.tree.length === this.current + STEP;
  }

  private readText(start: number): number {
    const { tree, current } = this;
    const { buffer, offset } = this.chunk;
    const end = buffer.indexOf(OPEN, start);
    if (!this.wantsText()) return end < 0 ? buffer.length : end;
    if (end < 0) return UNFINISHED;
    if (this.ampersand < end) {
      const ahead = buffer.subarray(start, end + SEARCH_AHEAD);
      const found = ahead.indexOf(AMPERSAND);
      this.ampersand = start + (found < 0 ? ahead.length : found);
    }
    if (this.ampersand < end || tree.hasText(current))
      tree.appendText(current, tree.decode(buffer, start, end));
    else tree.setPlainText(current, offset + start, offset + end);
    return end;
  }

  private readStartTag(start: number): number {
    const { bytes, tree, chunk } = this;
    const { length } = bytes;
    const name = this.findName(start);
    if (name === UNFINISHED) return UNFINISHED;
    const spelling = tree.names[name].bytes;
    const rows = this.readerOf(tree.names[name]);
    let nameEnd = start + spelling.length;
    if (rows) {
      // The reader may get through many rows. From here on, the tag is the last of them.
      nameEnd = rows.readRows(nameEnd, spelling, chunk, tree);
      this.position = nameEnd - spelling.length - 1;
    }
    let at = this.skipAttributes(nameEnd);
    if (at === UNFINISHED) return UNFINISHED;
    const isEmpty = bytes[at] === SLASH;
    if (isEmpty && ++at === length) return UNFINISHED;
    if (bytes[at] !== CLOSE) throw this.illFormed(at, 'a tag does not end in ">"');

    const { limits, format } = this.options;
    if (this.depth >= limits.depth)
      checkLimit(limits, 'depth', this.depth + 1, `The ${format} file`);
    rows?.endRow(chunk.offset + nameEnd, tree);
    if (rows && isEmpty) return at + 1;
    const index = tree.open(name, this.current, this.chunk.offset + nameEnd);
    if (isEmpty) tree.close(index);
    else {
      this.moveTo(index, this.depth + 1);
      this.rows?.startList(new XmlElement(tree, index));
    }
    return at + 1;
  }

  /** Only checks the attributes. `XmlElement` finds their values when they are asked for. */
  private skipAttributes(start: number): number {
    const { bytes } = this;
    const { length } = bytes;
    for (let at = start; ; at++) {
      while (at < length && bytes[at] <= 32) at++;
      if (at >= length) return UNFINISHED;
      if (NAME_BYTES[bytes[at]] === 0) return at;
      while (at < length && NAME_BYTES[bytes[at]] === 1) at++;
      while (at < length && bytes[at] <= 32) at++;
      const sign = at++;
      while (at < length && bytes[at] <= 32) at++;
      if (at >= length) return UNFINISHED;
      const mark = bytes[at++];
      if (bytes[sign] !== EQUALS || (mark !== QUOTE && mark !== APOSTROPHE))
        throw this.illFormed(sign, 'an attribute has no value in quotes');
      while (at < length && bytes[at] !== mark) at++;
    }
  }

  private readEndTag(start: number): number {
    const { bytes, tree, current } = this;
    if (this.depth === 0) throw this.illFormed(start, 'an element closes that was not opened');
    const name = tree.nameOf(current);
    let at = start + name.bytes.length;
    while (at < bytes.length && bytes[at] <= 32) at++;
    if (at >= bytes.length) return UNFINISHED;
    if (bytes[at] !== CLOSE || !startsWith(bytes, start, name.bytes))
      throw this.illFormed(start, `${quote(`<${name.local}>`)} is closed by another tag`);
    this.rows?.endList();
    tree.close(current);
    this.moveTo(tree.parentOf(current), this.depth - 1);
    if (this.depth > 0 && this.readerOf(name)) tree.remove(current);
    return at + 1;
  }

  /** Returns the reader for a child of the innermost open element, if that child is a row. */
  private readerOf({ local }: XmlName): RowReader | undefined {
    return this.rows?.kind.name === local ? this.rows : undefined;
  }

  private moveTo(element: number, depth: number): void {
    this.current = element;
    this.depth = depth;
    this.rows = this.options.rowReaders?.get(this.tree.nameOf(element).local);
  }

  /** Reads a comment, a CDATA section, a processing instruction or a declaration. */
  private readOther(start: number): number {
    const { tree } = this;
    const { buffer } = this.chunk;
    const after = (mark: string, from: number): number => {
      const found = buffer.indexOf(mark, from);
      return found < 0 ? UNFINISHED : found + mark.length;
    };
    const opening = buffer.toString('latin1', start, start + 200);
    if (opening.startsWith('<!--')) return after('-->', start + 4);
    if (opening.startsWith('<![CDATA[')) {
      const end = after(']]>', start);
      if (end !== UNFINISHED && this.wantsText())
        tree.appendText(this.current, tree.decode(buffer, start + 9, end - 3, true));
      return end;
    }
    const encoding = /^<\?xml[^>]*encoding\s*=\s*["']([\w.-]+)/i.exec(opening)?.[1];
    if (encoding) tree.decodeLegacy = decoderOf(encoding);
    // The declarations inside a DOCTYPE come one by one, and what is between them is stray text.
    for (let at = start + 2; at < buffer.length; at++) {
      if (buffer[at] === CLOSE) return at + 1;
      if (buffer[at] === OPEN) return at;
      if (buffer[start + 1] === BANG && (buffer[at] === QUOTE || buffer[at] === APOSTROPHE))
        if ((at = buffer.indexOf(buffer[at], at + 1)) < 0) break;
    }
    return UNFINISHED;
  }

  /** Returns the number, among the tree's `names`, of the name that begins at `start`. */
  private findName(start: number): number {
    const { bytes } = this;
    let end = start;
    let hash = 0;
    for (; end < bytes.length && NAME_BYTES[bytes[end]] === 1; end++)
      hash = (hash * 31 + bytes[end]) & 1023;
    if (end === start) throw this.illFormed(end, 'a "<" starts no tag');
    if (end === bytes.length) return UNFINISHED;
    const { names } = this.tree;
    const recent = this.recentNames[hash];
    const word = recent < names.length ? names[recent].bytes : undefined;
    if (word?.length === end - start && startsWith(bytes, start, word)) return recent;
    return (this.recentNames[hash] = this.lookUpName(bytes.slice(start, end)));
  }

  private lookUpName(bytes: Uint8Array): number {
    const text = Buffer.from(bytes.subarray(0, 1024)).toString('latin1');
    if (bytes.length > 1024) throw this.illFormed(this.position, `${quote(text)} is no name`);
    const known = this.numbersOfNames.get(text);
    if (known !== undefined) return known;
    const colon = text.indexOf(':');
    // V8 interns property keys, and compares interned strings by address alone.
    const [local] = Object.keys({ [text.slice(colon + 1)]: true });
    const name = { prefix: text.slice(0, Math.max(colon, 0)), local, bytes };
    this.numbersOfNames.set(text, this.tree.names.length);
    return this.tree.names.push(name) - 1;
  }

  private illFormed(at: number, how: string): MeshError {
    return this.error(at, `the XML is not well formed (${how})`);
  }

  private error(at: number, message: string): MeshError {
    return this.tree.errorAt(this.chunk.offset + at, message);
  }
}

function decoderOf(encoding: string): (bytes: Uint8Array) => string {
  try {
    const decoder = new TextDecoder(encoding);
    if (!/^(utf|windows-1252)/.test(decoder.encoding)) return (bytes) => decoder.decode(bytes);
  } catch {
    // An encoding that Node does not know garbles names at worst.
  }
  return decodeText;
}
