import { UserError } from '../../platform/errors/errors.js';
import type { CheckResult } from '../../platform/vendor/adapter.js';
import { probe } from '../../platform/vendor/probe.js';
import type { Search } from './api.js';
import { inAnyState, matchAll } from './search/criteria.js';
import type { DashSession } from './session.js';

const few = { offset: 0, limit: 25 };
const forAdmins = {
  ifForbidden: "Dash denies it to the source's user. Syncing does not need it.",
};

/** Calls each read route once. A route that needs an id takes one from an earlier answer. */
export async function* checkRoutes(session: DashSession): AsyncGenerator<CheckResult> {
  const { account, adapter } = session;
  const { subdomain } = adapter.settings;
  yield* probe('Find the account', async () => {
    if (await account.publicAccount()) return;
    throw new UserError(
      'NOT_FOUND',
      `Dash has no account "${subdomain}". Check "subdomain" in the configuration.`,
    );
  });
  yield* probe('List themes', () => account.themes());
  yield* probe('Ask about a subdomain', () => account.isSubdomainAvailable(subdomain));

  // An access token lasts a month and would hide a wrong secret for that long, so a new one is
  // requested.
  if (!(yield* probe('Sign in', () => adapter.login.tokens.refresh()))) return;
  yield* checkFields(session);
  yield* checkAssets(session);
  yield* checkSharing(session);
  yield* probe('Read the Corebook settings', () => account.corebook());
  yield* probe('Read the integration settings', () => account.integration(), forAdmins);
  yield* probe('Follow a job', 'Starting one is a write, or counts as a download. See --write.');
}

async function* checkFields({ fields, options }: DashSession): AsyncGenerator<CheckResult> {
  yield* probe('List fields', () => fields.list());
  yield* probe('List field views', () => fields.views());
  yield* probe('List search filters', () => fields.searchFilters());
  const fieldId = yield* probe('Read the folder settings', () => fields.folderFieldId());
  yield* probe(
    'Read a field',
    callWith('field', fieldId, (id) => fields.find(id)),
  );
  const folders = yield* probe(
    'List folders',
    callWith('field', fieldId, (id) => options.page({ fieldId: id, parentId: null }, few)),
  );
  yield* probe(
    'Read a folder',
    callWith('folder', folders?.items[0]?.optionId, (id) => options.find(id)),
  );
}

async function* checkAssets({
  assets,
  cropAreas,
  presets,
  links,
  http,
}: DashSession): AsyncGenerator<CheckResult> {
  const search = { criterion: inAnyState(), sorts: [] };
  const found = yield* probe('Search assets', () => assets.page(search, few));
  const scroll = yield* probe('Start a scroll', () => assets.startScroll(search.criterion));
  yield* probe(
    'Continue a scroll',
    callWith('asset', scroll?.scrollId, (id) => assets.continueScroll(id)),
  );
  yield* probe('Scroll in the order of a search', async () => {
    const { items } = await assets.startOrderedScroll(search);
    if (!found?.items.some(({ assetId }, at) => assetId !== items.at(at)?.assetId)) return;
    const message = 'The orders differ, so pages may skip or repeat assets at the 10,000th result.';
    throw new UserError('WRONG_RESULT', message);
  });

  const assetId = (found?.items.find(({ file }) => file?.dimensions) ?? found?.items[0])?.assetId;
  yield* probe(
    'Read an asset',
    callWith('asset', assetId, (id) => assets.find(id)),
  );
  yield* probe(
    "List an asset's versions",
    callWith('asset', assetId, async (id) => (await assets.find(id)) && assets.files(id)),
  );
  const previewUrl = found?.items.find(({ file }) => file?.previewUrl)?.file?.previewUrl;
  yield* probe(
    'Download a preview',
    callWith('preview', previewUrl ?? undefined, (url) => http.probe(url, { anonymous: true })),
  );
  const areas = yield* probe(
    "List an asset's crop areas",
    callWith('asset', assetId, (id) => cropAreas.summaries(id)),
  );
  yield* probe(
    'Read a crop area',
    callWith('crop area', areas?.items[0]?.cropAreaId, (id) => cropAreas.find(id)),
  );
  yield* probe('List presets', () => presets.page({}, few));
  yield* probe('List embeddable links', () => links.page(null, few));
}

async function* checkSharing({
  users,
  collections,
  savedSearches,
  portals,
  downloadEvents,
}: DashSession): AsyncGenerator<CheckResult> {
  const userId = (yield* probe('Read the current user', () => users.current()))?.userId;
  yield* probe(
    'Read a user',
    callWith('user', userId, (id) => users.find(id)),
  );
  yield* probe('List users', () => users.page(few), forAdmins);
  yield* probe('List groups', () => users.groups(), forAdmins);
  yield* probe('List collections', () => collections.page(userId, 'ASC', few));
  const saved = yield* probe(
    'List saved searches',
    callWith('user', userId, (id) => savedSearches.page(id, few)),
  );
  yield* probe(
    'Read a saved search',
    callWith('saved search', saved?.items[0]?.savedSearchId, (id) => savedSearches.find(id)),
  );

  const portal = (yield* probe('List portals', () => portals.page('ASC', few), forAdmins))
    ?.items[0];
  yield* probe(
    'Read a portal',
    callWith('portal', portal?.portalId, (id) => portals.find(id)),
  );
  yield* probe(
    "Get a portal's token",
    callWith('portal', portal?.portalId, (id) => portals.accessToken(id, portal?.passcode)),
  );
  const events: Search = { criterion: matchAll, sorts: [{ field: 'DATE_TIME', order: 'DESC' }] };
  yield* probe('Search download events', () => downloadEvents.page(events, few), forAdmins);
}

/**
 * Wraps a call about a record that Dash has just listed and so must find. Without an id, it returns
 * the reason to skip the step.
 */
function callWith<T>(
  what: string,
  id: string | undefined,
  call: (id: string) => Promise<T | null>,
): (() => Promise<T>) | string {
  if (id === undefined) return `There is no ${what} to try it with.`;
  return async () => {
    const found = await call(id);
    if (found !== null) return found;
    throw new UserError('NOT_FOUND', `Dash answered 404 for a ${what} that it had just listed.`);
  };
}
