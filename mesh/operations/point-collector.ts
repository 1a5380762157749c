// Gathers the points of a scan as they are read, and thins them on the way, so that the memory
// which a scan takes follows from its budget and not from its size.
import type { Limits } from '../checks/limits.js';
import { MeshError } from '../errors.js';
import { LARGEST } from '../geometry/bounds.js';
import type { Vector3 } from '../geometry/matrix.js';
import type { Thinned } from '../scene/scene.js';
import { Thinning } from './thin-points.js';
import { VoxelGrid } from './voxel-grid.js';

/** A reader may write up to this many points before it calls `take`. */
export const BATCH_POINTS = 4096;
/** A small budget is chosen from at least this many points, which spreads it more evenly. */
const LEAST_HELD = 1 << 17;

/** Returns how many points to keep of a scan that has `count`. */
export type PointBudget = (count: number) => number;

export interface ScanSize {
  /** The file has at most this many points. Only text may turn out to have more. */
  count: number;
  hasNormals?: boolean;
}

export interface Collected {
  positions: Float64Array;
  tones: Float32Array;
  normals?: Float32Array;
  thinned?: Thinned;
}

/**
 * Holds up to twice the budget. Once that is full it keeps one point for each cell of a grid, and
 * doubles one side of the cells whenever it fills again. A doubling at most halves the points, so
 * the budget can always be met. The larger cells are made of the smaller, so what is read first is
 * thinned no more than what is read last.
 */
export class PointCollector {
  /** A reader writes its next points from this index on. The arrays may change in `take`. */
  length = 0;
  positions = new Float64Array();
  /** Each point has a red, green, blue and intensity here, as the file gives them, or else NaN. */
  tones = new Float32Array();
  normals?: Float32Array;
  /** This counts the points that were left out for having no usable position. */
  unplaced = 0;

  /** These tell of all that was read: its count, least and greatest x, y and z, and `brightest`. */
  private count = 0;
  private readonly extremes = new Float64Array(7).fill(Infinity, 0, 3).fill(-Infinity, 3, 6);
  private capacity = 0;
  private sieve?: { grid: VoxelGrid; origin: Vector3; sides: Vector3 };

  /** `subject` opens a refusal, as in `The LAS file "a.las"`. */
  constructor(
    private readonly subject: string,
    private readonly limits: Limits,
    private readonly budgetOf: PointBudget = (count) => count,
  ) {}

  /** This is the greatest red, green or blue that any point has had. */
  get brightest(): number {
    return this.extremes[6];
  }

  /** Makes room, or refuses a scan that cannot fit. A reader calls this before it writes a point. */
  expect({ count, hasNormals }: ScanSize): void {
    this.checkFit(count);
    if (hasNormals) this.normals = new Float32Array();
    // Room that is never written to takes no memory, and saves a copy if an estimate was low.
    this.resize(Math.min(Math.ceil(count * 1.1) + 1, this.mostHeld(count)));
  }

  /** Takes the `count` points that a reader has written, except any whose state is not 0. */
  take(count: number, states?: Float64Array): void {
    const end = this.measure(this.length + count, states);
    this.count += end - this.length;
    if (this.sieve) this.sift(this.sieve.grid, end);
    else this.length = end;
    if (this.length < this.capacity) return;

    this.checkFit(this.count);
    if (!this.sieve && this.capacity < this.mostHeld(this.count)) this.resize(this.length * 2);
    while (this.length >= this.capacity) this.coarsen();
  }

  /** Thins what is held to exactly the budget. */
  finish(): Collected {
    const { count, extremes, sieve } = this;
    this.checkFit(count);
    const budget = this.budgetOf(count);
    let error = sieve ? Math.hypot(...sieve.sides) : 0;
    if (this.length > budget) {
      const chosen = new Thinning(this.heldPositions(), sieve?.grid).choose(budget);
      chosen.kept.forEach((point, to) => this.move(point, to));
      this.length = budget;
      error += chosen.error;
    }
    const [min, max] = [0, 3].map((at) => [...extremes.subarray(at, at + 3)] as Vector3);
    return {
      positions: this.heldPositions(),
      tones: this.tones.subarray(0, this.length * 4),
      normals: this.normals?.subarray(0, this.length * 3),
      thinned: this.length < count ? { pointCount: count, bounds: { min, max }, error } : undefined,
    };
  }

