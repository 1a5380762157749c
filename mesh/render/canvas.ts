import type { Pixels } from '../images/pixels.js';
import type { Raster } from './raster.js';
import type { GroundShadow } from './shadows.js';
import type { Lighting } from './lighting.js';
import type { Surface } from './surface.js';

/** An outline is this much darker, which keeps a white model visible on a white page. */
const OUTLINE_DARKNESS = 0.3;
/** A surface counts as an edge where its slope on screen changes by more than this. */
const EDGE_THRESHOLD = 0.9;

/**
 * Detects a silhouette or a ridge from the second derivative of inverse depth, which is zero on a
 * plane.
 */
function isOnEdge({ inverseDepth, ids, view }: Raster, at: number): boolean {
  const { width } = view;
  if (at < width || at + width >= ids.length) return false;
  const own = inverseDepth[at];
  const across = 2 * own - inverseDepth[at - 1] - inverseDepth[at + 1];
  const down = 2 * own - inverseDepth[at - width] - inverseDepth[at + width];
  return Math.max(across, down) * view.focal > EDGE_THRESHOLD * own;
}

/** Composites layers of samples into pixels, from front to back. */
export class Canvas {
  /** Holds premultiplied red, green, blue and alpha for each pixel. */
  private readonly sums: Float32Array;
  /** Holds, for each sample, how much of what lies behind it still shows, out of 255. */
  private readonly transmittance: Uint8Array;
  /** Holds the indices of the current pixel's samples that are not yet painted. */
  private readonly pending: Int32Array;

  constructor(
    private readonly width: number,
    private readonly height: number,
    /** The number of samples along each side of a pixel. */
    private readonly samples: number,
    private readonly surface: Surface,
    private readonly lighting: Lighting,
  ) {
    this.sums = new Float32Array(width * height * 4);
    this.transmittance = new Uint8Array(width * height * samples * samples).fill(255);
    this.pending = new Int32Array(samples * samples);
  }

  /**
   * Paints a layer behind those already painted. A layer that comes with `skyVisibility` is opaque.
   */
  paint(layer: Raster, skyVisibility?: Float32Array): void {
    const { width, height, samples, pending } = this;
    const { ids, view } = layer;
    for (let y = 0; y < height; y++) {
      for (let x = 0; x < width; x++) {
        let count = 0;
        for (let row = y * samples; row < (y + 1) * samples; row++) {
          const start = row * view.width + x * samples;
          for (let at = start; at < start + samples; at++) if (ids[at] !== 0) pending[count++] = at;
        }
        while (count > 0) count = this.paintFirst(layer, y * width + x, count, skyVisibility);
      }
    }
  }

  /**
   * Shades once for all the samples that show the same primitive as the first. Returns how many are
   * left.
   */
  private paintFirst(
    layer: Raster,
    pixel: number,
    count: number,
    skyVisibility?: Float32Array,
  ): number {
    const { pending, transmittance, sums } = this;
    const { ids, inverseDepth, view } = layer;
    const id = ids[pending[0]];
    let x = 0;
    let y = 0;
    let near = 0;
    let shared = 0;
    for (let i = 0; i < count; i++) {
      const at = pending[i];
      if (ids[at] !== id) continue;
      const row = (at / view.width) | 0;
      x += at - row * view.width;
      y += row;
      near += inverseDepth[at];
      shared++;
    }
    this.surface.moveTo(id, x / shared, y / shared, near / shared);
    this.lighting.shade(this.surface, skyVisibility ? skyVisibility[pixel] : 1);
    const { color } = this.lighting;
    const alpha = skyVisibility ? 1 : Math.min(color[3], 1);

    const isOutlined = !!skyVisibility && this.surface.isLitFace;
    let left = 0;
    let shown = 0;
    let outlined = 0;
    for (let i = 0; i < count; i++) {
      const at = pending[i];
      if (ids[at] !== id) pending[left++] = at;
      else {
        shown += transmittance[at];
        if (isOutlined && isOnEdge(layer, at)) outlined += transmittance[at];
        transmittance[at] = transmittance[at] * (1 - alpha) + 0.5;
      }
    }
    const weight = (shown * alpha) / (255 * pending.length);
    const tone = outlined > 0 ? 1 - (OUTLINE_DARKNESS * outlined) / shown : 1;
    for (let i = 0; i < 3; i++) sums[pixel * 4 + i] += color[i] * tone * weight;
    sums[pixel * 4 + 3] += weight;
    return left;
  }

  /** Adds the ground shadow and any background behind the layers, and returns sRGB bytes. */
  finish(ground?: GroundShadow, background?: number[]): Pixels {
    const { width, height, samples, sums } = this;
    const data = new Uint8ClampedArray(sums.length);
    for (let y = 0, at = 0; y < height; y++) {
      for (let x = 0; x < width; x++, at += 4) {
        let alpha = sums[at + 3];
        if (ground && alpha < 0.999) {
          alpha += (1 - alpha) * ground.at((x + 0.5) * samples, (y + 0.5) * samples);
        }
        for (let i = 0; i < 3; i++) {
          const own = sums[at + i] * 255;
          data[at + i] = background ? own + background[i] * (1 - alpha) : own / (alpha || 1);
        }
        data[at + 3] = background ? 255 : alpha * 255;
      }
    }
    return { width, height, data: new Uint8Array(data.buffer) };
  }
}
