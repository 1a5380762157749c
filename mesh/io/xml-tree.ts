// The compact storage behind `XmlElement`. Only the parser writes to it.
import { isUtf8 } from 'node:buffer';
import type { Warnings } from '../checks/warnings.js';
import { malformed, MeshError } from '../errors.js';
import { Growable } from './growable.js';
import { LineIndex } from './line-index.js';
import { Scanner } from './scanner.js';
import { asBuffer, decodeText } from './text.js';
import { AMPERSAND, APOSTROPHE, CLOSE, QUOTE } from './xml-syntax.js';
import { unescapeXml } from './xml-text.js';

// Each element is stored as these fields. Its index is that of its first field, and offsets count
// from the start of the document.
const NAME = 0;
const PARENT = 1;
/** Holds the index after the last descendant, which is that of the next sibling if there is one. */
const END = 2;
/** Holds the offset just after the element's name. */
const ATTRIBUTES = 3;
const TEXT_START = 4;
const TEXT_END = 5;
/** The number of fields in an element, and so the step from one index to the next. */
export const STEP = 6;

const MAX_ELEMENTS = 2 ** 26;
const MAX_COPIED_TAGS = 16;
const CR = 13;

export interface XmlName {
  prefix: string;
  local: string;
  /** The prefix and the local name, as they are written in the file. */
  bytes: Uint8Array;
}

/** A part of the document. A tag or a text never spans two chunks. */
export interface Chunk {
  offset: number;
  buffer: Buffer;
  scanner: Scanner;
}

/**
 * Stores the elements of a document in order, as a few numbers each. A scene may have millions, so
 * names are shared, and attributes and text stay in the file's bytes until they are asked for.
 */
export class XmlTree {
  readonly names: XmlName[] = [];
  /** Decodes text that is not UTF-8. */
  decodeLegacy = decodeText;
  private readonly fields: Growable<Uint32Array>;
  private readonly chunks: Chunk[] = [];
  /** Holds each text that had to be decoded or joined, and so is not just a range of the file. */
  private readonly texts = new Map<number, string>();
  private lines?: LineIndex;

  constructor(
    /** The name of the format, with which every error message starts. */
    readonly format: string,
    private readonly warnings: Warnings,
    size: number,
    /** Is called only to count lines for an error message. */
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

  /**
   * Frees the last chunk if the tree needs no text from it and only a few tags, which are copied.
   */
  private shrinkLastChunk(): void {
    const chunk = this.chunks.at(-1);
    if (!chunk) return;
    const { data, length } = this.fields;
    const starts: number[] = [];
    for (let index = length - STEP; index >= 0; index -= STEP) {
      if (data[index + TEXT_END] > chunk.offset) return;
      if (data[index + ATTRIBUTES] < chunk.offset) break;
      if (starts.unshift(data[index + ATTRIBUTES] - chunk.offset) > MAX_COPIED_TAGS) return;
    }
    const { buffer, offset } = chunk;
    this.chunks.pop();
    for (const start of starts)
      this.keep(new Uint8Array(buffer.subarray(start, endOfTag(buffer, start))), offset + start);
  }

  open(name: number, parent: number, attributes: number): number {
    const { fields } = this;
    const index = fields.length;
    if (index === MAX_ELEMENTS * STEP) {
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

  /** The root is its own parent. */
  parentOf(index: number): number {
    return this.fields.data[index + PARENT];
  }

  endOf(index: number): number {
    return this.fields.data[index + END];
  }

  /** Returns the offset at which an element's attributes start. */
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

  /** The scanner is valid only until the next call. */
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

  /** Decodes a text or an attribute value, normalising its line ends and replacing its entities. */
  decode(buffer: Buffer, start: number, end: number, isLiteral = false): string {
    if (end - start > 2 ** 28) throw this.errorAt(start, 'a text is too long to read');
    if (isVerbatim(buffer, start, end)) return buffer.toString('latin1', start, end);

    // Exporters often declare the wrong encoding, so valid UTF-8 is always read as UTF-8.
    const bytes = buffer.subarray(start, end);
    const decoded = isUtf8(bytes) ? bytes.toString() : this.decodeLegacy(bytes);
    const text = decoded.replace(/\r\n?/g, '\n');
    return isLiteral ? text : unescapeXml(text, this.keepEntity);
  }

  errorAt(offset: number, message: string): MeshError {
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

/** Returns the position after a tag that the parser has found to be well formed. */
function endOfTag(bytes: Uint8Array, start: number): number {
  let at = start;
  for (; bytes[at] !== CLOSE; at++)
    if (bytes[at] === QUOTE || bytes[at] === APOSTROPHE) at = bytes.indexOf(bytes[at], at + 1);
  return at + 1;
}
