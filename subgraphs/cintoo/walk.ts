import { pMapIterable } from 'p-map';
import type { Gap, Listing } from '../../platform/index/listings.js';
import { gapOfFailure, gapsOf } from '../../platform/vendor/records.js';
import { isSourceRefused } from '../../platform/vendor/vendor-errors.js';
import type { CintooApi } from './api.js';
import { type CintooRef, ProjectContents, projectListing, recordKey } from './listings.js';

type Found = Listing<CintooRef> | Gap;

/** Cintoo cannot page, so this is also how many whole file lists are in memory at once. */
const PROJECTS_AT_ONCE = 4;

/** Lists every live project that the token reaches, with its work zones and files. */
export async function* walk(api: CintooApi): AsyncGenerator<Found> {
  const accounts = await api.accounts.list();
  for (const { reason } of accounts.skipped) {
    yield {
      type: 'Gap',
      of: 'Project',
      isList: true,
      reason: `An account was skipped (${reason}).`,
    };
  }
  for (const { id } of accounts.items) {
    try {
      yield* walkAccount(api, id);
    } catch (error) {
      if (accounts.items.length === 1) throw error;
      yield gapOfFailure(error, { of: 'Project' });
    }
  }
}

async function* walkAccount(api: CintooApi, accountId: string): AsyncGenerator<Found> {
  const projects = await api.projects.list({ accountId });
  yield* gapsOf(projects, { of: 'Project' }, recordKey);
  const live = projects.items.filter(({ isDeleted }) => !isDeleted);
  const listings = live.map((project) => projectListing(accountId, project));
  const read = (listing: Listing<CintooRef>): Promise<Iterable<Found>[]> =>
    withContents(api, listing);
  const options = { concurrency: PROJECTS_AT_ONCE };
  for await (const parts of pMapIterable(listings, read, options)) {
    for (const part of parts) yield* part;
  }
}

async function withContents(
  api: CintooApi,
  listing: Listing<CintooRef>,
): Promise<Iterable<Found>[]> {
  const { project } = listing.ref;
  try {
    const contents = await ProjectContents.read(api, project);
    return [[listing], contents.listings(), contents.gaps()];
  } catch (error) {
    // A project lister sees projects that it cannot enter. That is normal and permanent, so it
    // leaves no gap.
    if (isSourceRefused(error, 403) && /^not-\w+-of-project$/.test(error.vendorCode)) {
      return [[{ ...listing, ref: { ...listing.ref, closedBy: error.vendorCode } }]];
    }
    return [[listing, gapOfFailure(error, { of: 'Project', key: project.projectId })]];
  }
}
