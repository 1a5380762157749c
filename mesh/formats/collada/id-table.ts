import { mix, tableSize } from '../../geometry/vertices.js';
import { Growable } from '../../io/growable.js';
import type { XmlElement } from '../../io/xml-element.js';

const [HASH, AMPERSAND] = Buffer.from('#&');

/** After this many slots the table gives up, so that no choice of ids can make it slow. */
const MOST_TRIES = 32;

/** Finds things by the bytes of their elements' ids, and so makes no string of an id or a URL. */
export class IdTable<Value> {
  private readonly values: Value[] = [];
  /** The ids, end to end, as they lie far apart in the file. */
  private readonly letters = new Growable(Uint8Array);
  private readonly starts = new Growable(Uint32Array);
  /** Each holds a place in `values`, plus one. They are filled when the first is asked for. */
  private slots?: Uint32Array;
  /** False if an id has an entity, as another could then be the same though spelt differently. */
  private isUsable = true;

  /** `file` is all of it, parsed as one piece. */
  constructor(private readonly file: Uint8Array) {
    this.starts.push(0);
  }

  add(element: XmlElement, value: Value): void {
    const { file, letters } = this;
    const start = element.valueOffset('id');
    if (start < 0) return;
    const length = this.endOfValue(start) - start;
    const first = letters.claim(length);
    for (let i = 0; i < length; i++)
      if ((letters.data[first + i] = file[start + i]) === AMPERSAND) this.isUsable = false;
    this.starts.push(letters.length);
    this.values.push(value);
  }

  /** The first that `url="#id"` names. Undefined leaves it open whether there is one. */
  find(instance: XmlElement): Value | undefined {
    const start = instance.valueOffset('url');
    if (start < 0 || !this.isUsable || this.file[start] !== HASH) return undefined;
    const slots = (this.slots ??= this.fillSlots());
    const slot = this.slotOf(slots, this.file, start + 1, this.endOfValue(start));
    return slot < 0 || slots[slot] === 0 ? undefined : this.values[slots[slot] - 1];
  }

  private fillSlots(): Uint32Array {
    const slots = new Uint32Array(tableSize(this.values.length * 2));
    const starts = this.starts.data;
    for (let i = 0; i < this.values.length; i++) {
      const slot = this.slotOf(slots, this.letters.data, starts[i], starts[i + 1]);
      if (slot >= 0) slots[slot] ||= i + 1;
    }
    return slots;
  }

  private endOfValue(start: number): number {
    const { file } = this;
    let at = start;
    while (file[at] !== file[start - 1]) at++;
    return at;
  }

  /** The slot that has this id, or else an empty one for it; -1 if neither is near. */
  private slotOf(slots: Uint32Array, bytes: Uint8Array, start: number, end: number): number {
    const letters = this.letters.data;
    const starts = this.starts.data;
    let hash = 0;
    for (let at = start; at < end; at++) hash = (Math.imul(hash, 33) + bytes[at]) | 0;
    hash = mix(0, hash);
    for (let tries = 0; tries < MOST_TRIES; tries++) {
      const slot = (hash + tries) & (slots.length - 1);
      if (slots[slot] === 0) return slot;
      let other = starts[slots[slot] - 1];
      if (starts[slots[slot]] - other !== end - start) continue;
      let at = start;
      while (at < end && bytes[at] === letters[other++]) at++;
      if (at === end) return slot;
    }
    return -1;
  }
}
