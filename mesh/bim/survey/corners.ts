// Finds the corners of a surface: the vertices that every way of cutting it into triangles must
// have. A small hole is almost none of a large slab's area, but a good share of its corners.
//
// Each edge of a triangle gives both of its ends the symmetric product of two unit vectors: one
// along the edge, away from that end, and one across it, into the triangle. Within a flat face or
// along a straight crease these cancel, however the triangles are wound or joined.
import { MomentSums, type Moments } from './moments.js';

/** Their weight is their number. */
export interface Corners extends Moments {
  /** This many vertices are so nearly flat that rounding could make or unmake them as corners. */
  bluntCount: number;
  /** For this many of them, the least noise could. */
  marginalCount: number;
}

/** A corner is at least this sharp, which is a bend of about 1.4° in an outline. */
const SHARP = 0.05;
/** A vertex is blunt or marginal if its sharpness is within these distances of that. */
const [BLUNT, MARGINAL] = [0.04, 0.005];
/** Vertices closer than this are one. It is no round number, as a designed gap would be. */
const WELD_DISTANCE = 0.000137;
/** A vertex is compared with no more neighbours than this, so that a crowd costs linear time. */
const MAX_NEIGHBOURS = 64;
/** Vertices are sorted along this direction, which no row of them is likely to lie square to. */
const SWEEP = [0.5403, 0.4546, 0.7081];

export class CornerFinder {
  /** Each vertex has the six entries of a symmetric matrix here. */
  private readonly tensors: Float64Array;

  constructor(private readonly points: Float64Array) {
    this.tensors = new Float64Array(points.length * 2);
  }

  /** Takes an edge of a triangle, in the order of its winding, and the triangle's unit normal. */
  addEdge(from: number, to: number, nx: number, ny: number, nz: number): void {
    const { points } = this;
    const x = points[to * 3] - points[from * 3];
    const y = points[to * 3 + 1] - points[from * 3 + 1];
    const z = points[to * 3 + 2] - points[from * 3 + 2];
    const scale = 1 / (x * x + y * y + z * z);
    const u = (ny * z - nz * y) * scale;
    const v = (nz * x - nx * z) * scale;
    const w = (nx * y - ny * x) * scale;
    this.addEntry(from, to, 0, 2 * x * u);
    this.addEntry(from, to, 1, 2 * y * v);
    this.addEntry(from, to, 2, 2 * z * w);
    this.addEntry(from, to, 3, x * v + y * u);
    this.addEntry(from, to, 4, x * w + z * u);
    this.addEntry(from, to, 5, y * w + z * v);
  }

  finish(): Corners {
    const sums = new MomentSums();
    let [bluntCount, marginalCount] = [0, 0];
    for (const cluster of this.findClusters()) {
      for (let i = 1; i < cluster.length; i++) this.merge(cluster[i], cluster[0]);
      const excess = this.sharpnessOf(cluster[0]) - SHARP;
      if (Math.abs(excess) < BLUNT) bluntCount++;
      if (Math.abs(excess) < MARGINAL) marginalCount++;
      if (!(excess > 0)) continue;
      // The middle of a cluster's box does not depend on how many pieces meet at each point.
      const [x, y, z] = [0, 1, 2].map((axis) => this.middleOf(cluster, axis));
      sums.add(x, y, z, 1);
    }
    return { ...sums.finish(), bluntCount, marginalCount };
  }

  private addEntry(from: number, to: number, entry: number, value: number): void {
    this.tensors[from * 6 + entry] += value;
    this.tensors[to * 6 + entry] -= value;
  }

  private merge(vertex: number, into: number): void {
    for (let i = 0; i < 6; i++) this.tensors[into * 6 + i] += this.tensors[vertex * 6 + i];
  }

  private sharpnessOf(vertex: number): number {
    let sum = 0;
    for (let i = 0; i < 6; i++) sum += (i < 3 ? 1 : 2) * this.tensors[vertex * 6 + i] ** 2;
    return Math.sqrt(sum);
  }

  private middleOf(cluster: number[], axis: number): number {
    let least = Infinity;
    let greatest = -Infinity;
    for (const vertex of cluster) {
      least = Math.min(least, this.points[vertex * 3 + axis]);
      greatest = Math.max(greatest, this.points[vertex * 3 + axis]);
    }
    return (least + greatest) / 2;
  }

  /** Groups the vertices that lie together, since neither pieces nor cuts share theirs exactly. */
  private findClusters(): number[][] {
    const { points } = this;
    const depths = new Float64Array(points.length / 3);
    for (let i = 0; i < points.length; i++) depths[Math.floor(i / 3)] += points[i] * SWEEP[i % 3];
    const leaders = new Uint32Array(depths.length).map((_, vertex) => vertex);
    const order = leaders.toSorted((a, b) => depths[a] - depths[b]);
    const leaderOf = (vertex: number): number => {
      while (leaders[vertex] !== vertex) vertex = leaders[vertex] = leaders[leaders[vertex]];
      return vertex;
    };
    order.forEach((a, at) => {
      for (let next = at + 1; next < Math.min(order.length, at + MAX_NEIGHBOURS); next++) {
        const b = order[next];
        if (depths[b] - depths[a] > WELD_DISTANCE) break;
        let square = 0;
        for (let i = 0; i < 3; i++) square += (points[a * 3 + i] - points[b * 3 + i]) ** 2;
        if (square < WELD_DISTANCE ** 2) leaders[leaderOf(b)] = leaderOf(a);
      }
    });
    const clusters = new Array<number[]>(order.length);
    order.forEach((vertex) => (clusters[leaderOf(vertex)] ??= []).push(vertex));
    return clusters.filter(Boolean);
  }
}
