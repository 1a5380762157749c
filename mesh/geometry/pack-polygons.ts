import type { Growable } from '../io/growable.js';
import {
  isPackable,
  MOST_PACKED_CORNERS,
  MOST_PACKED_POINTS,
  Pack,
  PackedMesh,
} from '../scene/packed-mesh.js';
import { LARGEST } from './bounds.js';
import { cutPolygon } from './triangulate.js';

/** Polygons whose corners have an index for each kind of value. */
export interface PolygonLists {
  positions: Growable<Float64Array>;
  normals: Growable<Float32Array>;
  uvs: Growable<Float32Array>;
  /** The indices by corner, where those of a layer may stop early, and each polygon's first corner. */
  faces: Record<'points' | 'normals' | 'uvs' | 'starts', Growable<Uint32Array>>;
}

/** A mesh with more kinds of corner at one point is left for a table that hashes them. */
const LONGEST_CHAIN = 64;
const NONE = -1;

/** Packs small meshes of such polygons, doing what `unifyVertices` and `triangulate` do for any mesh. */
export class PolygonPacker {
  /** By corner. */
  private readonly vertexAt = new Uint16Array(MOST_PACKED_CORNERS);
  /** The corners of the triangles. */
  private readonly cuts = new Uint32Array(MOST_PACKED_CORNERS);
  /** The first corner of each vertex. */
  private readonly corners = new Uint32Array(MOST_PACKED_POINTS);
  /** Vertices are chained by the low bits of the number of their point, the latest first. */
  private readonly latest = new Int16Array(MOST_PACKED_POINTS).fill(NONE);
  private readonly earlier = new Int16Array(MOST_PACKED_POINTS);
  private count = 0;
  private hasNormals = false;
  private hasUvs = false;

  constructor(
    private readonly lists: PolygonLists,
    private readonly pack: Pack,
  ) {}

  /**
   * The polygons from `first` up to `end`. Undefined if they are too many, or if a corner lacks a
   * value or has one that needs repair.
   */
  add(name: string, first: number, end: number): PackedMesh | undefined {
    const { lists, cuts } = this;
    const starts = lists.faces.starts.data;
    const from = starts[first];
    const indexCount = (starts[end] - from - 2 * (end - first)) * 3;
    const mesh = isPackable(0, indexCount) && this.weld(name, from, starts[end], indexCount);
    if (!mesh) return undefined;

    const positions = lists.positions.data;
    const points = lists.faces.points.data;
    for (let polygon = first, at = 0; polygon < end; polygon++)
      at = cutPolygon(positions, points, starts[polygon], starts[polygon + 1], cuts, at);
    const indices = this.pack.indices.data;
    for (let i = 0; i < indexCount; i++)
      indices[mesh.indexStart + i] = this.vertexAt[cuts[i] - from];
    return mesh;
  }

  /** Packs the vertices of the corners from `from` up to `to`, with room for the indices. */
  private weld(name: string, from: number, to: number, indexCount: number): PackedMesh | undefined {
    const { lists, pack } = this;
    const { points, normals, uvs } = lists.faces;
    this.hasNormals = normals.length > from;
    this.hasUvs = uvs.length > from;
    if ((this.hasNormals && normals.length < to) || (this.hasUvs && uvs.length < to))
      return undefined;
    const isNumbered = this.number(from, to);
    const { count, corners } = this;
    for (let i = 0; i < count; i++)
      this.latest[points.data[corners[i]] % MOST_PACKED_POINTS] = NONE;
    if (!isNumbered || !this.copy(lists.positions, points, 3, pack.positions, 0)) return undefined;
    if (this.hasNormals && !this.copy(lists.normals, normals, 3, pack.normals, 1e-12))
      return undefined;
    if (this.hasUvs && !this.copy(lists.uvs, uvs, 2, pack.uvs, 0)) return undefined;

    const positionStart = pack.positions.claim(count * 3);
    const indexStart = pack.indices.claim(indexCount);
    const mesh = new PackedMesh(pack, name, positionStart, count, indexStart, indexCount);
    if (this.hasNormals) mesh.normalStart = pack.normals.claim(count * 3);
    if (this.hasUvs) mesh.uvStart = pack.uvs.claim(count * 2);
    return mesh;
  }

  private number(from: number, to: number): boolean {
    const { corners, latest, earlier } = this;
    const points = this.lists.faces.points.data;
    this.count = 0;
    for (let corner = from; corner < to; corner++) {
      const chain = points[corner] % MOST_PACKED_POINTS;
      let vertex = latest[chain];
      for (let steps = 0; vertex !== NONE && !this.areAlike(corner, corners[vertex]); steps++) {
        if (steps === LONGEST_CHAIN) return false;
        vertex = earlier[vertex];
      }
      if (vertex === NONE) {
        if (this.count === MOST_PACKED_POINTS) return false;
        vertex = this.count++;
        corners[vertex] = corner;
        earlier[vertex] = latest[chain];
        latest[chain] = vertex;
      }
      this.vertexAt[corner - from] = vertex;
    }
    return true;
  }

  private areAlike(a: number, b: number): boolean {
    const { faces, normals, uvs } = this.lists;
    return (
      faces.points.data[a] === faces.points.data[b] &&
      (!this.hasNormals || isSame(normals, faces.normals.data[a], faces.normals.data[b], 3)) &&
      (!this.hasUvs || isSame(uvs, faces.uvs.data[a], faces.uvs.data[b], 2))
    );
  }

  /** Copies each vertex's value past the end of `target`. False at one that is smaller than `least`. */
  private copy(
    source: Growable<Float64Array> | Growable<Float32Array>,
    { data: numbers }: Growable<Uint32Array>,
    size: number,
    target: Growable<Float64Array> | Growable<Float32Array>,
    least: number,
  ): boolean {
    const { corners, count } = this;
    target.reserve(count * size);
    const values = source.data;
    const copies = target.data;
    for (let vertex = 0, to = target.length; vertex < count; vertex++) {
      const from = numbers[corners[vertex]] * size;
      if (from >= source.length) return false;
      let sum = 0;
      for (let i = 0; i < size; i++) sum += Math.abs((copies[to++] = values[from + i]));
      if (!(sum >= least && sum < LARGEST)) return false;
    }
    return true;
  }
}

/** Of two values, by their numbers. One that the list lacks is like no other. */
function isSame(
  { data, length }: Growable<Float32Array>,
  a: number,
  b: number,
  size: number,
): boolean {
  if (a === b) return true;
  if (a * size >= length || b * size >= length) return false;
  for (let i = 0; i < size; i++) if (data[a * size + i] !== data[b * size + i]) return false;
  return true;
}
