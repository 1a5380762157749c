import { multiply, normalMatrix, type Matrix } from '../geometry/matrix.js';
import { countPolygons } from '../scene/mesh.js';
import { drawableOf, type Drawable, type RenderScene } from './drawables.js';
import type { View } from './view.js';

const CORNERS = { polygons: 3, lines: 2, points: 1 };

/**
 * A point on one triangle, line or point, in a view's space. One instance is moved from sample to
 * sample without allocating, as a picture has a million samples.
 */
export class Facet {
  drawable: Drawable;
  readonly position = new Float64Array(3);
  /** The normal of the triangle's plane, on the side that is seen. */
  readonly normal = new Float64Array(3);
  /** The vectors from the first corner to the second and to the third. */
  readonly sides = new Float64Array(6);
  /** Twice the triangle's area on screen, in samples. */
  screenArea = 0;
  readonly vertices = new Int32Array(3);
  readonly weights = new Float64Array(3);

  private id = 0;
  private endId = 0;
  private matrix: Matrix = [];
  private normalTransform: Matrix = [];
  private readonly origin = new Float64Array(3);
  /**
   * The dot products of these two vectors with an offset from the first corner are the barycentric
   * weights of the other corners.
   */
  private readonly duals = new Float64Array(6);

  constructor(
    private readonly scene: RenderScene,
    private readonly view: View,
  ) {
    this.drawable = scene.drawables[0];
  }

  moveTo(id: number, x: number, y: number, inverseDepth: number): void {
    if (id !== this.id) this.load(id);
    const { position, origin, duals, weights, view } = this;
    position[2] = 1 / inverseDepth;
    position[0] = ((x - view.centreX) * position[2]) / view.focal;
    position[1] = ((y - view.centreY) * position[2]) / view.focal;
    let second = 0;
    let third = 0;
    for (let i = 0; i < 3; i++) {
      second += (position[i] - origin[i]) * duals[i];
      third += (position[i] - origin[i]) * duals[i + 3];
    }
    weights[1] = second > 0 ? Math.min(second, 1) : 0;
    weights[2] = third > 0 ? Math.min(third, 1 - weights[1]) : 0;
    weights[0] = 1 - weights[1] - weights[2];
  }

  /** Interpolates one component of a layer's value at this point. */
  interpolate(values: Float32Array, size: number, part: number): number {
    const { vertices, weights } = this;
    return (
      values[vertices[0] * size + part] * weights[0] +
      values[vertices[1] * size + part] * weights[1] +
      values[vertices[2] * size + part] * weights[2]
    );
  }

  /** Writes the mesh's interpolated normal in the view's space, without normalising it. */
  interpolateNormal(values: Float32Array, target: Float64Array): void {
    const { normalTransform: m } = this;
    const x = this.interpolate(values, 3, 0);
    const y = this.interpolate(values, 3, 1);
    const z = this.interpolate(values, 3, 2);
    for (let i = 0; i < 3; i++) target[i] = m[i] * x + m[i + 4] * y + m[i + 8] * z;
  }

  private load(id: number): void {
    if (id < this.drawable.firstId || id >= this.endId) {
      this.drawable = drawableOf(this.scene, id);
      this.endId = this.drawable.firstId + countPolygons(this.drawable.mesh);
      this.matrix = multiply(this.view.matrix, this.drawable.matrix);
      if (this.drawable.mesh.normals) this.normalTransform = normalMatrix(this.matrix);
    }
    this.id = id;
    const { vertices, origin, sides: s, normal, duals, matrix: m } = this;
    const { indices, positions: p, kind } = this.drawable.mesh;
    const corners = CORNERS[kind];
    const first = (id - this.drawable.firstId) * corners;
    for (let corner = 0; corner < 3; corner++) {
      const at = (vertices[corner] = indices[first + (corner < corners ? corner : 0)]) * 3;
      for (let i = 0; i < 3; i++) {
        const value = m[i] * p[at] + m[i + 4] * p[at + 1] + m[i + 8] * p[at + 2] + m[i + 12];
        if (corner === 0) origin[i] = value;
        else s[corner * 3 - 3 + i] = value - origin[i];
      }
    }

    normal[0] = s[1] * s[5] - s[2] * s[4];
    normal[1] = s[2] * s[3] - s[0] * s[5];
    normal[2] = s[0] * s[4] - s[1] * s[3];
    const away = dot(normal, origin);
    this.screenArea = (Math.abs(away) * this.view.focal ** 2) / origin[2] ** 3;
    const squared = dot(normal, normal);
    normalize(normal, away > 0 ? -1 : 1);

    const uu = s[0] * s[0] + s[1] * s[1] + s[2] * s[2];
    const uv = s[0] * s[3] + s[1] * s[4] + s[2] * s[5];
    const vv = s[3] * s[3] + s[4] * s[4] + s[5] * s[5];
    for (let i = 0; i < 3; i++) {
      duals[i] = squared > 0 ? (vv * s[i] - uv * s[i + 3]) / squared : s[i] / (uu || 1);
      duals[i + 3] = squared > 0 ? (uu * s[i + 3] - uv * s[i]) / squared : 0;
    }
  }
}

export function dot(a: Float64Array, b: Float64Array): number {
  return a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
}

/** Scales a vector to a length, which may be negative. Returns false if it has no direction. */
export function normalize(vector: Float64Array, length = 1): boolean {
  const scale = length / Math.sqrt(dot(vector, vector));
  if (!Number.isFinite(scale)) return false;
  for (let i = 0; i < 3; i++) vector[i] *= scale;
  return true;
}
