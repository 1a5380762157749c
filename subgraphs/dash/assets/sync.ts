import { z } from 'zod';
import { ApiError } from '../../../platform/errors/errors.js';
import type { Gap, Listing } from '../../../platform/index/listings.js';
import { batchesOf } from '../../../platform/values/collections.js';
import { gapOfFailure, gapsOf } from '../../../platform/vendor/records.js';
import type { Unbound } from '../../../platform/vendor/session.js';
import { allOf } from '../api.js';
import type { DashFieldOption } from '../fields/types.js';
import { inAnyState } from '../search/criteria.js';
import type { DashSession } from '../session.js';
import { ASSETS_PER_BATCH, getAssets } from './batch-get.js';
import { type DashRef, listingsOf, projectListing } from './listing.js';
import { scrollAll } from './scroll.js';
import type { DashAsset } from './types.js';

const rawId = z
  .object({ result: z.object({ id: z.string() }) })
  .transform(({ result }) => result.id);

/**
 * Lists every top-level folder, then every asset in every state, with one page in memory at a time.
 */
export async function* listEverything(
  session: DashSession,
): AsyncGenerator<Listing<DashRef> | Gap> {
  const [fieldId] = await Promise.all([session.fields.folderFieldId(), session.fields.list()]);
  try {
    const folders = await allOf((window) =>
      session.options.page({ fieldId, parentId: null }, window),
    );
    yield* folders.items.map(projectListing);
    yield* gapsOf(folders, { of: 'Project' }, rawId);
    await preloadTree(session, folders.items);
  } catch (error) {
    yield gapOfFailure(error, { of: 'Project' });
  }

  for await (const page of scrollAll(session, inAnyState())) {
    yield* gapsOf(page, { of: 'Asset' }, rawId);
    yield* await Promise.all(page.items.map((asset) => listingOrGap(session, asset)));
  }
}

/**
 * Loads the folder tree with one call for each folder that has subfolders, so that assets' paths
 * need no calls.
 */
async function preloadTree(session: DashSession, top: Unbound<DashFieldOption>[]): Promise<void> {
  const childrenOf = ({
    fieldId,
    optionId,
  }: Unbound<DashFieldOption>): Promise<Unbound<DashFieldOption>[]> =>
    allOf((window) => session.options.page({ fieldId, parentId: optionId }, window)).then(
      ({ items }) => items,
      (error: unknown) => {
        // The folders that were not listed are fetched by id when an asset is in one.
        if (error instanceof ApiError) return [];
        throw error;
      },
    );
  for (let level = top; level.length > 0;) {
    level = (await Promise.all(level.filter(({ isLeaf }) => !isLeaf).map(childrenOf))).flat();
  }
}

async function listingOrGap(
  session: DashSession,
  asset: Unbound<DashAsset>,
): Promise<Listing<DashRef> | Gap> {
  try {
    return (await listingsOf(session, asset))[0];
  } catch (error) {
    return gapOfFailure(error, { of: 'Asset', key: asset.assetId });
  }
}

/**
 * Reads assets again after a write, and puts them in the index. `inspect` first sees each, or null
 * for one that is gone.
 */
export async function reindex(
  session: DashSession,
  ids: readonly string[],
  {
    isCurrent,
    inspect,
  }: {
    isCurrent?: (asset: Unbound<DashAsset>) => boolean | Promise<boolean>;
    inspect?: (id: string, asset: Unbound<DashAsset> | null) => void | Promise<void>;
  } = {},
): Promise<void> {
  for (const batch of batchesOf(ids, ASSETS_PER_BATCH)) {
    const assets = await Promise.all(await getAssets(session, batch, isCurrent));
    for (const [index, id] of batch.entries()) await inspect?.(id, assets[index]);
    await putAssets(
      session,
      assets.filter((asset) => asset !== null),
    );
    const gone = batch.filter((_, index) => !assets[index]);
    if (gone.length > 0) await session.index.remove('Asset', ...gone);
  }
}

/** Lists assets as a sync would, with their projects. */
export async function putAssets(session: DashSession, assets: Unbound<DashAsset>[]): Promise<void> {
  const listings = await Promise.all(assets.map((asset) => listingsOf(session, asset)));
  if (listings.length > 0) await session.index.put(...listings.flat());
}
