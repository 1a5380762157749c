import { allocate } from '../io/pool.js';
import type { EdgeCounts } from './report.js';

export interface Edges extends EdgeCounts {
  /** Holds the two ends of each open edge, in the direction in which its polygon runs. */
  open: number[];
}

/** Above this many edges at one point, sorting them by insertion is slower than the built-in sort. */
const INSERTION_SORT_LIMIT = 24;

/**
 * Counts the open, non-manifold and flipped edges of a surface. Each polygon side runs from
 * `froms[i]` to `tos[i]`, and a side whose two ends are the same point is ignored.
 */
export function classifyEdges(froms: Uint32Array, tos: Uint32Array, pointCount: number): Edges {
  const starts = startsOf(froms, tos, pointCount);
  return countRuns(groupByLowerEnd(froms, tos, starts), starts);
}

/** A counting sort by the lower end brings equal edges together with no hashing. */
function startsOf(froms: Uint32Array, tos: Uint32Array, pointCount: number): Int32Array {
  const starts = allocate(Int32Array, pointCount + 1);
  for (let i = 0; i < froms.length; i++) {
    if (froms[i] !== tos[i]) starts[froms[i] < tos[i] ? froms[i] : tos[i]]++;
  }
  for (let point = 1; point <= pointCount; point++) starts[point] += starts[point - 1];
  return starts;
}

/** Each entry is an edge's higher end times two, plus one if the edge starts from that end. */
function groupByLowerEnd(froms: Uint32Array, tos: Uint32Array, starts: Int32Array): Int32Array {
  const entries = allocate(Int32Array, froms.length);
  for (let i = 0; i < froms.length; i++) {
    const from = froms[i];
    const to = tos[i];
    if (from < to) entries[--starts[from]] = to << 1;
    else if (from > to) entries[--starts[to]] = (from << 1) | 1;
  }
  return entries;
}

function countRuns(entries: Int32Array, starts: Int32Array): Edges {
  const open: number[] = [];
  let edgeCount = 0;
  let nonManifoldEdgeCount = 0;
  let flippedEdgeCount = 0;
  for (let low = 0; low < starts.length - 1; low++) {
    const end = starts[low + 1];
    sortRange(entries, starts[low], end);
    for (let first = starts[low], next = first; first < end; first = next) {
      const high = entries[first] >> 1;
      while (next < end && entries[next] >> 1 === high) next++;
      edgeCount++;
      if (next - first > 2) nonManifoldEdgeCount++;
      else if (next - first === 2) flippedEdgeCount += ~(entries[first] ^ entries[first + 1]) & 1;
      else if (entries[first] & 1) open.push(high, low);
      else open.push(low, high);
    }
  }
  const openEdgeCount = open.length / 2;
  return { edgeCount, openEdgeCount, nonManifoldEdgeCount, flippedEdgeCount, open };
}

function sortRange(values: Int32Array, start: number, end: number): void {
  if (end - start > INSERTION_SORT_LIMIT) {
    values.subarray(start, end).sort();
    return;
  }
  for (let i = start + 1; i < end; i++) {
    const value = values[i];
    let to = i;
    for (; to > start && values[to - 1] > value; to--) values[to] = values[to - 1];
    values[to] = value;
  }
}
