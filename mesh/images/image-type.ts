import { extensionOf } from '../io/files.js';
import { asBuffer } from '../io/text.js';

/** Each kind's signature is matched against the first bytes read as Latin-1. */
const imageTypes: Record<string, { extension: string; signature?: RegExp }> = {
  'image/png': { extension: '.png', signature: /^\x89PNG/ },
  'image/jpeg': { extension: '.jpg', signature: /^\xff\xd8\xff/ },
  'image/gif': { extension: '.gif', signature: /^GIF8[79]a/ },
  'image/webp': { extension: '.webp', signature: /^RIFF.{4}WEBP/s },
  'image/avif': { extension: '.avif', signature: /^.{4}ftypavi[fs]/s },
  'image/tiff': { extension: '.tif', signature: /^(II\*\0|MM\0\*)/ },
  'image/bmp': { extension: '.bmp', signature: /^BM.{12}.\0\0\0/s },
  'image/ktx2': { extension: '.ktx2', signature: /^\xabKTX 20/ },
  'image/vnd-ms.dds': { extension: '.dds', signature: /^DDS / },
  'image/x-tga': { extension: '.tga' },
};

/** Detects the media type from the bytes. Returns undefined if they are no image that we know. */
export function detectImageType(bytes: Uint8Array): string | undefined {
  const start = asBuffer(bytes).toString('latin1', 0, 32);
  const known = Object.keys(imageTypes).find((type) => imageTypes[type].signature?.test(start));
  return known ?? (hasTgaHeader(bytes) ? 'image/x-tga' : undefined);
}

/** TGA has no signature, but few values are legal for its colour map, type and depth. */
function hasTgaHeader(bytes: Uint8Array): boolean {
  return (
    bytes.length > 18 &&
    bytes[1] <= 1 &&
    [1, 2, 3, 9, 10, 11].includes(bytes[2]) &&
    [8, 15, 16, 24, 32].includes(bytes[16])
  );
}

/** PNG and JPEG are copied into results without being decoded, so their structure is walked. */
export function isCutShort(bytes: Uint8Array, mediaType: string): boolean {
  const data = asBuffer(bytes);
  if (mediaType === 'image/png') {
    let at = 8;
    while (at + 12 <= data.length && data.toString('latin1', at + 4, at + 8) !== 'IEND')
      at += 12 + data.readUInt32BE(at);
    return at + 12 > data.length;
  }
  if (mediaType !== 'image/jpeg') return false;
  // Each segment states its length, up to the marker 0xDA, where the picture starts.
  for (let at = 2; at + 4 <= data.length;) {
    if (data[at] !== 0xff || data[at + 1] === 0xff) at++;
    else if (data[at + 1] === 0xda) return false;
    else at += 2 + data.readUInt16BE(at + 2);
  }
  return true;
}

export function imageExtension(mediaType: string): string {
  return imageTypes[mediaType].extension;
}

export function hasImageExtension(name: string): boolean {
  const extension = extensionOf(name).replace('.jpeg', '.jpg').replace('.tiff', '.tif');
  return Object.values(imageTypes).some((type) => type.extension === extension);
}