  private heldPositions(): Float64Array {
    return this.positions.subarray(0, this.length * 3);
  }

  private mostHeld(count: number): number {
    return Math.max(2 * this.budgetOf(count), LEAST_HELD);
  }

  private checkFit(count: number): void {
    const { scanPoints } = this.limits;
    if (this.budgetOf(count) <= scanPoints) return;
    const [found, most] = [count, scanPoints].map((n) => n.toLocaleString('en-US'));
    throw new MeshError(
      'LIMIT_EXCEEDED',
      `${this.subject} has about ${found} points, and ${most} fit in memory. Thin it to at most so many with the option maxPoints (--max-points).`,
    );
  }

  private resize(capacity: number): void {
    const { positions, tones, normals } = this;
    const room = (this.capacity = capacity) + BATCH_POINTS;
    (this.positions = new Float64Array(room * 3)).set(positions);
    (this.tones = new Float32Array(room * 4)).set(tones);
    if (normals) (this.normals = new Float32Array(room * 3)).set(normals);
  }

  /** Measures the new points up to `end`, drops the unusable, and returns the new end. */
  private measure(end: number, states?: Float64Array): number {
    const { positions, tones, extremes, length: start } = this;
    let to = start;
    for (let point = start; point < end; point++) {
      if (states && states[point - start] !== 0) continue;
      const x = positions[point * 3];
      const y = positions[point * 3 + 1];
      const z = positions[point * 3 + 2];
      if (!(Math.abs(x) + Math.abs(y) + Math.abs(z) < LARGEST)) {
        this.unplaced++;
        continue;
      }
      if (x < extremes[0]) extremes[0] = x;
      if (y < extremes[1]) extremes[1] = y;
      if (z < extremes[2]) extremes[2] = z;
      if (x > extremes[3]) extremes[3] = x;
      if (y > extremes[4]) extremes[4] = y;
      if (z > extremes[5]) extremes[5] = z;
      for (let at = point * 4; at < point * 4 + 3; at++)
        if (tones[at] > extremes[6]) extremes[6] = tones[at];
      if (to !== point) this.move(point, to);
      to++;
    }
    return to;
  }

  /** Keeps each new point up to `end` that is the first in its cell, or the nearest its middle. */
  private sift(grid: VoxelGrid, end: number): void {
    let to = this.length;
    for (let point = to; point < end; point++) {
      if (to !== point) this.move(point, to);
      const holder = grid.claim(to);
      if (holder === to) to++;
      else if (grid.isNearerMiddle(to, holder)) this.move(to, holder);
    }
    this.length = to;
  }

  private coarsen(): void {
    if (this.sieve) {
      const { sides } = this.sieve;
      sides[sides.indexOf(Math.min(...sides))] *= 2;
    } else {
      const grid = new VoxelGrid(this.positions);
      const thinning = new Thinning(this.heldPositions(), grid);
      const { coarse, fine } = thinning.findGrids(this.capacity * 0.9, this.capacity / 2);
      const { size } = coarse.count < this.capacity / 2 ? (fine ?? coarse) : coarse;
      this.sieve = { grid, origin: thinning.origin, sides: [size, size, size] };
    }
    const { grid, origin, sides } = this.sieve;
    const end = this.length;
    grid.reset(origin, sides);
    this.length = 0;
    this.sift(grid, end);
  }

  private move(from: number, to: number): void {
    const { positions, tones, normals } = this;
    for (let i = 0; i < 3; i++) positions[to * 3 + i] = positions[from * 3 + i];
    for (let i = 0; i < 4; i++) tones[to * 4 + i] = tones[from * 4 + i];
    if (normals) for (let i = 0; i < 3; i++) normals[to * 3 + i] = normals[from * 3 + i];
  }
}
