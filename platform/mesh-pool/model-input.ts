import {
  ENGINE_VERSION,
  formatList,
  formatOfName,
  type MeshFormat,
  withoutGzip,
} from '../../mesh/files.js';
import { UserError } from '../errors/errors.js';
import { usableFile } from '../files/usable-file.js';
import type { CatalogView } from '../index/catalog-view.js';
import { type FileItem, versionOf } from '../index/items.js';
import { digestOf } from '../values/ids.js';

export interface ModelIds {
  fileId: string;
  companionFileIds?: readonly string[] | null;
}

const MAX_COMPANIONS = 1000;

/**
 * Returns the files that a mutation's input names. It throws unless the caller sees them and their
 * uploads are complete.
 */
export async function modelFilesOf(
  catalog: CatalogView,
  { fileId, companionFileIds }: ModelIds,
): Promise<{ file: FileItem; companions: FileItem[] }> {
  const file = await usableFile(catalog, fileId);
  return { file, companions: await companionFilesOf(catalog, companionFileIds ?? []) };
}

export async function companionFilesOf(
  catalog: CatalogView,
  ids: readonly string[],
): Promise<FileItem[]> {
  if (ids.length > MAX_COMPANIONS) {
    const message = `At most ${MAX_COMPANIONS} companions may be given. Send more in a zip.`;
    throw new UserError('INVALID_INPUT', message, ['companionFileIds']);
  }
  return Promise.all(ids.map((id, i) => usableFile(catalog, id, ['companionFileIds', i])));
}

/** Infers the format from the name or the media type only, since lists must not wait for bytes. */
export function meshFormatOf({ name, mediaType }: FileItem): MeshFormat | null {
  const isTelling = mediaType?.startsWith('model/');
  const byType = formatList.find((it) => isTelling && it.read && it.mediaType === mediaType);
  return formatOfName(name) ?? byType?.format ?? null;
}

/** This is like `meshFormatOf`, but also knows the format of the model inside a `.gz`. */
export function readFormatOf(file: FileItem): MeshFormat | null {
  return meshFormatOf({ ...file, name: withoutGzip(file.name) });
}

export function isZippedIfc({ name }: FileItem): boolean {
  return /\.ifczip$/i.test(name);
}

/** This changes whenever reading the file again could give another result, apart from its companions. */
export function preparedVersionOf(file: FileItem): string {
  return digestOf([ENGINE_VERSION, file.name, versionOf(file)]);
}
