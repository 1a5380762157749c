import { Growable } from '../io/growable.js';
import { mix, tableSize } from './vertices.js';

/** Few enough points to stay in the processor's cache. */
export const BATCH_POINTS = 3 * 512;

/** Where a caller puts the x, y and z of each point for `weldBatch`. */
export const batch = new Float64Array(BATCH_POINTS * 3);
const batchWords = new Int32Array(batch.buffer);
const fresh = new Uint32Array(BATCH_POINTS);
const hashes = new Int32Array(BATCH_POINTS);
const firstEntries = new Int32Array(BATCH_POINTS);
const found = new Growable(Uint32Array, BATCH_POINTS);

/** Of the point whose three doubles start at word `at`. */
function hash(words: Int32Array, at: number): number {
  const x = mix(words[at], words[at + 1]);
  const y = mix(words[at + 2] ^ x, words[at + 3]);
  return mix(words[at + 4] ^ y, words[at + 5]);
}

/**
 * Hashes the points of `batch`, and fetches the entry at which the search for each starts. The table
 * is larger than the processor's cache, and in a loop of their own the waits for it overlap.
 */
function lookAhead(table: Int32Array, count: number): void {
  const mask = table.length - 1;
  // Adding 0 turns -0 into 0, so that the two hash alike.
  for (let i = 0; i < count * 3; i++) batch[i] += 0;
  for (let point = 0; point < count; point++) hashes[point] = hash(batchWords, point * 6);
  for (let point = 0; point < count; point++) firstEntries[point] = table[hashes[point] & mask];
}

/** Gives equal points one index as they arrive, so that loose triangles are never held in memory. */
export class PointWelder {
  readonly positions: Growable<Float64Array>;
  /**
   * Open addressing. An entry's low bits, as many as a slot's number has, are a point's index plus
   * one. The rest are those of its hash, which tell most other points apart without fetching it.
   */
  private table: Int32Array;

  constructor(expectedPoints: number) {
    this.positions = new Growable(Float64Array, expectedPoints * 3);
    this.table = new Int32Array(tableSize(expectedPoints * 1.2));
  }

  indexOf(x: number, y: number, z: number): number {
    batch[0] = x;
    batch[1] = y;
    batch[2] = z;
    found.length = 0;
    this.weldBatch(1, found);
    return found.data[0];
  }

  /**
   * The welded index at each corner. `numbers` keeps that of each source point, plus one, and `put`
   * is asked to put a point that has none yet into `batch`, at `at`.
   */
  weldCorners(
    indices: Uint32Array,
    numbers: Uint32Array,
    put: (point: number, at: number) => void,
  ): Uint32Array {
    const welded = new Uint32Array(indices.length);
    for (let start = 0; start < indices.length; start += BATCH_POINTS) {
      const end = Math.min(start + BATCH_POINTS, indices.length);
      let count = 0;
      for (let corner = start; corner < end; corner++) {
        const point = indices[corner];
        if (numbers[point] !== 0) continue;
        numbers[point] = 1;
        fresh[count] = point;
        put(point, count++ * 3);
      }
      found.length = 0;
      this.weldBatch(count, found);
      for (let i = 0; i < count; i++) numbers[fresh[i]] = found.data[i] + 1;
      for (let corner = start; corner < end; corner++)
        welded[corner] = numbers[indices[corner]] - 1;
    }
    return welded;
  }

  /** Appends the index of each of the first `count` points of `batch`. */
  weldBatch(count: number, indices: Growable<Uint32Array>): void {
    const { positions } = this;
    while (positions.length / 3 + count > this.table.length * 0.7) this.enlarge();
    positions.reserve(count * 3);
    indices.reserve(count);
    const { table } = this;
    const { data } = positions;
    const mask = table.length - 1;
    let length = positions.length;
    lookAhead(table, count);
    for (let point = 0; point < count; point++) {
      const x = batch[point * 3];
      const y = batch[point * 3 + 1];
      const z = batch[point * 3 + 2];
      const mark = hashes[point] & ~mask;
      let slot = hashes[point] & mask;
      // An earlier point of the batch may have filled a slot that was empty.
      let entry = firstEntries[point] || table[slot];
      for (; entry !== 0; entry = table[(slot = (slot + 1) & mask)]) {
        if ((entry & ~mask) !== mark) continue;
        const at = (entry & mask) * 3 - 3;
        if (data[at] === x && data[at + 1] === y && data[at + 2] === z) break;
      }
      if (entry === 0) {
        data[length++] = x;
        data[length++] = y;
        data[length++] = z;
        entry = table[slot] = mark | (length / 3);
      }
      indices.data[indices.length + point] = (entry & mask) - 1;
    }
    positions.length = length;
    indices.length += count;
  }

  private enlarge(): void {
    const words = new Int32Array(this.positions.data.buffer);
    const table = (this.table = new Int32Array(this.table.length * 4));
    const mask = table.length - 1;
    for (let point = 0; point < this.positions.length / 3; point++) {
      const code = hash(words, point * 6);
      let slot = code & mask;
      while (table[slot] !== 0) slot = (slot + 1) & mask;
      table[slot] = (code & ~mask) | (point + 1);
    }
  }
}
