// Tells, from the index alone, whether a caller could refresh a copy now, and if not, why.
import { requireScope } from '../../../platform/access/caller.js';
import type { CopyRecord, Recipe } from '../../../platform/copies/copy-records.js';
import { notFound, UserError } from '../../../platform/errors/errors.js';
import type { CatalogView } from '../../../platform/index/catalog-view.js';
import type { AssetItem, FileItem } from '../../../platform/index/items.js';
import type { Ingredient } from '../../../platform/index/making.js';
import type { Services } from '../../../platform/services.js';
import { checkMayWrite } from '../../../platform/vendor/refusals.js';
import type { Source } from '../../../platform/vendor/sources.js';
import { checkMayChange } from '../assets/asset-writes.js';
import { unsupported } from '../capabilities.js';
import { contentMarkOf } from './records.js';

/** A copy, and the files that it would now be made from. */
export interface Standing {
  record: CopyRecord;
  source: Source;
  asset: AssetItem;
  /** The asset's current file. */
  file: FileItem;
  origin: FileItem;
  /** Every companion that the recipe gives, by its id there. */
  given: Map<string, FileItem>;
}

export async function standingOf(
  { sources }: Pick<Services, 'sources'>,
  catalog: CatalogView,
  record: CopyRecord,
): Promise<Standing> {
  requireScope(catalog.caller, ['WRITE'], 'Refreshing a copy');
  const asset = await catalog.get('Asset', record.assetId);
  const file = await catalog.get('File', asset?.currentFileId);
  if (!asset || !file) throw notFound('copy', ['fileId']);
  const source = sources.get(asset.source);
  checkCanRefresh(source, 'fileId');
  if (asset.lifecycle === 'BINNED')
    throw new UserError('NOT_FOUND', 'The copy is in the bin.', ['fileId']);
  await checkMayChange(catalog, asset, 'fileId');
  const project = await catalog.get('Project', record.projectId);
  await checkMayWrite(source.adapter, project, 'replacesContent', 'fileId');
  if (!mayBeOurs(source, file, record)) throw copyChanged();

  const origin = await currentFileOf(catalog, record.recipe.origin, "The copy's origin");
  if (origin.assetId === asset.id) {
    const message = 'The copy took the place of its own origin, so has nothing to be made from.';
    throw new UserError('COPY_LOOP', message, ['fileId']);
  }
  const given = new Map<string, FileItem>();
  for (const each of companionsIn(record.recipe))
    given.set(
      each.id,
      await currentFileOf(catalog, each, 'A companion that was given for the copy'),
    );
  return { record, source, asset, file, origin, given };
}

export function checkCanRefresh(source: Source, field: string): void {
  if (source.adapter.replacesContent) return;
  throw unsupported(source, 'give a file new content, so a copy there cannot be refreshed', field);
}

export function companionsIn({ companions, conversions }: Recipe): Ingredient[] {
  return [...conversions.flatMap((step) => step.companions), ...companions];
}

export function copyChanged(): UserError {
  const message =
    'Other content has been put in the copy since the gateway last wrote it from this origin. To overwrite it, use copyFile with onConflict: REPLACE.';
  return new UserError('COPY_CHANGED', message, ['fileId']);
}

/** Without a checksum, only its bytes can tell whether a file is from an unconfirmed write. */
function mayBeOurs(source: Source, file: FileItem, record: CopyRecord): boolean {
  if (contentMarkOf(source, file) === record.contentMark) return true;
  return record.unconfirmedMd5s.some((md5) => (file.checksum ?? md5) === md5);
}

/** `subject` begins a sentence. A caller is told that a file has gone only if it could see it. */
async function currentFileOf(
  catalog: CatalogView,
  { id, assetId, projectIds, owner }: Ingredient,
  subject: string,
): Promise<FileItem> {
  const asset = await catalog.get('Asset', assetId);
  const file = await catalog.get('File', assetId ? asset?.currentFileId : id);
  if (file && asset?.lifecycle !== 'BINNED') return file;

  const gone = (how: string): UserError =>
    new UserError('ORIGIN_GONE', `${subject} ${how}.`, ['fileId']);
  const grant = await catalog.grant();
  if (asset) throw gone(file ? 'is in the bin' : 'has no content');
  if (owner && (!grant || owner === catalog.caller.id))
    throw gone('was an upload or a result, which has expired or been deleted');
  if (!assetId && !owner) throw gone('has expired or been deleted');
  if (!grant) throw gone('is no longer at its vendor');
  if (grant.meets([projectIds])) throw gone("has been deleted, or moved out of the key's sites");
  throw new UserError('ORIGIN_NOT_GRANTED', `${subject} is not granted to the key.`, ['fileId']);
}
