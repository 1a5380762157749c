import type { Axis } from '../geometry/matrix.js';

export const DEFAULT_SIDE = 512;
export const LEAST_SIDE = 16;
export const MOST_SIDE = 2048;

export interface PictureOptions {
  /** In pixels. Given only one of the two, the picture is square. */
  width?: number;
  height?: number;
  /** As `#rrggbb`. Transparent if absent. */
  background?: string;
  /** Where the camera stands: from +Z towards +X, and above the horizon. Chosen if absent. */
  azimuthDegrees?: number;
  elevationDegrees?: number;
  /** For a format that names no up axis. Guessed if absent. */
  sourceUpAxis?: Axis;
}
