import { Growable } from '../io/growable.js';
import { allocate } from '../io/pool.js';
import { mix, tableSize } from './vertices.js';

/**
 * Points are looked up this many at a time, which is few enough to stay in the processor's cache.
 */
const BATCH_POINTS = 1024;

/** A table starts with room for no more points than this, since most that arrive may be repeats. */
const MAX_INITIAL_POINTS = 800_000;

// Every welder shares this scratch space, which holds nothing from one call to the next.
const batch = new Float64Array(BATCH_POINTS * 3);
const batchWords = new Int32Array(batch.buffer);
const hashes = new Int32Array(BATCH_POINTS);
const firstEntries = new Int32Array(BATCH_POINTS);
const sourcePoints = new Uint32Array(BATCH_POINTS);
const found = new Uint32Array(BATCH_POINTS);

/** Hashes the point whose three doubles start at word `at`. */
function hash(words: Int32Array, at: number): number {
  const x = mix(words[at], words[at + 1]);
  const y = mix(words[at + 2] ^ x, words[at + 3]);
  return mix(words[at + 4] ^ y, words[at + 5]);
}

/** Copies points into `batch`. Adding 0 turns -0 into 0, so that the two hash alike. */
function fillBatch(
  values: Float64Array | Float32Array,
  size: number,
  first: number,
  count: number,
): void {
  for (let from = first * size, to = 0; to < count * 3; from += size, to += 3) {
    batch[to] = values[from] + 0;
    batch[to + 1] = values[from + 1] + 0;
    batch[to + 2] = size > 2 ? values[from + 2] + 0 : 0;
  }
}

/**
 * Hashes the points of `batch`, and fetches the entry at which the search for each starts. The table
 * is larger than the processor's cache, and in a loop of their own the waits for it overlap.
 */
function prefetch(table: Int32Array, count: number): void {
  const mask = table.length - 1;
  for (let point = 0; point < count; point++) hashes[point] = hash(batchWords, point * 6);
  for (let point = 0; point < count; point++) firstEntries[point] = table[hashes[point] & mask];
}

/**
 * Gives equal points one index. Indices count up from 0, in the order in which points first arrive.
 */
export class PointWelder {
  /** This holds the x, y and z of each distinct point so far. */
  readonly positions: Growable<Float64Array>;
  /**
   * This is a hash table with open addressing. An entry's low bits, as many as a slot's number has,
   * are a point's index plus one. The rest come from its hash, and rule out most other points
   * cheaply.
   */
  private table: Int32Array;

  constructor(expectedPoints: number) {
    this.positions = new Growable(Float64Array, expectedPoints * 3);
    this.table = allocate(
      Int32Array,
      tableSize(Math.min(expectedPoints * 1.2, MAX_INITIAL_POINTS)),
    );
  }

  get count(): number {
    return this.positions.length / 3;
  }

  indexOf(x: number, y: number, z: number): number {
    batch[0] = x + 0;
    batch[1] = y + 0;
    batch[2] = z + 0;
    this.weldBatch(1, found, 0);
    return found[0];
  }

  /**
   * Returns the index of each point of `values`, for as many points as `indices` has room for. A
   * point takes `size` numbers, of which only the first three are compared.
   */
  weld(
    values: Float64Array | Float32Array,
    size = 3,
    indices: Uint32Array = allocate(Uint32Array, Math.floor(values.length / size)),
  ): Uint32Array {
    for (let first = 0; first < indices.length; first += BATCH_POINTS) {
      const count = Math.min(BATCH_POINTS, indices.length - first);
      fillBatch(values, size, first, count);
      this.weldBatch(count, indices, first);
    }
    return indices;
  }

  /**
   * Welds only the points that `indices` use, and returns the welded index at each corner.
   * `numbers` caches the index of each source point, plus one. For a point that it lacks, `put`
   * must write x, y and z into `target` from `at` on, and must not use a welder itself.
   */
  weldCorners(
    indices: Uint32Array,
    numbers: Uint32Array,
    put: (point: number, target: Float64Array, at: number) => void,
  ): Uint32Array {
    const welded = new Uint32Array(indices.length);
    for (let start = 0; start < indices.length; start += BATCH_POINTS) {
      const end = Math.min(start + BATCH_POINTS, indices.length);
      let count = 0;
      for (let corner = start; corner < end; corner++) {
        const point = indices[corner];
        if (numbers[point] !== 0) continue;
        numbers[point] = 1;
        sourcePoints[count] = point;
        put(point, batch, count++ * 3);
      }
      // Copying the batch onto itself gets rid of any -0.
      fillBatch(batch, 3, 0, count);
      this.weldBatch(count, found, 0);
      for (let i = 0; i < count; i++) numbers[sourcePoints[i]] = found[i] + 1;
      for (let corner = start; corner < end; corner++)
        welded[corner] = numbers[indices[corner]] - 1;
    }
    return welded;
  }

  /** Writes the indices of the first `count` points of `batch` into `indices`, from `first` on. */
  private weldBatch(count: number, indices: Uint32Array, first: number): void {
    const { positions } = this;
    while (this.count + count > this.table.length * 0.7) this.enlarge();
    positions.reserve(count * 3);
    const { table } = this;
    const { data } = positions;
    const mask = table.length - 1;
    let length = positions.length;
    prefetch(table, count);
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
      indices[first + point] = (entry & mask) - 1;
    }
    positions.length = length;
  }

  private enlarge(): void {
    const words = new Int32Array(this.positions.data.buffer);
    const table = (this.table = new Int32Array(this.table.length * 4));
    const mask = table.length - 1;
    for (let point = 0; point < this.count; point++) {
      const code = hash(words, point * 6);
      let slot = code & mask;
      while (table[slot] !== 0) slot = (slot + 1) & mask;
      table[slot] = (code & ~mask) | (point + 1);
    }
  }
}
