import type { Pixels } from '../images/pixels.js';
import type { Raster } from './raster.js';
import type { GroundShadow } from './shadows.js';
import type { Studio } from './studio.js';
import type { Surface } from './surface.js';

/** How much darker an outline is. It keeps a white model from melting into a white page. */
const INK = 0.3;
/** The bend in a surface's slope, as seen on screen, from which it counts as an edge. */
const SHARP = 0.9;

/** Whether a sample lies on a silhouette or a ridge. Nearness has no curvature on a plane. */
function isOnEdge({ nearness, ids, view }: Raster, at: number): boolean {
  const { width } = view;
  if (at < width || at + width >= ids.length) return false;
  const own = nearness[at];
  const across = 2 * own - nearness[at - 1] - nearness[at + 1];
  const down = 2 * own - nearness[at - width] - nearness[at + width];
  return Math.max(across, down) * view.focal > SHARP * own;
}

/** Gathers layers of samples, from the front to the back, into pixels. */
export class Canvas {
  /** Red, green, blue and alpha, premultiplied. */
  private readonly sums: Float32Array;
  /** For each sample, how much of what lies behind still shows, out of 255. */
  private readonly clearness: Uint8Array;
  /** The samples of the pixel in hand that are not yet painted, and their places in it. */
  private readonly pending: Int32Array;

  constructor(
    private readonly width: number,
    private readonly height: number,
    /** Along each side of a pixel. */
    private readonly samples: number,
    private readonly surface: Surface,
    private readonly studio: Studio,
  ) {
    this.sums = new Float32Array(width * height * 4);
    this.clearness = new Uint8Array(width * height * samples * samples).fill(255);
    this.pending = new Int32Array(samples * samples);
  }

  /** Paints behind all that is there. With `openness`, for each pixel, the layer is solid. */
  paint(layer: Raster, openness?: Float32Array): void {
    const { width, height, samples, pending } = this;
    const { ids, view } = layer;
    for (let y = 0; y < height; y++) {
      for (let x = 0; x < width; x++) {
        let count = 0;
        for (let row = y * samples; row < (y + 1) * samples; row++) {
          const start = row * view.width + x * samples;
          for (let at = start; at < start + samples; at++) if (ids[at] !== 0) pending[count++] = at;
        }
        while (count > 0) count = this.paintFirst(layer, y * width + x, count, openness);
      }
    }
  }

  /** Shades once for all the samples that show what the first does. Returns how many are left. */
  private paintFirst(layer: Raster, pixel: number, count: number, openness?: Float32Array): number {
    const { pending, clearness, sums } = this;
    const { ids, nearness, view } = layer;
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
      near += nearness[at];
      shared++;
    }
    this.surface.moveTo(id, x / shared, y / shared, near / shared);
    this.studio.shade(this.surface, openness ? openness[pixel] : 1);
    const { color } = this.studio;
    const alpha = openness ? 1 : Math.min(color[3], 1);

    const isOutlined = !!openness && this.surface.isLitFace;
    let left = 0;
    let shown = 0;
    let inked = 0;
    for (let i = 0; i < count; i++) {
      const at = pending[i];
      if (ids[at] !== id) pending[left++] = at;
      else {
        shown += clearness[at];
        if (isOutlined && isOnEdge(layer, at)) inked += clearness[at];
        clearness[at] = clearness[at] * (1 - alpha) + 0.5;
      }
    }
    const weight = (shown * alpha) / (255 * pending.length);
    const tone = inked > 0 ? 1 - (INK * inked) / shown : 1;
    for (let i = 0; i < 3; i++) sums[pixel * 4 + i] += color[i] * tone * weight;
    sums[pixel * 4 + 3] += weight;
    return left;
  }

  /** Puts the ground's shadow behind it all, and then any background, as sRGB bytes. */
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
