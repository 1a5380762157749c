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
  private readonly hashes = new Growable(Uint32Array);
  /** Each holds a place in `values`, plus one. Values get theirs when one is next asked for. */
  private slots = new Uint32Array(1);
  private slotted = 0;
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
    const end = this.endOfValue(start);
    let to = letters.claim(end - start);
    for (let at = start; at < end; at++)
      if ((letters.data[to++] = file[at]) === AMPERSAND) this.isUsable = false;
    this.starts.push(to);
    this.hashes.push(hashOf(file, start, end));
    this.values.push(value);
  }

  /** The first that the value `#id` at `offset` names. Undefined leaves it open whether there is one. */
  find(offset: number): Value | undefined {
    const { file } = this;
    if (offset < 0 || !this.isUsable || file[offset] !== HASH) return undefined;
    const start = offset + 1;
    const end = this.endOfValue(offset);
    if (this.slotted < this.values.length) this.fillSlots();
    const { slots } = this;
    const hash = hashOf(file, start, end);
    for (let tries = 0; tries < MOST_TRIES; tries++) {
      const place = slots[(hash + tries) & (slots.length - 1)] - 1;
      if (place < 0) break;
      if (this.hashes.data[place] === hash && this.isId(place, start, end))
        return this.values[place];
    }
    return undefined;
  }

  /** Of two with one id, the earlier gets the earlier slot. */
  private fillSlots(): void {
    const { length } = this.values;
    if (this.slots.length < length * 2) {
      this.slots = new Uint32Array(tableSize(length * 2));
      this.slotted = 0;
    }
    const { slots } = this;
    const mask = slots.length - 1;
    for (; this.slotted < length; this.slotted++) {
      const hash = this.hashes.data[this.slotted];
      let tries = 0;
      while (tries < MOST_TRIES && slots[(hash + tries) & mask] !== 0) tries++;
      if (tries < MOST_TRIES) slots[(hash + tries) & mask] = this.slotted + 1;
    }
  }

  private isId(place: number, start: number, end: number): boolean {
    const { file } = this;
    const letters = this.letters.data;
    const first = this.starts.data[place];
    if (this.starts.data[place + 1] - first !== end - start) return false;
    for (let i = 0; i < end - start; i++) if (file[start + i] !== letters[first + i]) return false;
    return true;
  }

  private endOfValue(start: number): number {
    const { file } = this;
    const mark = file[start - 1];
    let at = start;
    while (file[at] !== mark) at++;
    return at;
  }
}

function hashOf(bytes: Uint8Array, start: number, end: number): number {
  let hash = 0;
  for (let at = start; at < end; at++) hash = (Math.imul(hash, 33) + bytes[at]) | 0;
  return mix(0, hash) >>> 2;
}
