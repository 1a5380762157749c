import type { Scanner } from './scanner.js';
import type { XmlElement } from './xml-element.js';
import type { Decode } from './xml-parser.js';

/** Children that were read one after another, and the index of the first element after them. */
interface Run<Child> {
  children: Child[];
  nextIndex: number;
}

/** Children that a `ContentReader` takes from the parser, and their places among those that it leaves. */
export abstract class PlainChildren<Child> {
  /** By the offset of the parent. */
  private readonly runs = new Map<number, Run<Child>[]>();

  /**
   * The child at the scanner, if it is plain. If not, the scanner may be left anywhere.
   * It may be made a part of `last`, the one just before it, which is then returned again.
   */
  protected abstract readChild(scanner: Scanner, decode: Decode, last?: Child): Child | undefined;

  readOn(parent: XmlElement, scanner: Scanner, decode: Decode): void {
    const children: Child[] = [];
    let start = scanner.position;
    for (let child, last; (child = this.readChild(scanner, decode, last)); last = child) {
      if (child !== last) children.push(child);
      start = scanner.position;
    }
    scanner.position = start;
    if (children.length === 0) return;
    const run = { children, nextIndex: parent.nextIndex };
    if (!this.runs.get(parent.offset)?.push(run)) this.runs.set(parent.offset, [run]);
  }

  /** Those of `parent` and its `elements`, in the order of the file. */
  among(parent: XmlElement, elements: XmlElement[]): (Child | XmlElement)[] {
    const runs = this.runs.get(parent.offset);
    if (!runs) return elements;
    if (runs.length === 1 && elements.length === 0) return runs[0].children;
    let all: (Child | XmlElement)[] = [];
    let next = 0;
    for (const { children, nextIndex } of runs) {
      while (next < elements.length && elements[next].index < nextIndex) all.push(elements[next++]);
      if (all.length === 0) all = children.slice();
      else children.forEach((child) => all.push(child));
    }
    return all.concat(elements.slice(next));
  }
}
