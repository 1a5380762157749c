import { unique } from '../../../platform/values/collections.js';
import { isoTime } from '../../../platform/values/times.js';
import type { Unbound } from '../../../platform/vendor/session.js';
import { isUnusable, LARGEST_PAGE } from '../api.js';
import { between, fixedField, inAnyState, or } from '../search/criteria.js';
import type { DashSession } from '../session.js';
import type { DashAsset } from './types.js';

/** Up to this many assets are fetched by id, which never lags behind a write as a search can. */
const MAX_FETCHED_BY_ID = 5;
export const ASSETS_PER_BATCH = 250;

/**
 * No source shows how to get several assets at once, or search by id. But the moment at which an asset
 * was staged never changes, and the index knows it, so one search for those moments finds most. The
 * rest, and any that `isCurrent` rejects, are fetched one by one, and each can fail alone.
 */
export async function getAssets(
  session: DashSession,
  ids: readonly string[],
  isCurrent: (asset: Unbound<DashAsset>) => boolean | Promise<boolean> = () => true,
): Promise<Promise<Unbound<DashAsset> | null>[]> {
  const found = ids.length > MAX_FETCHED_BY_ID ? await stagedWith(session, ids) : [];
  const byId = new Map(found.map((asset) => [asset.assetId, asset]));
  return ids.map(async (id) => {
    const asset = byId.get(id);
    return asset && (await isCurrent(asset)) ? asset : session.assets.find(id);
  });
}

async function stagedWith(
  session: DashSession,
  ids: readonly string[],
): Promise<Unbound<DashAsset>[]> {
  const known = await Promise.all(ids.map((id) => session.index.get('Asset', id)));
  const moments = unique(known.flatMap((asset) => asset?.createdAt ?? []));
  if (moments.length === 0) return [];
  // We keep milliseconds, and Dash may keep more.
  const ranges = moments.map((at) =>
    between(fixedField('DATE_STAGED'), at, isoTime(Date.parse(at) + 1)),
  );
  try {
    const search = { criterion: inAnyState(or(ranges)), sorts: [] };
    return (await session.assets.page(search, { offset: 0, limit: LARGEST_PAGE })).items;
  } catch (error) {
    if (isUnusable(error)) return [];
    throw error;
  }
}
