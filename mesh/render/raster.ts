import { determinant, multiply } from '../geometry/matrix.js';
import type { Drawable, RenderScene } from './drawables.js';
import { project, type View } from './view.js';

/** Decides for each sample whether a surface is there. */
export type Filter = (id: number, x: number, y: number, inverseDepth: number) => boolean;

export interface DrawOptions {
  filter?: Filter;
  /** If true, triangles that face away are not drawn. */
  culls?: boolean;
  /** Both radii are in samples. */
  pointRadius: number;
  lineRadius: number;
}

/**
 * These depth biases make the first front face win among coplanar surfaces, whatever the rounding.
 */
const TIE_BIAS = 1 + 2e-6;
const BACK_FACE_BIAS = 1 - 1e-5;
/** Lines and points often lie on a surface, so they are moved slightly towards the camera. */
const LINE_BIAS = 1 + 1e-3;

/**
 * A z-buffer that holds the nearest triangle, line or point at each sample. An id of 0 means none.
 */
export class Raster {
  readonly inverseDepth: Float32Array;
  readonly ids: Int32Array;

  constructor(
    private readonly scene: RenderScene,
    readonly view: View,
  ) {
    this.inverseDepth = new Float32Array(view.width * view.height);
    this.ids = new Int32Array(view.width * view.height);
  }

  draw({ mesh, matrix, firstId }: Drawable, options: DrawOptions): void {
    const { indices, kind } = mesh;
    const { scratch: p } = this.scene;
    project(mesh.positions, multiply(this.view.matrix, matrix), this.view, p);
    if (kind === 'polygons') {
      // With Y down, a triangle that faces us has a negative area.
      const front = determinant(matrix) < 0 ? 1 : -1;
      for (let i = 0, id = firstId; i < indices.length; i += 3, id++) {
        this.triangle(indices[i] * 3, indices[i + 1] * 3, indices[i + 2] * 3, id, front, options);
      }
    } else if (kind === 'lines') {
      for (let i = 0; i < indices.length; i += 2) {
        this.line(indices[i] * 3, indices[i + 1] * 3, firstId + i / 2, options.lineRadius);
      }
    } else {
      for (let i = 0; i < indices.length; i++) {
        const at = indices[i] * 3;
        this.disc(p[at], p[at + 1], p[at + 2], firstId + i, options.pointRadius);
      }
    }
  }

  /**
   * Samples lie at whole coordinates. Neighbours compute a shared edge identically, so there are no
   * gaps.
   */
  private triangle(
    a: number,
    b: number,
    c: number,
    id: number,
    front: number,
    options: DrawOptions,
  ): void {
    const { scratch: p } = this.scene;
    const facing = (p[b] - p[a]) * (p[c + 1] - p[a + 1]) - (p[c] - p[a]) * (p[b + 1] - p[a + 1]);
    const isBack = facing * front < 0;
    if (facing === 0 || (isBack && options.culls)) return;

    const high =
      p[a + 1] <= p[b + 1] ? (p[a + 1] <= p[c + 1] ? a : c) : p[b + 1] <= p[c + 1] ? b : c;
    const low = p[a + 1] > p[b + 1] ? (p[a + 1] > p[c + 1] ? a : c) : p[b + 1] > p[c + 1] ? b : c;
    const middle = a + b + c - high - low;
    const { width, height } = this.view;
    const firstRow = Math.max(Math.ceil(p[high + 1]), 0);
    const endRow = Math.min(Math.ceil(p[low + 1]), height);
    if (firstRow >= endRow) return;

    const bias = isBack ? BACK_FACE_BIAS : 1;
    const toB = (p[b + 2] - p[a + 2]) / facing;
    const toC = (p[c + 2] - p[a + 2]) / facing;
    const perX = (toB * (p[c + 1] - p[a + 1]) - toC * (p[b + 1] - p[a + 1])) * bias;
    const perY = (toC * (p[b] - p[a]) - toB * (p[c] - p[a])) * bias;
    const { inverseDepth, ids } = this;
    const { filter } = options;
    for (let y = firstRow; y < endRow; y++) {
      const long = crossing(p, high, low, y);
      const short = y < p[middle + 1] ? crossing(p, high, middle, y) : crossing(p, middle, low, y);
      const start = Math.max(Math.ceil(long < short ? long : short), 0) | 0;
      const end = Math.min(Math.ceil(long < short ? short : long), width) | 0;
      let near = p[a + 2] * bias + perX * (start - p[a]) + perY * (y - p[a + 1]);
      for (let x = start, at = (y * width + start) | 0; x < end; x++, at++, near += perX) {
        if (near <= inverseDepth[at] * TIE_BIAS || (filter && !filter(id, x, y, near))) continue;
        inverseDepth[at] = near;
        ids[at] = id;
      }
    }
  }

  private line(a: number, b: number, id: number, radius: number): void {
    const { scratch: p } = this.scene;
    const steps = Math.ceil(Math.max(Math.abs(p[b] - p[a]), Math.abs(p[b + 1] - p[a + 1]))) || 1;
    for (let step = 0; step <= steps; step++) {
      const t = step / steps;
      const near = p[a + 2] + (p[b + 2] - p[a + 2]) * t;
      this.disc(p[a] + (p[b] - p[a]) * t, p[a + 1] + (p[b + 1] - p[a + 1]) * t, near, id, radius);
    }
  }

  private disc(x: number, y: number, near: number, id: number, radius: number): void {
    const { inverseDepth, ids } = this;
    const { width, height } = this.view;
    const lastRow = Math.min(y + radius, height - 1);
    for (let row = Math.max(Math.ceil(y - radius), 0) | 0; row <= lastRow; row++) {
      const reach = Math.sqrt(radius * radius - (row - y) * (row - y));
      const last = row * width + Math.min(x + reach, width - 1);
      for (let at = (row * width + Math.max(Math.ceil(x - reach), 0)) | 0; at <= last; at++) {
        if (near * LINE_BIAS <= inverseDepth[at]) continue;
        inverseDepth[at] = near * LINE_BIAS;
        ids[at] = id;
      }
    }
  }
}

/** Returns the x at which the edge from an upper point to a lower one crosses a row. */
function crossing(p: Float64Array, upper: number, lower: number, y: number): number {
  return p[upper] + ((p[lower] - p[upper]) * (y - p[upper + 1])) / (p[lower + 1] - p[upper + 1]);
}
