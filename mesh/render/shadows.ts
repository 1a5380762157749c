import { invert, multiply, transformPoint, type Matrix } from '../geometry/matrix.js';
import type { Raster } from './raster.js';
import type { Stage } from './stage.js';
import { turnInto, type View } from './view.js';

/** From the space of one view into that of another. */
function between(from: View, to: View): Matrix {
  return multiply(to.matrix, invert(from.matrix) ?? from.matrix);
}

/** Half the width of a shadow's soft edge, in samples of its map. */
const SOFTNESS = 2;

/** What the key light reaches, from a picture that it has taken of the stage. */
export class CastShadows {
  private readonly matrix: Matrix;
  /** The width of one sample of the map, on the stage. */
  private readonly grain: number;

  constructor(
    private readonly map: Raster,
    camera: View,
  ) {
    this.matrix = between(camera, map.view);
    this.grain = map.view.matrix[14] / map.view.focal;
  }

  /** From 0 in shadow to 1 in full light, for a place and the normal of its plane. */
  lightAt(position: Float64Array, normal: Float64Array): number {
    const { matrix: m, grain } = this;
    const { view, nearness } = this.map;
    // Lifted off its surface, a place is not shaded by the samples of that surface around it.
    const lift = grain * (SOFTNESS + 1);
    const x = position[0] + normal[0] * lift;
    const y = position[1] + normal[1] * lift;
    const z = position[2] + normal[2] * lift;
    const own = 1 / (m[2] * x + m[6] * y + m[10] * z + m[14] - grain);
    const u = view.centreX + view.focal * own * (m[0] * x + m[4] * y + m[8] * z + m[12]);
    const v = view.centreY + view.focal * own * (m[1] * x + m[5] * y + m[9] * z + m[13]);
    const left = (Math.floor(u) - SOFTNESS + 1) | 0;
    const top = (Math.floor(v) - SOFTNESS + 1) | 0;
    const side = SOFTNESS * 2;
    if (left < 0 || top < 0 || left + side > view.width || top + side > view.height) return 1;

    let shade = 0;
    for (let row = top; row < top + side; row++) {
      for (let column = left; column < left + side; column++) {
        if (nearness[row * view.width + column] <= own) continue;
        shade += (SOFTNESS - Math.abs(row - v)) * (SOFTNESS - Math.abs(column - u));
      }
    }
    return 1 - shade / SOFTNESS ** 4;
  }
}

/** Each part of the ground's shadow: how high it reaches, how far it spreads, and how dark it is. */
const GROUND_SHADOWS = [
  { reach: 0.04, blur: 1, darkness: 0.3 },
  { reach: 0.6, blur: 5, darkness: 0.26 },
];

/** The soft shadow on the floor under a model, from a picture that is taken from straight below. */
export class GroundShadow {
  private readonly darkness: Float32Array;
  private readonly below: View;
  private readonly eye: number[];
  private readonly rays: number[][];
  private readonly floor: number;

  constructor(
    { extent }: Stage,
    { view, nearness }: Raster,
    private readonly camera: View,
  ) {
    this.below = view;
    this.floor = view.matrix[14] - extent[1];
    this.darkness = new Float32Array(nearness.length);
    for (const { reach, blur, darkness } of GROUND_SHADOWS) {
      let part = nearness.map((it) => darkness * Math.exp((this.floor - 1 / it) / reach));
      for (let pass = 0; pass < 6; pass++) part = blurAndTurn(part, view.width, blur);
      part.forEach((value, i) => (this.darkness[i] += value));
    }
    const matrix = between(camera, view);
    this.eye = transformPoint(matrix, [0, 0, 0]);
    this.rays = [
      turnInto({ ...view, matrix }, [1 / camera.focal, 0, 0]),
      turnInto({ ...view, matrix }, [0, 1 / camera.focal, 0]),
      turnInto({ ...view, matrix }, [0, 0, 1]),
    ];
  }

  /** How dark the floor is behind a sample of the camera's. It fades out before the picture ends. */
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
function blurAndTurn(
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
