import { hasTransparency, type Pixels } from '../images/pixels.js';
import { linearOfByte } from '../scene/color.js';
import type { Texture, Wrap } from '../scene/material.js';

const plainOfByte = Float32Array.from({ length: 256 }, (_, i) => i / 255);

/** An image at its own size, half of that, and so on down to one pixel. */
export class Mipmap {
  readonly hasAlpha: boolean;
  private readonly levels: Pixels[];

  constructor(pixels: Pixels) {
    this.hasAlpha = hasTransparency(pixels);
    this.levels = [pixels];
    for (let last = pixels; last.data.length > 4;) this.levels.push((last = halve(last)));
  }

  /**
   * Writes red, green, blue and alpha, from 0 to 1, blended from the four nearest pixels.
   * `footprint` is the area of UV space that one pixel of the picture covers.
   */
  sample(
    u: number,
    v: number,
    footprint: number,
    { wrapU, wrapV }: Texture,
    isColor: boolean,
    target: Float32Array,
  ): void {
    const { levels } = this;
    let level = 0;
    let covered = (footprint * levels[0].data.length) / 4;
    for (; covered > 2.5 && level < levels.length - 1; covered /= 4) level++;

    const { width, height, data } = levels[level];
    const x = u * width - 0.5;
    const y = (1 - v) * height - 0.5;
    const column = Math.floor(x);
    const row = Math.floor(y);
    const left = wrap(column, width, wrapU) * 4;
    const right = wrap(column + 1, width, wrapU) * 4;
    const top = wrap(row, height, wrapV) * width * 4;
    const bottom = wrap(row + 1, height, wrapV) * width * 4;
    const across = x - column;
    for (let i = 0; i < 4; i++) {
      const of = isColor && i < 3 ? linearOfByte : plainOfByte;
      const upper = of[data[top + left + i]] * (1 - across) + of[data[top + right + i]] * across;
      const lower =
        of[data[bottom + left + i]] * (1 - across) + of[data[bottom + right + i]] * across;
      target[i] = upper + (lower - upper) * (y - row);
    }
  }
}

function wrap(index: number, size: number, mode?: Wrap): number {
  if (index >= 0 && index < size) return index | 0;
  if (mode === 'clamp') return index < 0 ? 0 : size - 1;
  const period = mode === 'mirror' ? size * 2 : size;
  const place = (index - Math.floor(index / period) * period) | 0;
  return place < size ? place : period - 1 - place;
}

function halve({ width, height, data }: Pixels): Pixels {
  const [columns, rows] = [Math.ceil(width / 2), Math.ceil(height / 2)];
  const half = new Uint8Array(columns * rows * 4);
  for (let y = 0, to = 0; y < height; y += 2) {
    const down = y + 1 < height ? width * 4 : 0;
    for (let x = 0; x < width; x += 2) {
      const right = x + 1 < width ? 4 : 0;
      for (let at = (y * width + x) * 4, end = at + 4; at < end; at++) {
        half[to++] =
          (data[at] + data[at + right] + data[at + down] + data[at + down + right] + 2) >> 2;
      }
    }
  }
  return { width: columns, height: rows, data: half };
}
