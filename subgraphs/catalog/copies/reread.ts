import { type AssetItem, type Item, versionOf } from '../../../platform/index/items.js';
import { type AssetListing, entriesOf } from '../../../platform/index/listings.js';
import type { Services } from '../../../platform/services.js';
import { digestOf } from '../../../platform/values/ids.js';

/**
 * Reads an asset at its vendor and brings the index up to date, since the last sync is too old to
 * decide a write. It returns null if the vendor does not show the asset.
 */
export async function reread(
  { sources, reader }: Pick<Services, 'sources' | 'reader'>,
  asset: AssetItem,
  signal: AbortSignal,
): Promise<AssetListing | null> {
  const source = sources.get(asset.source);
  const known = await reader.items([asset.id, asset.currentFileId ?? asset.id]);
  const listing = await source.adapter.readAsset?.(asset, signal);
  if (!listing) return null;
  const found = entriesOf(asset.source, listing).map(({ item }) => item);
  // An answer that holds nothing new is not stored, as it may be older than another job's write.
  if (stateOf(known) !== stateOf(found)) await source.index.put(listing);
  return listing;
}

function stateOf([asset, file]: (Item | undefined)[]): string {
  return digestOf([asset, file?.type === 'File' && [versionOf(file), file.name, file.ref]]);
}
