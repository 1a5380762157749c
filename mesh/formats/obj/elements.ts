import { Growable } from '../../io/growable.js';
import type { Mesh } from '../../scene/mesh.js';

/** This stands for the index of a UV or normal that a corner does not have. */
export const ABSENT = 0xffffffff;

/** A run is a series of consecutive polygons that belong to one object and group. */
export interface Run {
  object: string;
  /** This tells apart objects that have the same name. */
  objectNumber: number;
  group: string;
  firstPolygon: number;
}

/**
 * Records the value that `usemtl` or `s` gives each polygon. Nothing is stored until it changes
 * from 0.
 */
export class PolygonState {
  readonly values = new Growable(Uint32Array);
  private current = 0;

  set(value: number, fromPolygon: number): void {
    if (value === this.current) return;
    this.values.padTo(fromPolygon, this.current);
    this.current = value;
  }

  /** Returns the value that all these polygons share, or else a value for each. */
  of(first: number, end: number): number | Uint32Array {
    if (first >= this.values.length) return this.current;
    this.values.padTo(end, this.current);
    const { data } = this.values;
    for (let i = first; i < end; i++) if (data[i] !== data[first]) return data.subarray(first, end);
    return data[first];
  }
}

/** Holds all the faces, lines or points of a file. Its indices count from 0, unlike the file's. */
export class Elements {
  readonly points: Growable<Uint32Array>;
  /** These two lists stop after the last corner that has an index for them. */
  readonly uvs: Growable<Uint32Array>;
  readonly normals: Growable<Uint32Array>;
  /** This lists the first corner of each polygon, and then the corner count. */
  readonly starts: Growable<Uint32Array>;
  readonly materials = new PolygonState();
  readonly smoothing = new PolygonState();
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
