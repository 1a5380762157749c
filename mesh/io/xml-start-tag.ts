// Lets a format read a long list of small elements, such as 3MF's vertices, while the document is
// being parsed. Those elements then take no room in the tree, and their bytes can be freed.
import type { MeshError } from '../errors.js';
import { Growable } from './growable.js';
import { Scanner } from './scanner.js';
import type { Chunk, XmlTree } from './xml-tree.js';

/** Is given the start tag of each child of an element. */
export interface ChildHandler {
  readChild(tag: StartTag): void;
}

/** Each attribute is recorded as its key, the start of its value and the end of its value. */
const FIELDS = 3;

/** Adds a byte of an attribute's name to its key. Names of up to three bytes have unique keys. */
export function extendKey(key: number, byte: number): number {
  return key < 1 << 16 ? (key << 8) | byte : 1 << 24;
}

export function keyOf(name: string): number {
  return Buffer.from(name).reduce(extendKey, 0);
}

/** The tag that the parser has just read. The parser reuses this object for the next tag. */
export class StartTag {
  /** The element's name, without its prefix. */
  name = '';
  /** The `offset` of the parent element. */
  parentOffset = 0;
  /** The position of the tag in `chunk`. */
  position = 0;
  chunk!: Chunk;
  private readonly attributes = new Growable(Uint32Array);

  constructor(private readonly tree: XmlTree) {}

  clear(): void {
    this.attributes.length = 0;
  }

  addAttribute(key: number, start: number, end: number): void {
    const at = this.attributes.claim(FIELDS);
    const { data } = this.attributes;
    data[at] = key;
    data[at + 1] = start;
    data[at + 2] = end;
  }

  /**
   * Stores the number in the attribute `keys[i]` in `target[i]`, or NaN if that attribute is absent
   * or empty. Returns the `i` of an attribute that holds something else, or -1 if none does.
   */
  readNumbers(keys: number[], target: Float64Array): number {
    const { data, length } = this.attributes;
    const { scanner } = this.chunk;
    for (let i = 0; i < keys.length; i++) target[i] = NaN;
    for (let at = length - FIELDS; at >= 0; at -= FIELDS) {
      let i = 0;
      while (i < keys.length && keys[i] !== data[at]) i++;
      if (i === keys.length) continue;
      scanner.position = data[at + 1];
      scanner.end = data[at + 2];
      target[i] = scanner.number();
      if (scanner.position === scanner.end) continue;
      // The number may be padded with spaces, or written with character references.
      const decoded = new Scanner(Buffer.from(this.text(keys[i])), scanner.format);
      target[i] = decoded.number();
      if (decoded.position < decoded.end) return i;
    }
    return -1;
  }

  /** Returns an attribute's trimmed value, which is empty if the attribute is absent. */
  text(key: number): string {
    const { data, length } = this.attributes;
    for (let at = 0; at < length; at += FIELDS) {
      if (data[at] === key)
        return this.tree.decode(this.chunk.buffer, data[at + 1], data[at + 2]).trim();
    }
    return '';
  }

  /** Makes an error that names the format and this tag's line. */
  fault(message: string): MeshError {
    return this.tree.faultAt(this.chunk.offset + this.position, message);
  }
}
