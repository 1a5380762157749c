import type { MeshFormat } from '../../mesh/files.js';
import type { MeshOptions } from '../../mesh/options.js';
import type { FileItem } from '../index/items.js';
import type { Ingredient, Making } from '../index/making.js';

export function ingredientOf({ id, assetId, projectIds, held }: FileItem): Ingredient {
  return { id, assetId, projectIds, owner: held?.owner };
}

/** A conversion's result leads back to the vendor's file, so a copy of it outlives the result. */
export function makingOf(file: FileItem): Making {
  return file.held?.making ?? { origin: ingredientOf(file), conversions: [] };
}

/** Returns undefined unless the model goes back to a vendor's file, since no other ever changes. */
export function makingOfResult(
  { file, companions }: { file: FileItem; companions: FileItem[] },
  format: MeshFormat,
  options: MeshOptions,
): Making | undefined {
  const { origin, conversions } = makingOf(file);
  const step = { format, options, companions: companions.map(ingredientOf) };
  return origin.assetId ? { origin, conversions: [...conversions, step] } : undefined;
}
