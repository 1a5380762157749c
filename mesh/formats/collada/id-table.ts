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
    const end = this.endOfValue(start);
    let to = letters.claim(end - start);
    for (let at = start; at < end; at++)
      if ((letters.data[to++] = file[at]) === AMPERSAND) this.isUsable = false;
    this.starts.push(to);
    this.hashes.push(hashOf(file, start, end));
    this.values.push(value);
  }

  /** The first that `url="#id"` names. Undefined leaves it open whether there is one. */
  find(instance: XmlElement): Value | undefined {
    const { file } = this;
    const start = instance.valueOffset('url') + 1;
    if (start === 0 || !this.isUsable || file[start - 1] !== HASH) return undefined;
    const end = this.endOfValue(start - 1);
    const slots = (this.slots ??= this.fillSlots());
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
  private fillSlots(): Uint32Array {
    const slots = new Uint32Array(tableSize(this.values.length * 2));
    const mask = slots.length - 1;
    this.hashes.finish().forEach((hash, place) => {
      let tries = 0;
      while (tries < MOST_TRIES && slots[(hash + tries) & mask] !== 0) tries++;
      if (tries < MOST_TRIES) slots[(hash + tries) & mask] = place + 1;
    });
    return slots;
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
