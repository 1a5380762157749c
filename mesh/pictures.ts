// Makes the small copy of an image that a page shows. It loads no model parser.
import sharp from 'sharp';
import { checkLimit, defaultLimits } from './checks/limits.js';
import { Warnings } from './checks/warnings.js';
import { describeError, MeshError } from './errors.js';
import { detectImageType } from './images/image-type.js';
import { decodeImage, encodePng } from './images/pixels.js';
import type { MeshFile } from './io/files.js';
import { asBuffer } from './io/text.js';

/** The box that a picture must fit in, and whether its reader takes WebP. */
export interface PictureShape {
  width: number;
  height: number;
  isWebp: boolean;
}

// No image is read twice, so libvips's cache would only hold memory.
sharp.cache(false);

/**
 * Returns the first frame upright, in 8-bit sRGB and with no metadata. It keeps its proportions, and
 * is never enlarged. Without WebP, it is a PNG if it has an alpha channel, and otherwise a JPEG.
 */
export async function shrinkPicture(
  file: MeshFile,
  { width, height, isWebp }: PictureShape,
): Promise<MeshFile> {
  try {
    const bytes = asBuffer(await readableBytesOf(file));
    const image = sharp(bytes, { limitInputPixels: false, failOn: 'error' });
    const header = await image.metadata();
    checkLimit(defaultLimits, 'imagePixels', header.width * header.height, 'The image');
    const format = isWebp ? 'webp' : header.hasAlpha ? 'png' : 'jpeg';
    image.autoOrient().resize(width, height, { fit: 'inside', withoutEnlargement: true });
    return { name: `thumbnail.${format}`, bytes: await image.toFormat(format).toBuffer() };
  } catch (error) {
    if (error instanceof MeshError) throw error;
    throw unreadable(describeError(error).split('\n')[0]);
  }
}

/** sharp reads neither BMP nor TGA, so those reach it as PNG. */
async function readableBytesOf({ name, bytes }: MeshFile): Promise<Uint8Array> {
  const mediaType = detectImageType(bytes);
  if (mediaType !== 'image/bmp' && mediaType !== 'image/x-tga') return bytes;
  const context = { limits: defaultLimits, warnings: new Warnings() };
  const pixels = await decodeImage({ name, mediaType, bytes }, context);
  if (!pixels) throw unreadable('it is damaged');
  return (await encodePng(pixels, name)).bytes;
}

function unreadable(reason: string): MeshError {
  return new MeshError('MALFORMED', `The image cannot be read: ${reason}.`);
}
