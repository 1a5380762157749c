// The interface through which the COLLADA and 3MF readers look at a parsed XML document.
import type { MeshError } from '../errors.js';
import type { Scanner } from './scanner.js';
import { APOSTROPHE, CLOSE, COLON, EQUALS, QUOTE, SLASH, ZERO } from './xml-syntax.js';
import { STEP, type XmlTree } from './xml-tree.js';

/** A view of one element. Each lookup makes a new view, so compare elements by `index`. */
export class XmlElement {
  constructor(
    private readonly tree: XmlTree,
    readonly index: number,
  ) {}

  /** The name, without its namespace prefix. */
  get name(): string {
    return this.tree.nameOf(this.index).local;
  }

  get namespace(): string | undefined {
    return this.namespaceOf(this.prefix);
  }

  /** The text before the first child. */
  get text(): string {
    return this.tree.textOf(this.index);
  }

  /** The prefix as it is written. Two different prefixes may stand for one namespace. */
  get prefix(): string {
    return this.tree.nameOf(this.index).prefix;
  }

  get children(): XmlElement[] {
    return this.all();
  }

  /** The position of the element's attributes in the document. */
  get offset(): number {
    return this.tree.offsetOf(this.index);
  }

  /** Returns a scanner over the text. The scanner is valid only until the next call. */
  scanText(): Scanner {
    return this.tree.scanText(this.index);
  }

  attribute(name: string): string | undefined {
    const { buffer, offset } = this.tree.chunkAt(this.tree.offsetOf(this.index));
    const start = findValue(buffer, this.tree.offsetOf(this.index) - offset, name);
    return start < 0 ? undefined : this.tree.decode(buffer, start, endOfValue(buffer, start));
  }

  /** Returns an attribute of another namespace, whatever prefix the file uses for it. */
  attributeIn(namespace: string, name: string): string | undefined {
    const { buffer, offset } = this.tree.chunkAt(this.tree.offsetOf(this.index));
    for (let at = this.tree.offsetOf(this.index) - offset; ;) {
      const start = findValue(buffer, at);
      if (start < 0) return undefined;
      let colon = at;
      while (colon < start && buffer[colon] !== COLON) colon++;
      if (colon < start && findValue(buffer, colon + 1, name) === start) {
        const prefix = buffer.toString('utf8', at, colon).trim();
        if (this.namespaceOf(prefix) === namespace)
          return this.tree.decode(buffer, start, endOfValue(buffer, start));
      }
      at = endOfValue(buffer, start) + 1;
    }
  }

  /** Parses an attribute as `Number` would. It is NaN if empty, and undefined if absent. */
  number(name: string): number | undefined {
    const { buffer, offset } = this.tree.chunkAt(this.tree.offsetOf(this.index));
    const start = findValue(buffer, this.tree.offsetOf(this.index) - offset, name);
    if (start < 0) return undefined;
    let at = start;
    let value = 0;
    for (; (buffer[at] - ZERO) >>> 0 < 10; at++) value = value * 10 + buffer[at] - ZERO;
    if (at > start && buffer[at] === buffer[start - 1]) return value;
    return Number(this.attribute(name)?.trim() || NaN);
  }

  /** Returns the first child called `name`, or that child's first child called `inner`. */
  child(name: string, inner?: string): XmlElement | undefined {
    const { tree, index } = this;
    for (let at = index + STEP, end = tree.endOf(index); at < end; at = tree.endOf(at)) {
      if (tree.nameOf(at).local !== name) continue;
      const found = new XmlElement(tree, at);
      return inner ? found.child(inner) : found;
    }
    return undefined;
  }

  /** Returns all the children, or only those called `name`. */
  all(name?: string): XmlElement[] {
    const { tree, index } = this;
    const found: XmlElement[] = [];
    for (let at = index + STEP, end = tree.endOf(index); at < end; at = tree.endOf(at)) {
      if (name === undefined || tree.nameOf(at).local === name)
        found.push(new XmlElement(tree, at));
    }
    return found;
  }

  descendant(name: string): XmlElement | undefined {
    return this.descendants(name, 1)[0];
  }

  descendants(name: string, limit = Infinity): XmlElement[] {
    const { tree, index } = this;
    const found: XmlElement[] = [];
    for (let at = index + STEP, end = tree.endOf(index); at < end; at += STEP) {
      if (tree.nameOf(at).local === name && found.push(new XmlElement(tree, at)) === limit) break;
    }
    return found;
  }

  /** Parses the text as a JSON object. */
  json(): Record<string, unknown> {
    try {
      return { ...(JSON.parse(this.text) as object) };
    } catch {
      throw this.error(`the text of <${this.name}> is not JSON`);
    }
  }

  /** Makes an error that names the format and this element's line. */
  error(message: string): MeshError {
    return this.tree.errorAt(this.tree.offsetOf(this.index), message);
  }

  private namespaceOf(prefix: string): string | undefined {
    const { tree, index } = this;
    const own = this.attribute(prefix ? `xmlns:${prefix}` : 'xmlns');
    if (own !== undefined || index === 0) return own;
    return new XmlElement(tree, tree.parentOf(index)).namespaceOf(prefix);
  }
}

/** Memoizes a function of the elements of one document. */
export function perElement<T>(compute: (element: XmlElement) => T): (element: XmlElement) => T {
  const known = new Map<number, T>();
  return (element) => {
    if (!known.has(element.index)) known.set(element.index, compute(element));
    return known.get(element.index) as T;
  };
}

/**
 * Returns where the value of the attribute `name` starts, or -1 if the tag has no such attribute.
 * Without a name, it finds the next attribute. The parser has checked that the tag is well formed.
 */
function findValue(bytes: Uint8Array, from: number, name = ''): number {
  for (let at = from; ; at = endOfValue(bytes, at) + 1) {
    while (bytes[at] <= 32) at++;
    if (bytes[at] === CLOSE || bytes[at] === SLASH) return -1;
    let same = 0;
    while (same < name.length && bytes[at + same] === name.charCodeAt(same)) same++;
    at += same;
    const matches = same === name.length && (same === 0 || bytes[at] === EQUALS || bytes[at] <= 32);
    while (bytes[at] !== QUOTE && bytes[at] !== APOSTROPHE) at++;
    at++;
    if (matches) return at;
  }
}

function endOfValue(bytes: Uint8Array, start: number): number {
  const mark = bytes[start - 1];
  let at = start;
  while (bytes[at] !== mark) at++;
  return at;
}
