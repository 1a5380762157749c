import { usableFile } from '../../../platform/files/usable-file.js';
import type { CatalogView } from '../../../platform/index/catalog-view.js';
import { modelFilesOf } from '../../../platform/mesh-pool/model-input.js';
import type { PublishInputs } from './prepare.js';

export interface PublishInputIds {
  fileId?: string | null;
  companionFileIds?: string[] | null;
  extrasFileId?: string | null;
  extras?: unknown;
}

/** Finds the files that an input names, under the caller's grant. */
export async function findInputs(
  catalog: CatalogView,
  { fileId, companionFileIds, extrasFileId, extras }: PublishInputIds,
): Promise<PublishInputs> {
  return {
    model: fileId == null ? undefined : await modelFilesOf(catalog, { fileId, companionFileIds }),
    extrasFile:
      extrasFileId == null ? undefined : await usableFile(catalog, extrasFileId, ['extrasFileId']),
    extras,
  };
}
