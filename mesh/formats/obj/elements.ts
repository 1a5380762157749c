import { Growable } from '../../io/growable.js';
import type { Mesh } from '../../scene/mesh.js';

/** In place of the index of a UV or normal that a corner does not have. */
export const ABSENT = 0xffffffff;

/** Polygons that follow one another in the file and belong to one object and group. */
export interface Run {
  object: string;
  /** Tells apart objects of one name. */
  objectNumber: number;
  group: string;
  firstPolygon: number;
}

/** A per-polygon value that is stored only once it changes from 0. */
export class Setting {
  readonly values = new Growable(Uint32Array);
  private current = 0;

  set(value: number, fromPolygon: number): void {
    if (value === this.current) return;
    this.values.padTo(fromPolygon, this.current);
    this.current = value;
  }

  /** The one value of all these polygons, or else a value for each. */
  of(first: number, end: number): number | Uint32Array {
    if (first >= this.values.length) return this.current;
    this.values.padTo(end, this.current);
    const { data } = this.values;
    for (let i = first; i < end; i++) if (data[i] !== data[first]) return data.subarray(first, end);
    return data[first];
  }
}

/** All the faces, lines or points of a file, with the file's own indices less one. */
export class Elements {
  readonly points: Growable<Uint32Array>;
  /** These two stop after the last corner that has one. */
  readonly uvs: Growable<Uint32Array>;
  readonly normals: Growable<Uint32Array>;
  /** The first corner of each polygon, and then the corner count. */
  readonly starts: Growable<Uint32Array>;
  readonly materials = new Setting();
  readonly smoothing = new Setting();
  readonly runs: Run[] = [];

  constructor(
    readonly kind: Mesh['kind'],
    expectedCorners = 16,
  ) {
    this.points = new Growable(Uint32Array, expectedCorners);
    this.uvs = new Growable(Uint32Array, expectedCorners);
    this.normals = new Growable(Uint32Array, expectedCorners);
    this.starts = new Growable(Uint32Array, expectedCorners / 3);
    this.starts.push(0);
  }

  get count(): number {
    return this.starts.length - 1;
  }
}
