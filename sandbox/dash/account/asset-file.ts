import { md5Of, type Content } from '../../kit/index.js';

export interface Picture {
  width: number;
  height: number;
  transparent?: boolean;
}

/** Describes one version of an asset. */
export interface AssetFile {
  id: string;
  filename: string;
  dateAdded: number;
  size: number;
  checksum: string;
  fileType: string;
  content: Content;
  picture?: Picture;
  /** An image's preview is the full original. */
  preview?: Content;
  gpsLocation?: { latitude: number; longitude: number };
}

/** Computes what Dash derives from a file's bytes and media type. */
export function measure(content: Content, bytes: Buffer): Omit<AssetFile, 'id' | 'dateAdded'> {
  const fileType = fileTypeOf(content.mediaType);
  return {
    filename: content.name,
    size: bytes.length,
    checksum: md5Of(bytes).toUpperCase(),
    fileType,
    content,
    preview: fileType === 'IMAGE' ? content : undefined,
  };
}

function fileTypeOf(mediaType: string): string {
  const [type] = mediaType.split('/');
  if (['image', 'video', 'audio', 'font'].includes(type)) return type.toUpperCase();
  return /pdf|officedocument|msword|^text\/(plain|csv|markdown)/.test(mediaType)
    ? 'DOCUMENT'
    : 'OTHER';
}

export function mediaTypeOf({ content }: AssetFile): { type: string; subType: string } {
  const [type, subType] = content.mediaType.split(/[/;]/);
  return { type, subType };
}

/** Measures an image, or returns undefined if the bytes cannot be read as one. */
export async function pictureOf(bytes: Buffer): Promise<Picture | undefined> {
  const { default: sharp } = await import('sharp');
  try {
    const { width, height, hasAlpha } = await sharp(bytes).metadata();
    return { width, height, transparent: hasAlpha };
  } catch {
    return undefined;
  }
}
