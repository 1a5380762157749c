// A 3MF texture may be mixed over a colour, which then shows where the image is clear. The scene
// has no such layers, so the colour is painted into a copy of the image.
import { quote } from '../../errors.js';
import { decodeImage, encodePng, hasTransparency, type Pixels } from '../../images/pixels.js';
import { linearOfByte, linearToSrgb, toByte } from '../../scene/color.js';
import type { Material, Rgb } from '../../scene/material.js';
import type { ReadContext } from '../format.js';

/** Each colour costs a copy of the image, so any further one takes the nearest of these. */
const MAX_COLORS = 16;

/** One textured material, over each of the colours that it is found on. */
export class Decal {
  private readonly variants: { color: Rgb; material: Material }[] = [];
  private isApproximate = false;

  /** `border` is 1 for U and for V if the image is not tiled that way, so the colour lies beyond. */
  constructor(
    private readonly textured: Material,
    private readonly border: number[],
  ) {}

  /** The material has the bare image until `paint` is called. */
  over([red, green, blue]: number[]): Material {
    const color: Rgb = [red, green, blue];
    const distanceTo = (other: Rgb): number => Math.hypot(...other.map((it, i) => it - color[i]));
    const nearest = this.variants.toSorted((a, b) => distanceTo(a.color) - distanceTo(b.color))[0];
    if (nearest && distanceTo(nearest.color) === 0) return nearest.material;
    this.isApproximate = this.variants.length === MAX_COLORS;
    if (this.isApproximate) return nearest.material;
    const material = { ...this.textured };
    this.variants.push({ color, material });
    return material;
  }

  async paint(context: ReadContext): Promise<void> {
    const { border, variants } = this;
    const texture = this.textured.textures.baseColor;
    if (!texture || variants.length === 0) return;
    const pixels = await decodeImage(texture.image, context);
    if (!pixels || !(hasTransparency(pixels) || border.includes(1))) return;
    for (const { color, material } of variants) {
      const painted = mix(pixels, color, border);
      const baseColor = { ...texture, image: await encodePng(painted, texture.image.name) };
      if (border.includes(1)) {
        baseColor.transform = {
          offset: [border[0] / painted.width, border[1] / painted.height],
          scale: [pixels.width / painted.width, pixels.height / painted.height],
          rotation: 0,
        };
      }
      material.textures = { baseColor };
    }
    if (!this.isApproximate) return;
    context.warnings.add(
      'MATERIAL_APPROXIMATED',
      `The 3MF texture ${quote(texture.image.name)} lies over more than ${MAX_COLORS} colours, and the nearest of those stands for each other.`,
    );
  }
}

/** The materials extension mixes layers in linear light. */
function mix({ width, height, data }: Pixels, color: Rgb, [left, top]: number[]): Pixels {
  const result = { width: width + 2 * left, height: height + 2 * top };
  const bare = Uint8Array.of(...color.map((part) => toByte(linearToSrgb(part))), 255);
  const mixed = Buffer.alloc(result.width * result.height * 4, bare);
  for (let y = 0, from = 0; y < height; y++) {
    for (
      let x = 0, to = ((y + top) * result.width + left) * 4;
      x < width;
      x++, from += 4, to += 4
    ) {
      const alpha = data[from + 3] / 255;
      for (let i = 0; i < 3 && alpha > 0; i++) {
        const over = data[from + i];
        mixed[to + i] =
          alpha === 1
            ? over
            : toByte(linearToSrgb(linearOfByte[over] * alpha + color[i] * (1 - alpha)));
      }
    }
  }
  return { ...result, data: mixed };
}
