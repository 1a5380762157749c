import type { AssetListing } from '../../../platform/index/listings.js';
import type { Place } from '../../../platform/vendor/adapter.js';
import { isSamePath } from '../../../platform/vendor/folder-names.js';
import { requireAll } from '../../../platform/vendor/records.js';
import { allOf } from '../api.js';
import { customField, equals, fixedField, inAnyState } from '../search/criteria.js';
import type { DashSession } from '../session.js';
import { type DashRef, listingsOf } from './listing.js';

/** Finds the assets of one file name in a folder, leaving out those in the bin. */
export async function namesakesAt(
  session: DashSession,
  { project, path, name }: Place<DashRef>,
): Promise<AssetListing<DashRef>[]> {
  const inProject = equals(customField(await session.fields.folderFieldId()), project.key, true);
  const criterion = inAnyState(inProject, equals(fixedField('FILENAME'), name));
  const assets = await allOf((window) => session.assets.page({ criterion, sorts: [] }, window));
  const listings = await Promise.all(requireAll(assets).map((asset) => listingsOf(session, asset)));
  const isThere = ({ projectKeys, paths = [] }: AssetListing): boolean =>
    paths.some((own, i) => projectKeys[i] === project.key && isSamePath(own, path));
  return listings
    .map(([asset]) => asset)
    .filter((asset) => isThere(asset) && asset.lifecycle !== 'BINNED' && asset.file?.name === name);
}
