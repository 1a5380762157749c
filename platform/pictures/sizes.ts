// The sizes that pictures are made at. They are few, so that callers share what has been made.
import { ApiError } from '../errors/errors.js';

export interface Box {
  width: number;
  height: number;
}

export const DEFAULT_SIDE = 512;
export const MAX_SIDE = 2048;
const SIDES = [32, 64, 96, 128, 160, 200, 256, 320, 400, 512, 640, 800, 1024, 1280, 1600, MAX_SIDE];

/** Rounds each side up to one of ours. If only one side is given, the other is as long as may be. */
export function boxOf(width?: number | null, height?: number | null): Box {
  if (width == null && height == null) return { width: DEFAULT_SIDE, height: DEFAULT_SIDE };
  return { width: sideOf('width', width), height: sideOf('height', height) };
}

function sideOf(argument: string, pixels?: number | null): number {
  if (pixels == null) return MAX_SIDE;
  if (pixels >= 1) return SIDES.find((side) => side >= pixels) ?? MAX_SIDE;
  throw new ApiError('BAD_USER_INPUT', `"${argument}" must be at least 1, but is ${pixels}.`);
}

/** This is the last segment of a picture's URL. */
export function nameOfBox({ width, height }: Box): string {
  return `${width}x${height}`;
}

export function boxNamed(name: string): Box | undefined {
  const sides = /^(\d+)x(\d+)$/.exec(name);
  return sides ? { width: Number(sides[1]), height: Number(sides[2]) } : undefined;
}
