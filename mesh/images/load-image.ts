import type { Warnings } from '../checks/warnings.js';
import { quote } from '../errors.js';
import type { ReadContext } from '../formats/format.js';
import { baseName, type MeshFile } from '../io/files.js';
import type { Image } from '../scene/material.js';
import { detectImageType, isCutShort } from './image-type.js';

/** Makes an image of embedded bytes. If they are no image, it warns and returns undefined. */
export function toImage(name: string, bytes: Uint8Array, warnings: Warnings): Image | undefined {
  const mediaType = detectImageType(bytes);
  if (mediaType && !isCutShort(bytes, mediaType)) return { name: baseName(name), mediaType, bytes };
  warnings.add(
    'UNREADABLE_TEXTURE',
    `The texture ${quote(name)} is ${mediaType ? 'cut short' : 'no kind of image that we read'}.`,
  );
  return undefined;
}

const loaded = new WeakMap<MeshFile, Image>();

/**
 * Loads the image that the file `from` names. If it is absent, this warns and returns undefined.
 * A file gives one image however often, and in whatever spelling, it is named.
 */
export function loadImage(
  reference: string,
  { companions, warnings, name }: ReadContext,
  from = name,
): Image | undefined {
  const file = companions.require(reference, from);
  if (!file) {
    warnings.add('MISSING_COMPANION', `The texture ${quote(reference)} is not among the files.`);
    return undefined;
  }
  const image = loaded.get(file) ?? toImage(file.name, file.bytes, warnings);
  if (image) loaded.set(file, image);
  return image;
}
