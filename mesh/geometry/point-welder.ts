import { mix, tableSize } from './vertices.js';
import { Growable } from '../io/growable.js';

const floats = new Float32Array(3);
const bits = new Int32Array(floats.buffer);

function hash(x: number, y: number, z: number): number {
  // What rounding to 32 bits takes off tells apart survey coordinates. The sums turn -0 into 0.
  floats[0] = x + 0;
  floats[1] = y + 0;
  floats[2] = z + 0;
  const coarse = mix(mix(mix(0, bits[0]), bits[1]), bits[2]);
  floats[0] = x - floats[0] + (y - floats[1]) * 3.1 + (z - floats[2]) * 7.3 + 0;
  return mix(coarse, bits[0]);
}

/** Gives equal points one index as they arrive, so that loose triangles are never held in memory. */
export class PointWelder {
  readonly positions: Growable<Float64Array>;
  /** Open addressing; an entry is a point's index plus one. */
  private table: Uint32Array;

  constructor(expectedPoints: number) {
    this.positions = new Growable(Float64Array, expectedPoints * 3);
    this.table = new Uint32Array(tableSize(expectedPoints));
  }

  indexOf(x: number, y: number, z: number): number {
    const { table, positions } = this;
    const { data } = positions;
    const mask = table.length - 1;
    let slot = hash(x, y, z) & mask;
    for (let entry = table[slot]; entry !== 0; entry = table[(slot = (slot + 1) & mask)]) {
      const at = entry * 3 - 3;
      if (data[at] === x && data[at + 1] === y && data[at + 2] === z) return entry - 1;
    }
    positions.push(x);
    positions.push(y);
    positions.push(z);
    const count = (table[slot] = positions.length / 3);
    if (count * 3 > table.length * 2) this.enlarge();
    return count - 1;
  }

  private enlarge(): void {
    const { data, length } = this.positions;
    const table = (this.table = new Uint32Array(this.table.length * 4));
    const mask = table.length - 1;
    for (let at = 0; at < length; at += 3) {
      let slot = hash(data[at], data[at + 1], data[at + 2]) & mask;
      while (table[slot] !== 0) slot = (slot + 1) & mask;
      table[slot] = at / 3 + 1;
    }
  }
}
