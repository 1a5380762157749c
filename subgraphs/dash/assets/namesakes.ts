import type { AssetListing } from '../../../platform/index/listings.js';
import type { Place } from '../../../platform/vendor/adapter.js';
import { isSamePath } from '../../../platform/vendor/folder-names.js';
import { requireAll } from '../../../platform/vendor/records.js';
import { customField, equals, fixedField, inAnyState } from '../search/criteria.js';
import type { DashSession } from '../session.js';
import { type DashRef, listingsOf } from './listing.js';
import { scrollAll } from './scroll.js';

/** Finds the assets of one file name in a folder, leaving out those in the bin. */
export async function namesakesAt(
  session: DashSession,
  { project, path, name }: Place<DashRef>,
): Promise<AssetListing<DashRef>[]> {
  const inProject = equals(customField(await session.fields.folderFieldId()), project.key, true);
  const criterion = inAnyState(inProject, equals(fixedField('FILENAME'), name));
  const found = new Map<string, AssetListing<DashRef>>();
  for await (const page of scrollAll(session, criterion)) {
    for (const asset of requireAll(page)) {
      const [listing] = await listingsOf(session, asset);
      const { projectKeys, paths = [], lifecycle, file } = listing;
      const isThere = paths.some(
        (own, i) => projectKeys[i] === project.key && isSamePath(own, path),
      );
      if (isThere && lifecycle !== 'BINNED' && file?.name === name) found.set(listing.key, listing);
    }
  }
  return [...found.values()];
}
