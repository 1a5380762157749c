import { isUtf8 } from 'node:buffer';
import type { Warnings } from '../checks/warnings.js';
import { malformed, MeshError } from '../errors.js';
import { Growable } from './growable.js';
import { LineIndex } from './line-index.js';
import { Scanner } from './scanner.js';
import { asBuffer, decodeText } from './text.js';
import { unescapeXml } from './xml-text.js';

// The numbers that describe an element. Its index is that of the first; offsets are the document's.
const NAME = 0;
const PARENT = 1;
/** The index after its last descendant, which is that of its next sibling if it has one. */
const END = 2;
/** The offset after its name. */
const ATTRIBUTES = 3;
const TEXT_START = 4;
const TEXT_END = 5;
/** From an element to the next in the document, which is its first child if it has one. */
export const STEP = 6;

const MOST_ELEMENTS = 2 ** 26;
const MOST_COPIED_TAGS = 16;
const CR = 13;
const QUOTE = 34;
const AMPERSAND = 38;
const APOSTROPHE = 39;
const CLOSE = 62;

export interface XmlName {
  prefix: string;
  local: string;
  /** As the file spells the two together. */
  bytes: Uint8Array;
}

/** A stretch of the document that holds whole tags and texts. */
export interface Chunk {
  offset: number;
  buffer: Buffer;
  scanner: Scanner;
}

/**
 * The elements of a document in order, as a few numbers each. A scene may have millions, so names
 * are shared, and attributes and text stay in the file's bytes until they are asked for.
 */
export class XmlTree {
  readonly names: XmlName[] = [];
  /** For text that is not UTF-8. */
  decodeLegacy = decodeText;
  private readonly fields: Growable<Uint32Array>;
  private readonly chunks: Chunk[] = [];
  /** Text that is not one plain run of bytes. */
  private readonly texts = new Map<number, string>();
  private lines?: LineIndex;

  constructor(
    /** Opens every error. */
    readonly format: string,
    private readonly warnings: Warnings,
    size: number,
    /** Needed only to count lines for a message. */
    private readonly loadWhole: () => Uint8Array,
  ) {
    this.fields = new Growable(Uint32Array, Math.min(size / 48, 2 ** 22) * STEP);
  }

  /** The index that the next element will have. */
  get length(): number {
    return this.fields.length;
  }

  addChunk(bytes: Uint8Array, offset: number): Chunk {
    this.shrinkLastChunk();
    return this.keep(bytes, offset);
  }

  private keep(bytes: Uint8Array, offset: number): Chunk {
    const chunk = { offset, buffer: asBuffer(bytes), scanner: new Scanner(bytes, this.format) };
    this.chunks.push(chunk);
    return chunk;
  }

  /** A chunk that has no text and few of the tree's tags is let go, and copies of those are kept. */
  private shrinkLastChunk(): void {
    const chunk = this.chunks.at(-1);
    if (!chunk) return;
    const { data, length } = this.fields;
    const starts: number[] = [];
    for (let index = length - STEP; index >= 0; index -= STEP) {
      if (data[index + TEXT_END] > chunk.offset) return;
      if (data[index + ATTRIBUTES] < chunk.offset) break;
      if (starts.unshift(data[index + ATTRIBUTES] - chunk.offset) > MOST_COPIED_TAGS) return;
    }
    const { buffer, offset } = chunk;
    this.chunks.pop();
    for (const start of starts)
      this.keep(new Uint8Array(buffer.subarray(start, endOfTag(buffer, start))), offset + start);
  }

  open(name: number, parent: number, attributes: number): number {
    const { fields } = this;
    const index = fields.length;
    if (index === MOST_ELEMENTS * STEP) {
      const message = `The ${this.format} file has more elements than the limit of 67,108,864.`;
      throw new MeshError('LIMIT_EXCEEDED', message);
    }
    fields.reserve(STEP);
    const { data } = fields;
    data[index + NAME] = name;
    data[index + PARENT] = parent;
    data[index + ATTRIBUTES] = attributes;
    data[index + TEXT_START] = data[index + TEXT_END] = 0;
    fields.length += STEP;
    return index;
  }

