import { stemOf } from '../io/files.js';
import type { Image } from '../scene/material.js';
import { decodeImage, encodePng, toPngOrJpeg, type ImageContext, type Pixels } from './pixels.js';

/** White is this many pixels higher than black. No format states a height, and this resembles most renderers. */
const RELIEF = 4;

/** Turns a height map into a normal map. An image that is already a normal map is returned as it is. */
export async function toNormalMap(image: Image, context: ImageContext): Promise<Image | undefined> {
  const pixels = await decodeImage(image, context);
  if (!pixels) return undefined;
  if (holdsNormals(pixels)) return toPngOrJpeg(image, context);
  return encodePng(slopesOf(pixels), `${stemOf(image.name)}_normal.png`);
}

/** Makes a normal map's slopes `scale` times as steep, as glTF's `scale` does. */
export async function scaleNormalMap(
  image: Image,
  scale: number,
  context: ImageContext,
): Promise<Image | undefined> {
  const pixels = await decodeImage(image, context);
  if (!pixels) return undefined;
  const { data } = pixels;
  for (let at = 0; at < data.length; at += 4) {
    const x = (data[at] - 127.5) * scale;
    const y = (data[at + 1] - 127.5) * scale;
    const z = data[at + 2] - 127.5;
    const toUnit = 127.5 / Math.sqrt(x * x + y * y + z * z);
    data[at] = 128 + x * toUnit;
    data[at + 1] = 128 + y * toUnit;
    data[at + 2] = 128 + z * toUnit;
  }
  return encodePng(pixels, `${stemOf(image.name)}_scaled.png`);
}

/** Normals average about (0.5, 0.5, 1), while heights are grey. */
export function holdsNormals({ data }: Pixels): boolean {
  let blueness = 0;
  for (let at = 0; at < data.length; at += 4)
    blueness += data[at + 2] - (data[at] + data[at + 1]) / 2;
  return blueness / (data.length / 4) > 48;
}

function slopesOf({ width, height, data: heights }: Pixels): Pixels {
  const heightAt = (x: number, y: number): number =>
    (heights[(((y + height) % height) * width + ((x + width) % width)) * 4 + 1] / 255) * RELIEF;
  const data = new Uint8Array(heights.length).fill(255);
  for (let y = 0, at = 0; y < height; y++) {
    for (let x = 0; x < width; x++, at += 4) {
      const right = (heightAt(x - 1, y) - heightAt(x + 1, y)) / 2;
      const up = (heightAt(x, y + 1) - heightAt(x, y - 1)) / 2;
      const scale = 127.5 / Math.sqrt(right * right + up * up + 1);
      data[at] = 128 + right * scale;
      data[at + 1] = 128 + up * scale;
      data[at + 2] = 128 + scale;
    }
  }
  return { width, height, data };
}
