import { Refusal } from '../../platform/errors.js';
import type { CheckResult } from '../../platform/vendor/adapter.js';
import { probe } from '../../platform/vendor/probe.js';
import { isRefusal } from '../../platform/vendor/vendor-errors.js';
import type { Search } from './api.js';
import { downloads, metadataEdits, transitions } from './batches/kinds.js';
import { newLinks } from './links/client.js';
import { inAnyState, matchAll } from './search/criteria.js';
import { DashSession } from './session.js';
import { newAssets } from './uploads/client.js';

const few = { offset: 0, limit: 25 };

/** Calls each read route once. A route that needs an id takes one from an earlier answer. */
export async function* checkRoutes(session: DashSession): AsyncGenerator<CheckResult> {
  const { account, adapter } = session;
  const { subdomain } = adapter.settings;
  yield* probe('POST /publicly-available-account-data-searches', async () => {
    if (await account.publicAccount()) return;
    throw new Refusal(
      'NOT_FOUND',
      `Dash has no account "${subdomain}". Check "subdomain" in the configuration.`,
    );
  });
  yield* probe('POST /theme-searches', () => account.themes());
  yield* probe('POST /subdomain-availability-check', () => account.isSubdomainAvailable(subdomain));

  if (!(yield* probe('Sign in', () => adapter.login.tokens.authorization()))) return;
  yield* checkFields(session);
  yield* checkAssets(session);
  yield* checkSharing(session);
  yield* probe('GET /corebook-settings', () => account.corebook());
  yield* probe(
    'GET /custom-integration-settings',
    forAdmins(() => account.integration()),
  );
  for (const { path } of [newAssets, downloads, newLinks, metadataEdits, transitions]) {
    yield* probe(`GET ${path}/{id}`, 'It needs a job, and starting one would change the account.');
  }
}

async function* checkFields({ fields, options }: DashSession): AsyncGenerator<CheckResult> {
  yield* probe('GET /fields', () => fields.list());
  yield* probe('GET /field-views', () => fields.views());
  yield* probe('GET /search-filter-view', () => fields.searchFilters());
  const fieldId = yield* probe('GET /folder-settings', () => fields.folderFieldId());
  yield* probe(
    'GET /fields/{id}',
    one('field', fieldId, (id) => fields.find(id)),
  );
  const folders = yield* probe(
    'POST /field-option-searches',
    one('field', fieldId, (id) => options.page({ fieldId: id, parentId: null }, few)),
  );
  yield* probe(
    'GET /field-options/{id}',
    one('folder', folders?.items[0]?.optionId, (id) => options.find(id)),
  );
}

async function* checkAssets({
  assets,
  cropAreas,
  presets,
  links,
}: DashSession): AsyncGenerator<CheckResult> {
  const search = { criterion: inAnyState(), sorts: [] };
  const found = yield* probe('POST /asset-searches', () => assets.page(search, few));
  const scroll = yield* probe('POST /asset-scroll-searches', () => assets.startScroll(search, 1));
  yield* probe(
    'POST /asset-scroll-search-scrolls',
    one('asset', scroll?.scrollId, (id) => assets.continueScroll(id)),
  );

  const assetId = (found?.items.find(({ file }) => file?.dimensions) ?? found?.items[0])?.assetId;
  yield* probe(
    'GET /assets/{id}',
    one('asset', assetId, (id) => assets.find(id)),
  );
  yield* probe(
    'GET /assets/{id}/files',
    one('asset', assetId, async (id) => (await assets.find(id)) && assets.files(id)),
  );
  const areas = yield* probe(
    'GET /assets/{id}/saved-crop-area-summaries',
    one('asset', assetId, (id) => cropAreas.summaries(id)),
  );
  yield* probe(
    'GET /asset-saved-crop-areas/{id}',
    one('crop area', areas?.[0]?.cropAreaId, (id) => cropAreas.find(id)),
  );
  yield* probe('POST /preset-transformation-searches', () => presets.page({}, few));
  yield* probe('POST /embeddable-link-searches', () => links.page(null, few));
}

async function* checkSharing({
  users,
  collections,
  savedSearches,
  portals,
  downloadEvents,
}: DashSession): AsyncGenerator<CheckResult> {
  const userId = (yield* probe('GET /current-user', () => users.current()))?.userId;
  yield* probe(
    'GET /users/{id}',
    one('user', userId, (id) => users.find(id)),
  );
  yield* probe(
    'GET /groups',
    forAdmins(() => users.groups()),
  );
  yield* probe('POST /collection-searches', () => collections.page(userId, 'ASC', few));
  const saved = yield* probe(
    'POST /saved-search-searches',
    one('user', userId, (id) => savedSearches.page(id, few)),
  );
  yield* probe(
    'GET /saved-searches/{id}',
    one('saved search', saved?.items[0]?.savedSearchId, (id) => savedSearches.find(id)),
  );

  const portal = (yield* probe(
    'POST /portal-searches',
    forAdmins(() => portals.page('ASC', few)),
  ))?.items[0];
  yield* probe(
    'GET /portals/{id}',
    one('portal', portal?.portalId, (id) => portals.find(id)),
  );
  yield* probe(
    'GET /portals/{id}/access-token',
    one('portal', portal?.portalId, (id) => portals.accessToken(id, portal?.passcode)),
  );
  const events: Search = { criterion: matchAll, sorts: [{ field: 'DATE_TIME', order: 'DESC' }] };
  yield* probe(
    'POST /asset-download-event-searches',
    forAdmins(() => downloadEvents.page(events, few)),
  );
}

/** A call about something that Dash has just listed, and so must find; or why it cannot be made. */
function one<T>(
  what: string,
  id: string | undefined,
  call: (id: string) => Promise<T | null>,
): (() => Promise<T>) | string {
  if (id === undefined) return `There is no ${what} to try it with.`;
  return async () => {
    const found = await call(id);
    if (found !== null) return found;
    throw new Refusal('NOT_FOUND', `Dash answered 404 for a ${what} that it had just listed.`);
  };
}

function forAdmins<T>(call: () => Promise<T>): () => Promise<T> {
  return () =>
    call().catch((error: unknown) => {
      if (!isRefusal(error, 403)) throw error;
      throw new Refusal(
        error.vendorCode,
        "Dash denies this to the source's user. Sign in as an admin if you need it; syncing does not.",
      );
    });
}
