// This is all that a server needs to know of the formats. Importing it loads no parser.
import { formats, isScanFormat, meshFormats, type MeshFormat } from './table.js';

export { anyFormatOfName, detectFormat, formatOfName, isZip } from './detect.js';
export { meshFormats, type MeshFormat };

/**
 * This is part of the key of a cached conversion. Raise it when the same input would give other
 * bytes.
 */
export const ENGINE_VERSION = '6';

export interface FormatSupport {
  format: MeshFormat;
  label: string;
  /** Extensions are in lower case, with the dot. The first is the one that we write. */
  extensions: string[];
  mediaType: string;
  read: boolean;
  write: boolean;
}

/** Tells whether a file of this format may name others, such as textures. */
export function hasCompanions(format: MeshFormat): boolean {
  return formats[format].loadLister !== undefined;
}

export const formatList: FormatSupport[] = meshFormats.map((format) => {
  const { label, extensions, mediaType, loadReader, loadWriter } = formats[format];
  const read = !!loadReader || isScanFormat(format);
  return { format, label, extensions, mediaType, read, write: !!loadWriter };
});
