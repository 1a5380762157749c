// Tells from a file's name what it is to a conversion, and what it can be converted to.
import type { MeshFormat, MeshFormatsQuery } from '../generated/operations.js';

export type Formats = MeshFormatsQuery['meshFormats'];

export interface Role {
  /** A companion is a material library, buffer or texture. Any other file is left out. */
  role: 'model' | 'companion' | 'other';
  /** This is unknown for a zip that could not be looked into. */
  format?: MeshFormat;
}

const COMPANION =
  /\.(mtl|bin|glbin|glbuf|png|jpe?g|jfif|webp|avif|gif|bmp|tga|tiff?|dds|ktx2?|basis|exr|hdr|psd)$/i;
/** Hidden files include the "._" files of macOS, which would pass for models. */
const CLUTTER = /(^|\/)(\.[^/.][^/]*|__MACOSX|Icon\r|Thumbs\.db|desktop\.ini)(\/|$)/i;

const scans: MeshFormat[] = ['LAS', 'LAZ', 'E57', 'XYZ'];
const withPoints: MeshFormat[] = ['OBJ', 'PLY', 'GLTF', 'GLB', 'REX', 'LAS'];
const cloudFormats: MeshFormat[] = [...scans, 'PLY', 'REX'];

/** Tells whether it is an operating system, and not a person, that put a file in a folder. */
export function isClutter(path: string): boolean {
  return CLUTTER.test(path);
}

export function isZip(path: string): boolean {
  return /\.zip$/i.test(path);
}

/** Points are saved under these names, but so are notes and schedules. */
export function mayBePoints(path: string): boolean {
  return /\.(txt|csv|asc)$/i.test(path);
}

export function roleOf(path: string, formats: Formats): Role {
  const name = path
    .toLowerCase()
    .replace(/\.gz$/, '')
    .replace(/\.ifczip$/, '.ifc');
  const format = formats.find(
    ({ read, extensions }) => read && extensions.some((extension) => name.endsWith(extension)),
  )?.format;
  if (format || isZip(path)) return { role: 'model', format };
  return { role: COMPANION.test(path) ? 'companion' : 'other' };
}

export function mayBeCloud({ format }: Role): boolean {
  return !format || cloudFormats.includes(format);
}

/** Says why these models cannot all be converted to a format, if they cannot. */
export function objectionTo(target: MeshFormat, models: Role[]): string | undefined {
  if (target === 'LAS' && !models.every(mayBeCloud)) return 'LAS is for point clouds only.';
  const hasScan = models.some(({ format }) => format && scans.includes(format));
  if (hasScan && !withPoints.includes(target))
    return 'A laser scan needs a format that holds points.';
  return undefined;
}
