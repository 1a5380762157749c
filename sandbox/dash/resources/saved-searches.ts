import { z } from 'zod';
import type { Caller } from '../account/permissions.js';
import type { SavedSearch } from '../account/records.js';
import type { Api } from '../api.js';
import { found, read } from '../errors.js';
import { assetDialect } from '../search/asset-search.js';
import { compileCriterion, namedColumns, single, type Dialect } from '../search/criterion.js';
import { criterion, search, searchRequest, sorts } from '../search/results.js';
import type { DashState } from '../state.js';
import { envelope, patch, type Envelope } from '../wire.js';

const name = z.string().min(1);
const newSearch = z.object({ name, emailUserOnNewUploads: z.boolean(), criterion, sorts });
/** The criterion and sorts cannot be changed; if sent, they are ignored. */
const searchPatch = z.object({
  name: name.nullish(),
  emailUserOnNewUploads: z.boolean().nullish(),
});

const dialect: Dialect<SavedSearch> = {
  comparisons: ['FIELD_EQUALS'],
  column: namedColumns<SavedSearch>({ CREATOR_ID: single((saved) => saved.creatorId) }, {}),
};

export function savedSearchRoutes(api: Api, state: DashState): void {
  const { accountId, savedSearches } = state;
  const wire = (saved: SavedSearch): Envelope => envelope({ ...saved, accountId });
  const visibleTo = (caller: Caller): SavedSearch[] =>
    [...savedSearches.values()].filter((saved) => caller.isAdmin || saved.creatorId === caller.id);
  const savedSearch = (caller: Caller, id: string): SavedSearch =>
    found(
      visibleTo(caller).find((saved) => saved.id === id),
      'Saved search',
    );

  api.user('POST', '/saved-searches', ({ caller, body }) => {
    const saved = {
      id: state.newId(),
      creatorId: caller.requireUser().id,
      ...read(newSearch, body),
    };
    const assets = assetDialect(state);
    compileCriterion(saved.criterion, assets);
    for (const { field } of saved.sorts) assets.column(field, 'sort');
    savedSearches.set(saved.id, saved);
    return state.variantShapes ? wire(saved) : wire(saved).result;
  });

  api.user('GET', '/saved-searches/:id', ({ caller, id }) => wire(savedSearch(caller, id)));

  api.user('PATCH', '/saved-searches/:id', ({ caller, id, body }) =>
    wire(patch(savedSearch(caller, id), read(searchPatch, body))),
  );

  api.user('POST', '/saved-search-searches', ({ caller, body }) =>
    search(visibleTo(caller), read(searchRequest, body), dialect, wire),
  );
}
