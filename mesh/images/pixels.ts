// Decodes, resizes and encodes textures. Codecs are imported on first use, since most conversions
// copy their images without decoding them.
import type { Sharp } from 'sharp';
import { checkLimit, type Limits } from '../checks/limits.js';
import type { Warnings } from '../checks/warnings.js';
import { describeError, MeshError, quote } from '../errors.js';
import { stemOf } from '../io/files.js';
import { asBuffer, viewOf } from '../io/text.js';
import type { Image } from '../scene/material.js';

/** Each pixel is four bytes: red, green, blue and alpha. The top row comes first. */
export interface Pixels {
  width: number;
  height: number;
  data: Uint8Array;
}

export interface ImageContext {
  limits: Limits;
  warnings: Warnings;
}

/** Warns and returns undefined if the image is damaged, or of a kind that we cannot decode. */
export async function decodeImage(
  image: Image,
  { limits, warnings }: ImageContext,
): Promise<Pixels | undefined> {
  const checkSize = (width: number, height: number): void =>
    checkLimit(limits, 'imagePixels', Math.abs(width * height), `The image ${quote(image.name)}`);
  const decode = decoders[image.mediaType] ?? decodeWithSharp;
  try {
    return await decode(image.bytes, checkSize);
  } catch (error) {
    if (error instanceof MeshError) throw error;
    const reason = describeError(error).split('\n')[0];
    warnings.add('UNREADABLE_TEXTURE', `The texture ${quote(image.name)} is left out: ${reason}.`);
    return undefined;
  }
}

type Decoder = (bytes: Uint8Array, checkSize: (w: number, h: number) => void) => Promise<Pixels>;

const decodeWithSharp: Decoder = async (bytes, checkSize) => {
  const { default: sharp } = await import('sharp');
  const source = sharp(asBuffer(bytes), { limitInputPixels: false, failOn: 'error' });
  const { width, height } = await source.metadata();
  checkSize(width, height);
  return { width, height, data: await source.toColourspace('srgb').ensureAlpha().raw().toBuffer() };
};

const decoders: Record<string, Decoder | undefined> = {
  'image/x-tga': async (bytes, checkSize) => {
    checkSize(viewOf(bytes).getUint16(12, true), viewOf(bytes).getUint16(14, true));
    const { decodeTgaPixels } = await import('./tga.js');
    return decodeTgaPixels(bytes);
  },
  'image/bmp': async (bytes, checkSize) => {
    checkSize(viewOf(bytes).getInt32(18, true), viewOf(bytes).getInt32(22, true));
    const { decode } = await import('bmp-ts');
    const { width, height, data } = decode(asBuffer(bytes));
    // bmp-ts gives alpha first and red last, and an alpha of zero where the file has none.
    data.swap32();
    if (data.every((byte, i) => i % 4 !== 3 || byte === 0)) {
      for (let i = 3; i < data.length; i += 4) data[i] = 255;
    }
    return { width, height: Math.abs(height), data };
  },
};

export function hasTransparency({ data }: Pixels): boolean {
  for (let i = 3; i < data.length; i += 4) if (data[i] < 255) return true;
  return false;
}

/** Tells whether any pixel of an image is less than opaque. */
export async function isSeeThrough(image: Image, context: ImageContext): Promise<boolean> {
  const { mediaType, bytes } = image;
  // A PNG has alpha only in colour types 4 and 6 or in a tRNS chunk, so most need no decoding.
  const isPlainPng =
    mediaType === 'image/png' && bytes[25] < 4 && !asBuffer(bytes).includes('tRNS');
  if (isPlainPng || mediaType === 'image/jpeg' || mediaType === 'image/ktx2') return false;
  const pixels = await decodeImage(image, context);
  return !!pixels && hasTransparency(pixels);
}

async function toSharp(pixels: Pixels): Promise<Sharp> {
  const { default: sharp } = await import('sharp');
  const { width, height, data } = pixels;
  const source = sharp(asBuffer(data), {
    raw: { width, height, channels: 4 },
    limitInputPixels: false,
  });
  return hasTransparency(pixels) ? source : source.removeAlpha();
}

export async function encodePng(pixels: Pixels, name: string): Promise<Image> {
  const bytes = await (await toSharp(pixels)).png().toBuffer();
  return { name: `${stemOf(name)}.png`, mediaType: 'image/png', bytes };
}

/** The channels may be normals or roughness, so colour is kept as sharp as the codec allows. */
export async function encodeLossy(
  pixels: Pixels,
  name: string,
  kind: 'jpeg' | 'webp',
): Promise<Image> {
  const options = { quality: 90, chromaSubsampling: '4:4:4', smartSubsample: true };
  const bytes = await (await toSharp(pixels)).toFormat(kind, options).toBuffer();
  return { name: `${stemOf(name)}.${kind}`, mediaType: `image/${kind}`, bytes };
}

const WEBP_MOST_SIDE = 16_383;

/** Encodes an image as WebP, unless it is WebP or KTX2 already, or is too large for WebP. */
export async function toWebp(image: Image, context: ImageContext): Promise<Image | undefined> {
  if (image.mediaType === 'image/webp') return image;
  if (image.mediaType === 'image/ktx2') {
    const message = `The texture ${quote(image.name)} cannot be decoded, so it stays KTX2 and not WebP.`;
    context.warnings.add('OPTION_IGNORED', message);
    return image;
  }
  const pixels = await decodeImage(image, context);
  if (!pixels || Math.max(pixels.width, pixels.height) <= WEBP_MOST_SIDE) {
    return pixels && encodeLossy(pixels, image.name, 'webp');
  }
  context.warnings.add('OPTION_IGNORED', `The texture ${quote(image.name)} is too large for WebP.`);
  return image;
}

export async function resizePixels(pixels: Pixels, width: number, height: number): Promise<Pixels> {
  if (pixels.width === width && pixels.height === height) return pixels;
  const { default: sharp } = await import('sharp');
  const raw = { width: pixels.width, height: pixels.height, channels: 4 } as const;
  const source = sharp(asBuffer(pixels.data), { raw, limitInputPixels: false });
  return {
    width,
    height,
    data: await source.resize(width, height, { fit: 'fill' }).raw().toBuffer(),
  };
}

/** Encodes an image as PNG, unless it is already a PNG or a JPEG, which every format takes. */
export async function toPngOrJpeg(image: Image, context: ImageContext): Promise<Image | undefined> {
  if (image.mediaType === 'image/png' || image.mediaType === 'image/jpeg') return image;
  const pixels = await decodeImage(image, context);
  return pixels && encodePng(pixels, image.name);
}
