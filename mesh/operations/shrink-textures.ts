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
import type { Image, Material, Texture } from '../scene/material.js';
import type { Scene } from '../scene/scene.js';
import { listMeshes, listTextures, mapMeshes, memoize } from '../scene/walk.js';

/** Brings each image's longer side down to `most` pixels, and keeps its proportions. */
export async function shrinkTextures(
  scene: Scene,
  most: number,
  context: ImageContext,
): Promise<Scene> {
  const materials = listMeshes(scene).flatMap((mesh) => [
    ...mesh.materials,
    ...(mesh.materialVariants?.values() ?? []),
  ]);
  const smaller = new Map<Image, Image>();
  for (const { image } of [...new Set(materials)].flatMap(listTextures)) {
    if (!smaller.has(image)) smaller.set(image, await shrink(image, most, context));
  }

  const swap = <T extends Partial<Record<string, Texture>>>(textures: T): T =>
    mapValues(textures, (it) => it && { ...it, image: smaller.get(it.image) ?? it.image });
  const change = memoize((material: Material): Material => ({
    ...material,
    textures: swap(material.textures),
    extensions:
      material.extensions &&
      mapValues(material.extensions, (it) => ({ ...it, textures: swap(it.textures) })),
  }));
  return mapMeshes(scene, ({ materialVariants: variants, ...mesh }) => ({
    ...mesh,
    materials: mesh.materials.map(change),
    materialVariants: variants && new Map([...variants].map(([name, it]) => [name, change(it)])),
  }));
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

function mapValues<T extends object>(record: T, map: (value: T[keyof T]) => unknown): T {
  const entries = Object.entries(record) as [string, T[keyof T]][];
  return Object.fromEntries(entries.map(([key, value]) => [key, map(value)])) as T;
}
