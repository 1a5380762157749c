import { Warnings } from '../checks/warnings.js';
import { quote } from '../errors.js';
import { imageSize } from '../images/image-size.js';
import {
  decodeImage,
  encodeLossy,
  encodePng,
  type ImageContext,
  resizePixels,
} from '../images/pixels.js';
import { listAllImages, mapMaterials, replaceImages } from '../scene/map-materials.js';
import type { Image } from '../scene/material.js';
import type { Scene } from '../scene/scene.js';

/** Brings each image's longer side down to `most` pixels, and keeps its proportions. */
export async function shrinkTextures(
  scene: Scene,
  most: number,
  context: ImageContext,
): Promise<Scene> {
  const smaller = new Map<Image, Image>();
  for (const image of listAllImages(scene)) smaller.set(image, await shrink(image, most, context));
  return mapMaterials(scene, (material) => replaceImages(material, (image) => smaller.get(image)));
}

async function shrink(
  image: Image,
  most: number,
  { limits, warnings }: ImageContext,
): Promise<Image> {
  const size = await imageSize(image);
  if (size && Math.max(size.width, size.height) <= most) return image;
  // An image that we cannot decode, such as KTX2, may still be of use to the reader.
  const pixels = await decodeImage(image, { limits, warnings: new Warnings() });
  if (!pixels) {
    const message = `The texture ${quote(image.name)} cannot be decoded, so it keeps its size.`;
    warnings.add('OPTION_IGNORED', message);
    return image;
  }
  const k = most / Math.max(pixels.width, pixels.height);
  const [width, height] = [pixels.width, pixels.height].map((n) => Math.max(Math.round(n * k), 1));
  const resized = await resizePixels(pixels, width, height);
  if (image.mediaType === 'image/jpeg') return encodeLossy(resized, image.name, 'jpeg');
  if (image.mediaType === 'image/webp') return encodeLossy(resized, image.name, 'webp');
  return encodePng(resized, image.name);
}
