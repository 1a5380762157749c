import type { MeshError } from '../errors.js';

/** Makes the error for a fault at a byte of the document. */
export type FaultAt = (offset: number, message: string) => MeshError;

/** The namespace of each prefix in scope. The default one has the empty prefix. */
type Namespaces = ReadonlyMap<string, string>;

const NO_NAMESPACES: Namespaces = new Map();

export class XmlElement {
  /** Without its prefix. */
  readonly name: string;
  readonly children: XmlElement[] = [];
  /** What comes before the first child. */
  text = '';
  private readonly namespaces: Namespaces;

  constructor(
    private readonly qualifiedName: string,
    /** Names and values by turns. A file has millions of these, and a list is the smallest form. */
    private readonly attributes: string[],
    parent: XmlElement | undefined,
    private readonly faultAt: FaultAt,
    private readonly offset: number,
  ) {
    this.name = qualifiedName.slice(qualifiedName.indexOf(':') + 1);
    this.namespaces = parent?.namespaces ?? NO_NAMESPACES;
    for (let i = 0; i < attributes.length; i += 2) {
      if (attributes[i] !== 'xmlns' && !attributes[i].startsWith('xmlns:')) continue;
      this.namespaces = new Map(this.namespaces).set(attributes[i].slice(6), attributes[i + 1]);
    }
  }

  get namespace(): string | undefined {
    return this.namespaces.get(prefixOf(this.qualifiedName));
  }

  attribute(name: string, namespace?: string): string | undefined {
    const { attributes } = this;
    for (let i = 0; i < attributes.length; i += 2) {
      const found = attributes[i];
      const matches = namespace
        ? found.endsWith(`:${name}`) && this.namespaces.get(prefixOf(found)) === namespace
        : found === name;
      if (matches) return attributes[i + 1];
    }
    return undefined;
  }

  /** The first child of that name, or the first of the name `inner` within it. */
  child(name: string, inner?: string): XmlElement | undefined {
    const found = this.children.find((child) => child.name === name);
    return inner ? found?.child(inner) : found;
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
    return this.faultAt(this.offset, message);
  }
}

function prefixOf(qualifiedName: string): string {
  return qualifiedName.slice(0, Math.max(qualifiedName.indexOf(':'), 0));
}
