import { usableFile } from '../../../platform/files/usable-file.js';
import type { CatalogView } from '../../../platform/index/catalog-view.js';
import { modelFilesOf } from '../../../platform/mesh-pool/model-input.js';
import type { Ingredients } from './prepare.js';

export interface IngredientIds {
  fileId?: string | null;
  companionFileIds?: string[] | null;
  extrasFileId?: string | null;
  extras?: unknown;
}

/** The files that an input names, under the caller's grant. */
export async function ingredientsOf(
  catalog: CatalogView,
  { fileId, companionFileIds, extrasFileId, extras }: IngredientIds,
): Promise<Ingredients> {
  return {
    model: fileId == null ? undefined : await modelFilesOf(catalog, { fileId, companionFileIds }),
    extrasFile:
      extrasFileId == null ? undefined : await usableFile(catalog, extrasFileId, ['extrasFileId']),
    extras,
  };
}
