import { invert, multiply, transformPoint, type Matrix } from '../geometry/matrix.js';
import type { Raster } from './raster.js';
import type { RenderScene } from './drawables.js';
import { toViewDirection, type View } from './view.js';

/** Returns the transform from the space of one view into that of another. */
function between(from: View, to: View): Matrix {
  return multiply(to.matrix, invert(from.matrix) ?? from.matrix);
}

/** Half the width of a shadow's soft edge, in samples of its map. */
const SOFTNESS = 2;

/**
 * Looks up shadows in a shadow map, which is a depth image of the scene taken from the key light.
 */
export class ShadowMap {
  private readonly matrix: Matrix;
  /** The width of one sample of the map, in the scene's units. */
  private readonly texelSize: number;

  constructor(
    private readonly map: Raster,
    camera: View,
  ) {
    this.matrix = between(camera, map.view);
    this.texelSize = map.view.matrix[14] / map.view.focal;
  }

  /** Returns 0 in shadow and 1 in full light, given a position and the normal of its plane. */
  lightAt(position: Float64Array, normal: Float64Array): number {
    const { matrix: m, texelSize } = this;
    const { view, inverseDepth } = this.map;
    // The point is offset along its normal, so that its own surface does not shadow it.
    const lift = texelSize * (SOFTNESS + 1);
    const x = position[0] + normal[0] * lift;
    const y = position[1] + normal[1] * lift;
    const z = position[2] + normal[2] * lift;
    const own = 1 / (m[2] * x + m[6] * y + m[10] * z + m[14] - texelSize);
    const u = view.centreX + view.focal * own * (m[0] * x + m[4] * y + m[8] * z + m[12]);
    const v = view.centreY + view.focal * own * (m[1] * x + m[5] * y + m[9] * z + m[13]);
    const left = (Math.floor(u) - SOFTNESS + 1) | 0;
    const top = (Math.floor(v) - SOFTNESS + 1) | 0;
    const side = SOFTNESS * 2;
    if (left < 0 || top < 0 || left + side > view.width || top + side > view.height) return 1;

    let shade = 0;
    for (let row = top; row < top + side; row++) {
      for (let column = left; column < left + side; column++) {
        if (inverseDepth[row * view.width + column] <= own) continue;
        shade += (SOFTNESS - Math.abs(row - v)) * (SOFTNESS - Math.abs(column - u));
      }
    }
    return 1 - shade / SOFTNESS ** 4;
  }
}

/**
 * The ground shadow is a sum of these parts. `reach` is the height over which an occluder's effect
 * fades.
 */
const GROUND_SHADOWS = [
  { reach: 0.04, blur: 1, darkness: 0.3 },
  { reach: 0.6, blur: 5, darkness: 0.26 },
];

/** Computes the soft shadow under a model from a depth image taken from straight below. */
export class GroundShadow {
  private readonly darkness: Float32Array;
  private readonly below: View;
  private readonly eye: number[];
  private readonly rays: number[][];
  private readonly floor: number;

  constructor(
    { extent }: RenderScene,
    { view, inverseDepth }: Raster,
    private readonly camera: View,
  ) {
    this.below = view;
    this.floor = view.matrix[14] - extent[1];
    this.darkness = new Float32Array(inverseDepth.length);
    for (const { reach, blur, darkness } of GROUND_SHADOWS) {
      let part = inverseDepth.map((it) => darkness * Math.exp((this.floor - 1 / it) / reach));
      for (let pass = 0; pass < 6; pass++) part = blurAndTranspose(part, view.width, blur);
      part.forEach((value, i) => (this.darkness[i] += value));
    }
    const matrix = between(camera, view);
    this.eye = transformPoint(matrix, [0, 0, 0]);
    this.rays = [
      toViewDirection({ ...view, matrix }, [1 / camera.focal, 0, 0]),
      toViewDirection({ ...view, matrix }, [0, 1 / camera.focal, 0]),
      toViewDirection({ ...view, matrix }, [0, 0, 1]),
    ];
  }

  /**
   * Returns how dark the floor is at a camera sample. The shadow fades out before the picture's
   * edge.
   */
  at(x: number, y: number): number {
    const { camera, below, eye, floor, darkness } = this;
    const [across, down, ahead] = this.rays;
    const dx = x - camera.centreX;
    const dy = y - camera.centreY;
    const distance = (floor - eye[2]) / (ahead[2] + across[2] * dx + down[2] * dy);
    const scale = below.focal / floor;
    const u =
      below.centreX + scale * (eye[0] + distance * (ahead[0] + across[0] * dx + down[0] * dy));
    const v =
      below.centreY + scale * (eye[1] + distance * (ahead[1] + across[1] * dx + down[1] * dy));
    if (!(distance > 0 && u >= 0 && v >= 0 && u < below.width - 1 && v < below.height - 1))
      return 0;

    const at = (v | 0) * below.width + (u | 0);
    const next = at + below.width;
    const upper = darkness[at] + (darkness[at + 1] - darkness[at]) * (u % 1);
    const lower = darkness[next] + (darkness[next + 1] - darkness[next]) * (u % 1);
    const margin = Math.min(x, y, camera.width - x, camera.height - y);
    const fade = Math.min(margin / (0.08 * Math.min(camera.width, camera.height)), 1);
    return (upper + (lower - upper) * (v % 1)) * fade * fade * (3 - 2 * fade);
  }
}

/** Averages along the rows of a square, which become its columns. Six passes are nearly Gaussian. */
function blurAndTranspose(
  values: Float32Array,
  side: number,
  radius: number,
): Float32Array<ArrayBuffer> {
  const result = new Float32Array(values.length);
  for (let y = 0; y < side; y++) {
    for (let x = -radius, sum = 0; x < side; x++) {
      if (x + radius < side) sum += values[y * side + x + radius];
      if (x > radius) sum -= values[y * side + x - radius - 1];
      if (x >= 0) result[x * side + y] = sum / (radius * 2 + 1);
    }
  }
  return result;
}
