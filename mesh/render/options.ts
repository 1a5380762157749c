import type { Axis } from '../geometry/matrix.js';

export const DEFAULT_SIDE = 512;
export const LEAST_SIDE = 16;
export const MOST_SIDE = 2048;

export interface PictureOptions {
  /** Width and height are in pixels. If only one is given, the picture is square. */
  width?: number;
  height?: number;
  /** The colour is written as `#rrggbb`. If it is absent, the background is transparent. */
  background?: string;
  /**
   * Azimuth runs from +Z towards +X, and elevation up from the horizon. Absent angles are chosen to
   * suit the model.
   */
  azimuthDegrees?: number;
  elevationDegrees?: number;
  /** This is for a format that names no up axis. If it is absent, the axis is guessed. */
  sourceUpAxis?: Axis;
}
