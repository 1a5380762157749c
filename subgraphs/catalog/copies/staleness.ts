import { UserError } from '../../../platform/errors/errors.js';
import type { CatalogView } from '../../../platform/index/catalog-view.js';
import { type FileItem, versionOf } from '../../../platform/index/items.js';
import { replacementsIn } from '../../../platform/index/outdated.js';
import type { Services } from '../../../platform/services.js';
import { digestOf } from '../../../platform/values/ids.js';
import type { Standing } from './standing.js';

export interface Staleness {
  /** A digest of the changes that a refresh would take in, or undefined if there are none. */
  changes?: string;
  /** Whether a file that the copy is made from is outdated itself, which no refresh of it cures. */
  isInherited: boolean;
}

/** Only the changes that the caller sees count, as they do for `File.isOutdated`. */
export async function stalenessOf(
  { reader }: Pick<Services, 'reader'>,
  catalog: CatalogView,
  { record, origin, given }: Standing,
): Promise<Staleness> {
  const [index, grant] = [reader.neighbours(), await catalog.grant()];
  const lineage = (await index.get('File', record.fileId))?.lineage;
  const inputs = await Promise.all(
    (lineage?.inputs ?? []).map(async ({ assetId }) =>
      index.get('File', (await index.get('Asset', assetId))?.currentFileId),
    ),
  );
  const upstream = await Promise.all(
    [origin, ...given.values(), ...inputs].map(async (file) =>
      file?.lineage && file.outdatedIn ? replacementsIn(file.lineage, index) : [],
    ),
  );
  const inheritedIds = new Set(upstream.flat().map(({ file }) => file.id));

  const seen = (lineage ? await replacementsIn(lineage, index) : []).filter(
    ({ file }) => grant?.covers(file) ?? true,
  );
  const own = seen.filter(
    ({ file, isCompanion }) => isCompanion || file.id === origin.id || !inheritedIds.has(file.id),
  );
  const isBehind = own.length > 0 || !lineage || record.unconfirmedMd5s.length > 0;
  const versions = own.map(({ file }) => [file.id, versionOf(file)]);
  return {
    changes: isBehind ? digestOf([lineage, versions]) : undefined,
    isInherited: own.length < seen.length,
  };
}

export function originOutdated(origin: FileItem): UserError {
  const message = origin.held
    ? "The copy's origin is an outdated result that cannot be made again from what was recorded. Make it again, and copy that with onConflict: REPLACE."
    : 'The copy is made from another copy, which is outdated itself. Refresh that one first.';
  return new UserError('ORIGIN_OUTDATED', message, ['fileId']);
}
