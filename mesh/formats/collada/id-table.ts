import { mix, tableSize } from '../../geometry/vertices.js';
import type { XmlElement } from '../../io/xml-element.js';

const [HASH, AMPERSAND] = Buffer.from('#&');

/** After this many slots the table is left for the ordinary way, which no choice of ids can slow. */
const MOST_TRIES = 32;

/** Finds elements by the bytes of their ids, and so makes no string of an id or of a URL. */
export class IdTable {
  /** Each holds a place in `elements`, plus one. */
  private readonly slots: Uint32Array;
  /** Where each element's id starts and ends in the file. */
  private readonly spans: Uint32Array;
  /** False if an id is written with an entity, and so might have been spelt in another way. */
  private isUsable = true;

  /** `bytes` are those of the whole file, which was parsed as one piece. */
  constructor(
    private readonly bytes: Uint8Array,
    private readonly elements: XmlElement[],
  ) {
    this.slots = new Uint32Array(tableSize(elements.length * 2));
    this.spans = new Uint32Array(elements.length * 2);
    elements.forEach((element, i) => this.add(element, i));
  }

  /** The first element that `url="#id"` names. Undefined leaves it open whether there is one. */
  find(instance: XmlElement): XmlElement | undefined {
    const start = instance.valueOffset('url');
    if (start < 0 || !this.isUsable || this.bytes[start] !== HASH) return undefined;
    const slot = this.slotOf(start + 1, this.endOfValue(start));
    return slot < 0 || this.slots[slot] === 0 ? undefined : this.elements[this.slots[slot] - 1];
  }

  private add(element: XmlElement, place: number): void {
    const start = element.valueOffset('id');
    if (start < 0) return;
    const end = this.endOfValue(start);
    this.spans[place * 2] = start;
    this.spans[place * 2 + 1] = end;
    const slot = this.slotOf(start, end);
    if (slot >= 0) this.slots[slot] ||= place + 1;
  }

  private endOfValue(start: number): number {
    const { bytes } = this;
    let at = start;
    for (const mark = bytes[start - 1]; bytes[at] !== mark; at++)
      if (bytes[at] === AMPERSAND) this.isUsable = false;
    return at;
  }

  /** The slot that has this id, or else an empty one for it; -1 if neither is near. */
  private slotOf(start: number, end: number): number {
    const { bytes, slots, spans } = this;
    let hash = 0;
    for (let at = start; at < end; at++) hash = (Math.imul(hash, 33) + bytes[at]) | 0;
    hash = mix(0, hash);
    for (let tries = 0; tries < MOST_TRIES; tries++) {
      const slot = (hash + tries) & (slots.length - 1);
      if (slots[slot] === 0) return slot;
      let other = spans[slots[slot] * 2 - 2];
      if (spans[slots[slot] * 2 - 1] - other !== end - start) continue;
      let at = start;
      while (at < end && bytes[at] === bytes[other++]) at++;
      if (at === end) return slot;
    }
    return -1;
  }
}
