// Voxel-grid thinning. meshoptimizer's own stops at 1,024 cells a side, which is too few for a
// large scan, or for a small one with a stray point far away.
import { boundsOf } from '../geometry/bounds.js';
import type { Vector3 } from '../geometry/matrix.js';
import { mix, tableSize, unifyVertices } from '../geometry/vertices.js';
import { pick, selectPolygons } from '../scene/layers.js';
import { sequence, type Mesh } from '../scene/mesh.js';

/** This bound lets a cell's coordinates fit in 32 bits. */
const MAX_CELLS_ACROSS = 2 ** 30;
/** The search for a cell size ends once the grid fills this much of the budget. */
const NEAR_ENOUGH = 0.99;
/** The count of a regular lattice moves in steps, and may never come near enough. */
const MAX_TRIES = 16;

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
  const points = pick(mesh.positions, mesh.indices, 3);
  const { coarse, fine } = findGrids(points, budget);
  let { kept, error } = coarse.choosePoints();
  if (error > maxError) {
    // No two points of a cell lie farther apart than its diagonal.
    const size = maxError / Math.sqrt(3);
    if (size < coarse.minSize) return { mesh, error: 0 };
    ({ kept, error } = new VoxelGrid(points, coarse.box, size).choosePoints());
  }
  const all = kept.length < budget ? fillUp(kept, budget, points.length / 3, fine) : kept;
  return { mesh: unifyVertices(selectPolygons(mesh, all.sort())), error };
}

interface Box {
  min: Vector3;
  side: number;
}

/**
 * Finds two grids of nearly one size: `coarse` has at most `budget` cells in use, and `fine` has
 * more.
 */
function findGrids(points: Float64Array, budget: number): { coarse: VoxelGrid; fine?: VoxelGrid } {
  const { min, max } = boundsOf(points);
  const box = { min, side: Math.max(...max.map((high, axis) => high - min[axis])) || 1 };
  const goal = (budget * (1 + NEAR_ENOUGH)) / 2;
  let coarse = new VoxelGrid(points, box, box.side * 1.001);
  let fine: VoxelGrid | undefined;
  // The count goes with a power of the size: 2 for a scanned surface, 3 for a solid, 1 for a path.
  let [last, power] = [coarse, 2];
  for (let i = 0; i < MAX_TRIES && coarse.count < budget * NEAR_ENOUGH; i++) {
    const least = fine?.size ?? coarse.minSize;
    if (coarse.size < least * 1.001) break;
    const guess = last.size * (last.count / goal) ** (1 / power);
    const isBetween = guess > least && guess < coarse.size;
    const grid = new VoxelGrid(points, box, isBetween ? guess : Math.sqrt(least * coarse.size));
    const slope = Math.log(grid.count / last.count) / Math.log(last.size / grid.size);
    [last, power] = [grid, Math.min(Math.max(slope, 0.1), 3)];
    if (grid.count > budget) fine = grid;
    else coarse = grid;
  }
  return { coarse, fine };
}

/**
 * Adds points at even intervals from the finer grid's cells that have none yet, or else from all.
 */
function fillUp(kept: Uint32Array, budget: number, count: number, fine?: VoxelGrid): Uint32Array {
  const offered = fine?.choosePoints().kept ?? sequence(count);
  const isTaken = new Uint8Array(offered.length);
  for (const point of kept) isTaken[fine ? fine.cells[point] : point] = 1;
  const spare = offered.filter((_, cell) => !isTaken[cell]);
  const all = new Uint32Array(budget);
  all.set(kept);
  const missing = budget - kept.length;
  for (let i = 0; i < missing; i++) {
    all[kept.length + i] = spare[Math.floor(((i + 0.5) * spare.length) / missing)];
  }
  return all;
}

/** Sorts points into cubic cells. Only the cells in use take memory. */
class VoxelGrid {
  /** This holds the number of each point's cell. */
  readonly cells: Uint32Array;
  /** This counts the cells in use. */
  readonly count: number;
  readonly minSize: number;

  constructor(
    private readonly points: Float64Array,
    readonly box: Box,
    readonly size: number,
  ) {
    const cells = new Uint32Array(points.length / 3);
    const places = new Int32Array(points.length);
    // Open addressing; an entry is a cell's number plus one.
    const table = new Uint32Array(tableSize(cells.length));
    const mask = table.length - 1;
    const [left, bottom, back] = box.min;
    let count = 0;
    for (let point = 0; point < cells.length; point++) {
      const x = ((points[point * 3] - left) / size) | 0;
      const y = ((points[point * 3 + 1] - bottom) / size) | 0;
      const z = ((points[point * 3 + 2] - back) / size) | 0;
      let slot = mix(mix(mix(0, x), y), z) & mask;
      for (; table[slot] !== 0; slot = (slot + 1) & mask) {
        const at = table[slot] * 3 - 3;
        if (places[at] === x && places[at + 1] === y && places[at + 2] === z) break;
      }
      if (table[slot] === 0) {
        places[count * 3] = x;
        places[count * 3 + 1] = y;
        places[count * 3 + 2] = z;
        table[slot] = ++count;
      }
      cells[point] = table[slot] - 1;
    }
    this.cells = cells;
    this.count = count;
    this.minSize = box.side / MAX_CELLS_ACROSS;
  }

  /**
   * Chooses the point nearest the middle of each cell, and measures how far any other in a cell
   * lies from it.
   */
  choosePoints(): { kept: Uint32Array; error: number } {
    const { points, cells, size, box } = this;
    const kept = new Uint32Array(this.count);
    const nearest = new Float64Array(this.count).fill(Infinity);
    for (let point = 0; point < cells.length; point++) {
      let squared = 0;
      for (let axis = 0; axis < 3; axis++) {
        const along = (points[point * 3 + axis] - box.min[axis]) / size;
        squared += (along - Math.floor(along) - 0.5) ** 2;
      }
      if (squared >= nearest[cells[point]]) continue;
      nearest[cells[point]] = squared;
      kept[cells[point]] = point;
    }

    let farthest = 0;
    for (let point = 0; point < cells.length; point++) {
      let squared = 0;
      for (let axis = 0; axis < 3; axis++) {
        squared += (points[point * 3 + axis] - points[kept[cells[point]] * 3 + axis]) ** 2;
      }
      farthest = Math.max(farthest, squared);
    }
    return { kept, error: Math.sqrt(farthest) };
  }
}
