import { UserError } from '../../../platform/errors/errors.js';
import type { AssetItem, FileItem } from '../../../platform/index/items.js';
import type { Services } from '../../../platform/services.js';
import type { Sources } from '../../../platform/vendor/sources.js';

/**
 * Throws if an asset is among these inputs, or among all that they were made from. A copy that
 * followed them would then be changed by its own refresh.
 */
export async function checkNoLoop(
  { reader, sources }: Pick<Services, 'reader' | 'sources'>,
  copy: AssetItem,
  inputIds: readonly string[],
): Promise<void> {
  const own = idsOf(sources, copy);
  // A set's iterator also visits what is added on the way.
  const reached = new Set(inputIds);
  for (const id of reached) {
    if (own.includes(id)) {
      const message =
        'The copy would follow itself: it is its own origin, or went into its origin.';
      throw new UserError('COPY_LOOP', message, ['keepUpdated']);
    }
    const [asset] = await reader.items([id]);
    if (asset?.type !== 'Asset') continue;
    const [file] = await reader.items([asset.currentFileId ?? id]);
    const inputs = file?.type === 'File' ? assetsBehind([file]) : [];
    for (const next of [...idsOf(sources, asset), ...inputs]) reached.add(next);
  }
}

/** Returns the ids of these files' assets, and of the assets in their lineages. */
export function assetsBehind(files: readonly FileItem[]): string[] {
  return files.flatMap(({ assetId, lineage }) => [
    ...(assetId ? [assetId] : []),
    ...(lineage?.inputs ?? []).map((input) => input.assetId),
  ]);
}

/** Two sources may reach one account, and then one asset has an id at each. */
function idsOf(sources: Sources, { source, key }: AssetItem): string[] {
  const vendor = sources.has(source) && sources.get(source).vendor;
  return sources.all
    .filter((other) => other.vendor === vendor)
    .map(({ index }) => index.idOf('Asset', key));
}
