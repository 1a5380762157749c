import { asBuffer, viewOf } from '../io/text.js';
import type { Image } from '../scene/material.js';

/** For the kinds that sharp cannot read, this gives the offsets and byte length of the width and height. */
const headers: Record<string, [width: number, height: number, bytes: 2 | 4] | undefined> = {
  'image/x-tga': [12, 14, 2],
  'image/bmp': [18, 22, 4],
  'image/ktx2': [20, 24, 4],
  'image/vnd-ms.dds': [16, 12, 4],
};

/** Reads the size in pixels from the header alone. Returns undefined if the header is damaged. */
export async function imageSize({
  mediaType,
  bytes,
}: Image): Promise<{ width: number; height: number } | undefined> {
  const header = headers[mediaType];
  if (header) {
    const view = viewOf(bytes);
    const read = (at: number): number =>
      header[2] === 2 ? view.getUint16(at, true) : Math.abs(view.getInt32(at, true));
    if (bytes.length < Math.max(header[0], header[1]) + header[2]) return undefined;
    return { width: read(header[0]), height: read(header[1]) };
  }
  const { default: sharp } = await import('sharp');
  return sharp(asBuffer(bytes), { limitInputPixels: false })
    .metadata()
    .then(
      ({ width, height }) => ({ width, height }),
      () => undefined,
    );
}
