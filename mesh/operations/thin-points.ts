// Voxel-grid thinning. meshoptimizer's own stops at 1,024 cells a side, which is too few for a
// large scan, or for a small one with a stray point far away.
import { boundsOf } from '../geometry/bounds.js';
import type { Vector3 } from '../geometry/matrix.js';
import { unifyVertices } from '../geometry/vertices.js';
import type { MeshOptions } from '../options.js';
import { pick, selectPolygons } from '../scene/layers.js';
import type { Mesh } from '../scene/mesh.js';
import { VoxelGrid } from './voxel-grid.js';

/** No cell is smaller than the cloud divided by this. */
const MAX_CELLS_ACROSS = 2 ** 30;
/** The search for a cell size ends once the grid fills this much of the budget. */
const NEAR_ENOUGH = 0.99;
/** The count of a regular lattice moves in steps, and may never come near enough. */
const MAX_TRIES = 16;

/** Returns the most points that the options may keep of a cloud of `count`. */
export function pointsToKeep(count: number, options: MeshOptions): number {
  const { simplify = 1, simplifyMaxError, maxPoints = Infinity } = options;
  // A bound on the error may keep any number.
  const share = simplifyMaxError ? 1 : simplify;
  return Math.min(Math.max(Math.round(count * share), 1), maxPoints);
}

/**
 * Keeps `budget` points, spread evenly in space, each with its own colour and other values. It
 * keeps more if fewer would leave a point over `maxError` from those kept. `error` is an upper
 * bound on that distance.
 */
export function thinPoints(
  mesh: Mesh,
  budget: number,
  maxError = Infinity,
): { mesh: Mesh; error: number } {
  if (mesh.indices.length <= budget) return { mesh, error: 0 };
  const { kept, error } =
    budget > 0
      ? new Thinning(pick(mesh.positions, mesh.indices, 3)).choose(budget, maxError)
      : { kept: new Uint32Array(), error: 0 };
  return { mesh: unifyVertices(selectPolygons(mesh, kept)), error };
}

/** A trial is a grid of cubes with this side, and the number of them that hold a point. */
interface Trial {
  size: number;
  count: number;
}

/** Tries grids of cubes on one set of points. */
export class Thinning {
  readonly origin: Vector3;
  private readonly side: number;
  private readonly count: number;

  /** A caller that has a grid over the same array may lend it. */
  constructor(
    private readonly points: Float64Array,
    private readonly grid = new VoxelGrid(points),
  ) {
    const { min, max } = boundsOf(points);
    this.origin = min;
    this.side = Math.max(...max.map((high, axis) => high - min[axis])) || 1;
    this.count = points.length / 3;
  }

  /** Returns the indices of the points to keep, in rising order, as `thinPoints` describes. */
  choose(budget: number, maxError = Infinity): { kept: Uint32Array; error: number } {
    const { coarse, fine } = this.findGrids(budget, budget * NEAR_ENOUGH);
    let { isKept, error } = this.chooseOnGrid(coarse.size);
    if (error > maxError) {
      // No two points of a cell lie farther apart than its diagonal.
      const size = maxError / Math.sqrt(3);
      ({ isKept, error } =
        size < this.side / MAX_CELLS_ACROSS
          ? { isKept: isKept.fill(1), error: 0 }
          : this.chooseOnGrid(size));
    }
    const missing = budget - listMarked(isKept).length;
    if (missing > 0) this.fillUp(isKept, missing, fine);
    return { kept: listMarked(isKept), error };
  }

  /**
   * Finds two grids: `coarse` has at most `most` cells in use, and if possible at least `least`;
   * `fine` has more.
   */
  findGrids(most: number, least: number): { coarse: Trial; fine?: Trial } {
    const goal = (most + least) / 2;
    let coarse = { size: this.side * 1.001, count: 1 };
    let fine: Trial | undefined;
    // The count goes with a power of the size: 2 for a scanned surface, 3 for a solid, 1 for a path.
    let [last, power] = [coarse, 2];
    for (let i = 0; i < MAX_TRIES && coarse.count < least; i++) {
      const floor = fine?.size ?? this.side / MAX_CELLS_ACROSS;
      if (coarse.size < floor * 1.001) break;
      const guess = last.size * (last.count / goal) ** (1 / power);
      const size = guess > floor && guess < coarse.size ? guess : Math.sqrt(floor * coarse.size);
      const trial = { size, count: this.countCells(size) };
      const slope = Math.log(trial.count / last.count) / Math.log(last.size / size);
      [last, power] = [trial, Math.min(Math.max(slope, 0.1), 3)];
      if (trial.count > most) fine = trial;
      else coarse = trial;
    }
    return { coarse, fine };
  }

  private countCells(size: number): number {
    const { grid, count } = this;
    grid.reset(this.origin, [size, size, size]);
    for (let point = 0; point < count; point++) grid.claim(point);
    return grid.count;
  }

  /**
   * Marks the point nearest the middle of each cell, and measures how far any other in a cell lies
   * from it.
   */
  private chooseOnGrid(size: number): { isKept: Uint8Array; error: number } {
    const { grid, points, count } = this;
    grid.reset(this.origin, [size, size, size]);
    for (let point = 0; point < count; point++) {
      const holder = grid.claim(point);
      if (holder !== point && grid.isNearerMiddle(point, holder)) grid.replace(point);
    }

    const isKept = new Uint8Array(count);
    let farthest = 0;
    for (let point = 0; point < count; point++) {
      const holder = grid.claim(point);
      isKept[holder] = 1;
      let squared = 0;
      for (let axis = 0; axis < 3; axis++) {
        squared += (points[point * 3 + axis] - points[holder * 3 + axis]) ** 2;
      }
      farthest = Math.max(farthest, squared);
    }
    return { isKept, error: Math.sqrt(farthest) };
  }

  /**
   * Marks more points, at even intervals among the finer grid's cells that have none yet, or else
   * among all the rest.
   */
  private fillUp(isKept: Uint8Array, missing: number, fine?: Trial): void {
    const { grid, count } = this;
    const isSpare = isKept.map((mark) => 1 - mark);
    if (fine) {
      grid.reset(this.origin, [fine.size, fine.size, fine.size]);
      for (let point = 0; point < count; point++) if (isKept[point]) grid.claim(point);
      for (let point = 0; point < count; point++)
        if (isSpare[point] && grid.claim(point) !== point) isSpare[point] = 0;
    }
    const spare = listMarked(isSpare);
    for (let i = 0; i < missing; i++)
      isKept[spare[Math.floor(((i + 0.5) * spare.length) / missing)]] = 1;
  }
}

function listMarked(marks: Uint8Array): Uint32Array {
  const marked = new Uint32Array(marks.length);
  let count = 0;
  for (let i = 0; i < marks.length; i++) if (marks[i]) marked[count++] = i;
  return marked.subarray(0, count);
}
