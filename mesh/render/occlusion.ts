import { normalize } from './facet.js';
import type { Raster } from './raster.js';

/** Occluders are looked for within this radius, as a fraction of the picture's side. */
const RADIUS = 0.055;
const TAPS = 10;
const STRENGTH = 2.1;
/**
 * Each pixel of a tile this wide samples different directions, and a blur of that width merges
 * them.
 */
const TILE = 4;

/** The sample offsets follow a golden-angle spiral, and are denser near its centre. */
const offsets = Float64Array.from({ length: TILE * TILE * TAPS * 2 }, (_, i) => {
  const pixel = Math.floor(i / 2 / TAPS);
  const step = ((i >> 1) % TAPS) * TILE * TILE + ((pixel * 7) % (TILE * TILE));
  const radius = ((step + 4) / (TILE * TILE * TAPS + 4)) ** 1.2;
  return radius * Math.cos(step * 2.399963 - (i & 1) * (Math.PI / 2));
});

/** Computes screen-space ambient occlusion: the fraction of the sky that each pixel can see. */
export function ambientOcclusion(raster: Raster, samples: number): Float32Array {
  const { view, inverseDepth } = raster;
  const [width, height] = [view.width / samples, view.height / samples];
  const open = new Float32Array(width * height).fill(1);
  const depths = new Float32Array(width * height);
  const normal = new Float64Array(3);
  for (let y = 0; y < height; y++) {
    for (let x = 0; x < width; x++) {
      const column = x * samples + (samples >> 1);
      const row = y * samples + (samples >> 1);
      if (inverseDepth[row * view.width + column] === 0) continue;
      depths[y * width + x] = 1 / inverseDepth[row * view.width + column];
      findNormal(raster, column, row, normal);
      const pattern = ((y % TILE) * TILE + (x % TILE)) * TAPS * 2;
      open[y * width + x] = skyVisibilityAt(raster, column, row, normal, pattern);
    }
  }
  const pixelSize = (view.matrix[14] * samples) / view.focal;
  return blur(blur(open, depths, 1, pixelSize), depths, width, pixelSize);
}

/**
 * Returns the change of inverse depth towards the neighbour that is more likely on the same
 * surface.
 */
function slopeOf(inverseDepth: Float32Array, at: number, step: number): number {
  if (at < step || at + step >= inverseDepth.length) return 0;
  const before = inverseDepth[at] - inverseDepth[at - step];
  const after = inverseDepth[at + step] - inverseDepth[at];
  return Math.abs(before) < Math.abs(after) ? before : after;
}

function findNormal(
  { view, inverseDepth }: Raster,
  x: number,
  y: number,
  normal: Float64Array,
): void {
  const at = y * view.width + x;
  const perX = slopeOf(inverseDepth, at, 1);
  const perY = slopeOf(inverseDepth, at, view.width);
  normal[0] = perX * view.focal;
  normal[1] = perY * view.focal;
  normal[2] = inverseDepth[at] - perX * (x - view.centreX) - perY * (y - view.centreY);
  normalize(normal, -1);
}

function skyVisibilityAt(
  { view, inverseDepth }: Raster,
  x: number,
  y: number,
  normal: Float64Array,
  pattern: number,
): number {
  const { width, height, focal, centreX, centreY } = view;
  const depth = 1 / inverseDepth[y * width + x];
  const radius = RADIUS * Math.min(width, height);
  const range = ((radius * depth) / focal) ** 2 * 4;
  let hidden = 0;
  for (let i = pattern; i < pattern + TAPS * 2; i += 2) {
    const column = (x + offsets[i] * radius + 0.5) | 0;
    const row = (y + offsets[i + 1] * radius + 0.5) | 0;
    if (column < 0 || row < 0 || column >= width || row >= height) continue;
    if (inverseDepth[row * width + column] === 0) continue;
    const other = 1 / inverseDepth[row * width + column];
    const dx = ((column - centreX) * other - (x - centreX) * depth) / focal;
    const dy = ((row - centreY) * other - (y - centreY) * depth) / focal;
    const dz = other - depth;
    const squared = dx * dx + dy * dy + dz * dz;
    const rise = (dx * normal[0] + dy * normal[1] + dz * normal[2]) / Math.sqrt(squared);
    if (rise > 0.1) hidden += ((rise - 0.1) * range) / (range + squared * 2);
  }
  return Math.max(1 - (STRENGTH * hidden) / TAPS, 0);
}

/** Averages one tile's width along `step`, but not across a jump in depth. */
function blur(
  values: Float32Array,
  depths: Float32Array,
  step: number,
  pixelSize: number,
): Float32Array {
  const result = new Float32Array(values.length).fill(1);
  const half = TILE / 2;
  for (let at = 0; at < values.length; at++) {
    if (depths[at] === 0) continue;
    let sum = 0;
    let total = 0;
    for (let i = -half; i <= half; i++) {
      const other = at + i * step;
      if (other < 0 || other >= values.length) continue;
      if (Math.abs(depths[other] - depths[at]) > pixelSize * 12) continue;
      const weight = i === half || i === -half ? 0.5 : 1;
      sum += values[other] * weight;
      total += weight;
    }
    result[at] = sum / total;
  }
  return result;
}
