// https://www.khronos.org/files/collada_spec_1_4.pdf and collada_spec_1_5.pdf
import { MeshError, quote } from '../../errors.js';
import { baseName } from '../../io/files.js';
import type { XmlElement } from '../../io/xml-element.js';
import { parseXml } from '../../io/xml-parser.js';
import { memoize } from '../../scene/walk.js';
import type { ReadContext } from '../format.js';

/** A parsed COLLADA file, which finds elements by their ids. */
export class ColladaDocument {
  readonly root: XmlElement;
  /** Holds an error for each instance of something that the file does not define. */
  readonly dangling: MeshError[] = [];
  /** Exporters reuse one id for a node, its geometry and its material, so each kind has a table. */
  private readonly idsOf = memoize((kind: string) => {
    const ids = new Map<string | undefined, XmlElement>();
    for (const element of this.root.descendants(kind).reverse())
      ids.set(element.attribute('id'), element);
    return ids;
  });

  constructor(
    bytes: Uint8Array,
    readonly context: ReadContext,
  ) {
    this.root = parseXml(bytes, { ...context, format: 'COLLADA' });
    if (this.root.name !== 'COLLADA') {
      throw this.root.error(`expected <COLLADA> but found ${quote(`<${this.root.name}>`)}`);
    }
  }

  /** Finds the element of that kind which a URL such as `#wall`, or a bare id, names. */
  find(kind: string, url = ''): XmlElement | undefined {
    const ids = this.idsOf(kind);
    const exact = url[0] === '#' ? ids.get(url.slice(1)) : undefined;
    if (exact) return exact;
    if (ids.has(url) || this.otherFileOf(url) !== undefined) return ids.get(url);
    const id = url.slice(url.indexOf('#') + 1).trim();
    return ids.get(id) ?? ids.get(percentDecoded(id));
  }

  /**
   * Finds the target of an instance that brings geometry, and records it in `dangling` if it is
   * missing.
   */
  instanceOf(
    kind: string,
    instance: XmlElement,
    url = instance.attribute('url') ?? '',
  ): XmlElement | undefined {
    const target = this.find(kind, url);
    if (target) return target;
    const file = this.otherFileOf(url);
    if (file !== undefined) {
      const { message } = instance.error(
        `the ${kind} ${quote(url)} is in another document, ${quote(file)}; export them as one`,
      );
      throw new MeshError('UNSUPPORTED', message);
    }
    this.dangling.push(instance.error(`the ${kind} ${quote(url)} is used but not defined`));
    return undefined;
  }

  /** Lists the elements of one kind in all the libraries of that name. */
  library(library: string, kind: string): XmlElement[] {
    return this.root.all(library).flatMap((it) => it.all(kind));
  }

  private otherFileOf(url: string): string | undefined {
    if (url.startsWith('#')) return undefined;
    const file = percentDecoded(url.slice(0, Math.max(url.indexOf('#'), 0)).trim());
    const own = baseName(file).toLowerCase() === baseName(this.context.name).toLowerCase();
    return own || !/\.\w+$/.test(file) ? undefined : file;
  }
}

function percentDecoded(text: string): string {
  try {
    return decodeURIComponent(text);
  } catch {
    return text;
  }
}
