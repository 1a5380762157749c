import { LARGEST } from '../../geometry/bounds.js';
import { Growable } from '../../io/growable.js';
import {
  MOST_PACKED_CORNERS,
  MOST_PACKED_POINTS,
  Pack,
  PackedMesh,
} from '../../scene/packed-mesh.js';
import type { ObjParser } from './parse-obj.js';

/** A mesh with more kinds of corner at one point is left for a table that hashes them. */
const LONGEST_CHAIN = 64;
const NONE = -1;

/** Makes a vertex of each distinct corner of a small mesh, as `unifyVertices` does for any mesh. */
export class VertexWelder {
  /** Of the last mesh, by corner. */
  readonly vertexAt = new Uint16Array(MOST_PACKED_CORNERS);
  private readonly pack: Pack;
  /** The first corner of each vertex. */
  private readonly corners = new Uint32Array(MOST_PACKED_POINTS);
  /** Vertices are chained by the low bits of the number of their point, the latest first. */
  private readonly latest = new Int16Array(MOST_PACKED_POINTS).fill(NONE);
  private readonly earlier = new Int16Array(MOST_PACKED_POINTS);
  private count = 0;
  private hasNormals = false;
  private hasUvs = false;

  constructor(private readonly file: ObjParser) {
    const { points, normals, uvs } = file.faces;
    this.pack = new Pack(
      new Growable(Float64Array, points.length * 3),
      new Growable(Uint32Array, points.length * 2),
      new Growable(Float32Array, normals.length * 3),
      new Growable(Float32Array, uvs.length * 2),
    );
  }

  /**
   * Packs the vertices of the corners from `from` up to `to`, with room for `indexCount` indices.
   * Undefined if they are too many, or if one lacks a value or has one that needs repair.
   */
  weld(name: string, from: number, to: number, indexCount: number): PackedMesh | undefined {
    const { file, pack } = this;
    const { points, normals, uvs } = file.faces;
    this.hasNormals = normals.length > from;
    this.hasUvs = uvs.length > from;
    if ((this.hasNormals && normals.length < to) || (this.hasUvs && uvs.length < to))
      return undefined;
    const isNumbered = this.number(from, to);
    const { count, corners } = this;
    for (let i = 0; i < count; i++)
      this.latest[points.data[corners[i]] % MOST_PACKED_POINTS] = NONE;
    if (!isNumbered || !this.copy(file.positions, points, 3, pack.positions, 0)) return undefined;
    if (this.hasNormals && !this.copy(file.normals, normals, 3, pack.normals, 1e-12))
      return undefined;
    if (this.hasUvs && !this.copy(file.uvs, uvs, 2, pack.uvs, 0)) return undefined;

    const positionStart = pack.positions.claim(count * 3);
    const indexStart = pack.indices.claim(indexCount);
    const mesh = new PackedMesh(pack, name, positionStart, count, indexStart, indexCount);
    if (this.hasNormals) mesh.normalStart = pack.normals.claim(count * 3);
    if (this.hasUvs) mesh.uvStart = pack.uvs.claim(count * 2);
    return mesh;
  }

  private number(from: number, to: number): boolean {
    const { corners, latest, earlier } = this;
    const points = this.file.faces.points.data;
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
    const { faces, normals, uvs } = this.file;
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

/** Of two of the file's values, by their numbers. One that the file lacks is like no other. */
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
