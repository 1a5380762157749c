import type { Vector3 } from '../geometry/matrix.js';
import { mix, tableSize } from '../geometry/vertices.js';

/**
 * Sorts points into the cells of a grid, and remembers one point for each cell. Only the cells in
 * use take memory, and the grid has no edge.
 */
export class VoxelGrid {
  /** This counts the cells in use. */
  count = 0;
  /**
   * Open addressing. An entry's low bits are the index of a cell's point plus one. The rest are
   * those of the cell's hash, so that most other cells are passed without fetching their points.
   */
  private readonly table: Int32Array;
  private readonly mask: number;
  /** This holds the grid's origin, and then how many cells make a unit along each axis. */
  private readonly frame = new Float64Array(6);

  /** The caller may move a point that the grid remembers, but only within its cell. */
  constructor(
    private readonly points: Float64Array,
    capacity = points.length / 3,
  ) {
    this.table = new Int32Array(tableSize(capacity));
    this.mask = this.table.length - 1;
  }

  /** Empties the grid, and gives its cells these sides. */
  reset(origin: Vector3, sides: Vector3): void {
    this.frame.set([...origin, ...sides.map((side) => 1 / side)]);
    this.table.fill(0);
    this.count = 0;
  }

  /** Returns the point that holds this point's cell. An empty cell is first given to this point. */
  claim(point: number): number {
    return (this.table[this.slotOf(point)] & this.mask) - 1;
  }

  /** Gives a point its cell, in place of the one that held it. */
  replace(point: number): void {
    const slot = this.slotOf(point);
    this.table[slot] = (this.table[slot] & ~this.mask) | (point + 1);
  }

  /** Tells whether a point lies nearer the middle of its cell than another does. */
  isNearerMiddle(point: number, other: number): boolean {
    const { points, frame } = this;
    let lead = 0;
    for (let axis = 0; axis < 3; axis++) {
      const own = (points[point * 3 + axis] - frame[axis]) * frame[axis + 3];
      const others = (points[other * 3 + axis] - frame[axis]) * frame[axis + 3];
      const middle = Math.floor(own) + 0.5;
      lead += (others - middle) * (others - middle) - (own - middle) * (own - middle);
    }
    return lead > 0;
  }

  private slotOf(point: number): number {
    const { points, frame, table, mask } = this;
    const x = Math.floor((points[point * 3] - frame[0]) * frame[3]);
    const y = Math.floor((points[point * 3 + 1] - frame[1]) * frame[4]);
    const z = Math.floor((points[point * 3 + 2] - frame[2]) * frame[5]);
    // Scans run along lines, so neighbouring cells get neighbouring slots, which are then cached.
    const near = ((x & 3) << 2) ^ ((y & 3) * 5) ^ (z & 3);
    const hash = mix(mix(mix(0, fold(x) >> 2), fold(y) >> 2), fold(z) >> 2);
    const tag = mix(hash, near) & ~mask;
    let slot = (hash + near) & mask;
    for (; table[slot] !== 0; slot = (slot + 1) & mask) {
      if ((table[slot] & ~mask) !== tag) continue;
      const at = (table[slot] & mask) * 3 - 3;
      if (
        Math.floor((points[at] - frame[0]) * frame[3]) === x &&
        Math.floor((points[at + 1] - frame[1]) * frame[4]) === y &&
        Math.floor((points[at + 2] - frame[2]) * frame[5]) === z
      )
        return slot;
    }
    table[slot] = tag | (point + 1);
    this.count++;
    return slot;
  }
}

/** Makes 32 bits of a cell's coordinate. The low bits of a very large one are all zero. */
function fold(coordinate: number): number {
  const size = Math.abs(coordinate);
  return size < 2 ** 52 ? coordinate | 0 : (Math.log(size) * 2 ** 44) | 0;
}
