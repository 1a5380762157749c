// Leaves a scene's materials with only what a browser can read, at a size that a phone can hold.
import { quote } from '../errors.js';
import { imageSize } from '../images/image-size.js';
import {
  decodeImage,
  encodeLossy,
  encodePng,
  hasTransparency,
  type ImageContext,
  resizePixels,
} from '../images/pixels.js';
import { listAllImages, mapMaterials, replaceImages } from '../scene/map-materials.js';
import type { Image, Material } from '../scene/material.js';
import type { Scene } from '../scene/scene.js';

const MAX_SIDE = 2048;
/** Eight textures of the largest size take about 180 MB on a GPU, with their mipmaps. */
const MAX_PIXELS = 8 * MAX_SIDE ** 2;
/** Up to this many bytes an image is left lossless, as a palette or a drawing needs to be. */
const SMALL_BYTES = 256 * 1024;
const BROWSER_TYPES = ['image/png', 'image/jpeg', 'image/webp'];

interface Size {
  width: number;
  height: number;
}

export async function fitMaterials(source: Scene, context: ImageContext): Promise<Scene> {
  const scene = mapMaterials(source, withStandardExtensions);
  const images = listAllImages(scene);
  const sizes = await Promise.all(images.map(imageSize));
  const side = chooseSide(sizes.filter((size) => size !== undefined));
  const fitted = new Map<Image, Image | undefined>();
  for (const image of images) fitted.set(image, await fitImage(image, side, context));
  return mapMaterials(scene, (material) => replaceImages(material, (image) => fitted.get(image)));
}

/** Extensions are carried unread. Khronos's hold only numbers, and the rest could name any file. */
function withStandardExtensions(material: Material): Material {
  const standard = Object.entries(material.extensions ?? {})
    .filter(([name]) => name.startsWith('KHR_'))
    .map(([name, { values, textures }]) => {
      const numbers = Object.entries(values).filter(([, it]) => [it].flat().every(Number.isFinite));
      return [name, { values: Object.fromEntries(numbers), textures }] as const;
    });
  return { ...material, extensions: Object.fromEntries(standard) };
}

/** Halves the longest side that is allowed until all the images are within the budget. */
function chooseSide(sizes: Size[]): number {
  const pixelsAt = (side: number): number =>
    sizes.map((size) => shrink(size, side)).reduce((sum, it) => sum + it.width * it.height, 0);
  let side = MAX_SIDE;
  while (side > 1 && pixelsAt(side) > MAX_PIXELS) side /= 2;
  return side;
}

function shrink({ width, height }: Size, side: number): Size {
  const k = Math.min(side / Math.max(width, height), 1);
  return { width: Math.max(Math.round(width * k), 1), height: Math.max(Math.round(height * k), 1) };
}

/** Every image is decoded, so that a damaged one is left out here and does not fail in a viewer. */
async function fitImage(
  image: Image,
  side: number,
  context: ImageContext,
): Promise<Image | undefined> {
  const { name, mediaType, bytes } = image;
  if (mediaType === 'image/ktx2') {
    const message = `The texture ${quote(name)} is left out: KTX2 needs a decoder of its own.`;
    context.warnings.add('TEXTURES_DROPPED', message);
    return undefined;
  }
  const original = await decodeImage(image, context);
  if (!original) return undefined;
  const { width, height } = shrink(original, side);
  const pixels = await resizePixels(original, width, height);
  const canStay = pixels === original && BROWSER_TYPES.includes(mediaType);
  const exact = canStay ? image : await encodePng(pixels, name);
  if (exact.bytes.length <= SMALL_BYTES && exact.bytes.length <= bytes.length) return exact;
  if (hasTransparency(pixels)) return exact;
  const lossy = await encodeLossy(pixels, name, 'jpeg');
  // A second lossy encoding is worth its harm only if it saves much.
  return lossy.bytes.length < exact.bytes.length / 2 ? lossy : exact;
}