  /** Whatever has been added since the element was opened lies inside it. */
  close(index: number): void {
    this.fields.data[index + END] = this.fields.length;
  }

  /** Removes the last element that was closed, and its descendants. */
  remove(index: number): void {
    if (this.texts.size > 0) for (let i = index; i < this.length; i += STEP) this.texts.delete(i);
    this.fields.length = index;
  }

  setPlainText(index: number, start: number, end: number): void {
    this.fields.data[index + TEXT_START] = start;
    this.fields.data[index + TEXT_END] = end;
  }

  appendText(index: number, text: string): void {
    this.texts.set(index, this.textOf(index) + text);
    this.setPlainText(index, 0, 0);
  }

  nameOf(index: number): XmlName {
    return this.names[this.fields.data[index + NAME]];
  }

  /** The root is its own. */
  parentOf(index: number): number {
    return this.fields.data[index + PARENT];
  }

  endOf(index: number): number {
    return this.fields.data[index + END];
  }

  /** The offset at which an element's attributes start. */
  offsetOf(index: number): number {
    return this.fields.data[index + ATTRIBUTES];
  }

  hasText(index: number): boolean {
    return this.fields.data[index + TEXT_END] > 0 || (this.texts.size > 0 && this.texts.has(index));
  }

  textOf(index: number): string {
    const [start, end] = [this.fields.data[index + TEXT_START], this.fields.data[index + TEXT_END]];
    if (end === 0) return this.texts.get(index) ?? '';
    const { buffer, offset } = this.chunkAt(start);
    return this.decode(buffer, start - offset, end - offset);
  }

  /** The result is good until the next call. */
  scanText(index: number): Scanner {
    const { data } = this.fields;
    if (data[index + TEXT_END] === 0)
      return new Scanner(Buffer.from(this.textOf(index)), this.format);
    const { scanner, offset } = this.chunkAt(data[index + TEXT_START]);
    scanner.position = data[index + TEXT_START] - offset;
    scanner.end = data[index + TEXT_END] - offset;
    return scanner;
  }

  chunkAt(offset: number): Chunk {
    const { chunks } = this;
    if (offset >= chunks[chunks.length - 1].offset) return chunks[chunks.length - 1];
    let low = 0;
    for (let high = chunks.length - 1; low < high;) {
      const middle = (low + high + 1) >> 1;
      if (chunks[middle].offset <= offset) low = middle;
      else high = middle - 1;
    }
    return chunks[low];
  }

  /** Text or a value as a string, with its line ends as XML has them and its entities replaced. */
  decode(buffer: Buffer, start: number, end: number, isLiteral = false): string {
    if (end - start > 2 ** 28) throw this.faultAt(start, 'a text is too long to read');
    if (isVerbatim(buffer, start, end)) return buffer.toString('latin1', start, end);

    // Exporters declare UTF-8 and write their code page, and the reverse, so the bytes go first.
    const bytes = buffer.subarray(start, end);
    const decoded = isUtf8(bytes) ? bytes.toString() : this.decodeLegacy(bytes);
    const text = decoded.replace(/\r\n?/g, '\n');
    return isLiteral ? text : unescapeXml(text, this.keepEntity);
  }

  faultAt(offset: number, message: string): MeshError {
    this.lines ??= new LineIndex(this.loadWhole());
    return malformed(this.format, `line ${this.lines.lineAt(offset)}`, message);
  }

  private readonly keepEntity = (): void =>
    this.warnings.add(
      'REPAIRED',
      `The ${this.format} file has an undefined XML entity, which is kept as it is written.`,
    );
}

/** Returns true for ASCII text that has no entity and no carriage return to replace. */
function isVerbatim(bytes: Uint8Array, start: number, end: number): boolean {
  for (let at = start; at < end; at++)
    if (bytes[at] > 127 || bytes[at] === AMPERSAND || bytes[at] === CR) return false;
  return true;
}

/** The position after a tag that the parser has found to be well formed. */
function endOfTag(bytes: Uint8Array, start: number): number {
  let at = start;
  for (; bytes[at] !== CLOSE; at++)
    if (bytes[at] === QUOTE || bytes[at] === APOSTROPHE) at = bytes.indexOf(bytes[at], at + 1);
  return at + 1;
}
