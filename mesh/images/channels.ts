import { stemOf } from '../io/files.js';
import type { Image } from '../scene/material.js';
import {
  decodeImage,
  encodePng,
  hasTransparency,
  resizePixels,
  type ImageContext,
  type Pixels,
} from './pixels.js';

export interface ChannelSource {
  image: Image;
  /** Without a channel the image is read as grey, except that alpha is taken from an image that has it. */
  channel?: number;
}

/** Returns one channel as a grey PNG. */
export function extractChannel(
  image: Image,
  channel: number,
  context: ImageContext,
): Promise<Image | undefined> {
  const source = { image, channel };
  return packChannels(
    [source, source, source],
    `${stemOf(image.name)}_${'rgba'[channel]}.png`,
    context,
  );
}

/** Returns a PNG that keeps only `strength` of each value's distance from white. */
export async function fadeToWhite(
  image: Image,
  strength: number,
  context: ImageContext,
): Promise<Image | undefined> {
  const pixels = await decodeImage(image, context);
  if (!pixels) return undefined;
  const data = pixels.data.map((value) => Math.round(255 - (255 - value) * strength));
  return encodePng({ ...pixels, data }, `${stemOf(image.name)}_faded.png`);
}

/**
 * Makes a PNG whose red, green, blue and alpha come from the sources, in that order, at the size of
 * the largest. A channel with no source is full. Returns undefined if no source can be decoded.
 */
export async function packChannels(
  sources: (ChannelSource | undefined)[],
  name: string,
  context: ImageContext,
): Promise<Image | undefined> {
  const decoded = new Map<Image, Pixels>();
  for (const image of new Set(sources.map((source) => source?.image))) {
    const pixels = image && (await decodeImage(image, context));
    if (pixels) decoded.set(image, pixels);
  }
  if (decoded.size === 0) return undefined;
  const { width, height } = [...decoded.values()].reduce((a, b) =>
    b.data.length > a.data.length ? b : a,
  );
  for (const [image, pixels] of decoded)
    decoded.set(image, await resizePixels(pixels, width, height));

  const data = new Uint8Array(width * height * 4).fill(255);
  sources.forEach((source, target) => {
    const pixels = source && decoded.get(source.image);
    if (!pixels) return;
    const channel = source.channel ?? (target === 3 && hasTransparency(pixels) ? 3 : 1);
    for (let at = 0; at < data.length; at += 4) data[at + target] = pixels.data[at + channel];
  });
  return encodePng({ width, height, data }, name);
}
