import { z } from 'zod';
import type { InputFields } from '../../../platform/graph/index.js';
import type { Unbound } from '../../../platform/vendor/session.js';
import { DashClient, enveloped, type Found, type Window } from '../api.js';
import { renaming } from '../record.js';
import { equals, savedCriterion } from '../search/criteria.js';
import type { DashUpdateSavedSearchInput } from './mutations.js';
import type { DashSavedSearch } from './types.js';

const sortWire = z.object({
  field: z.union([
    z.object({ type: z.literal('FIELD'), fieldId: z.string() }),
    z.object({ type: z.literal('FIXED'), fieldName: z.string() }),
  ]),
  order: z.enum(['ASC', 'DESC']),
});

const savedWire = z
  .object({
    id: z.string(),
    creatorId: z.string(),
    name: z.string(),
    emailUserOnNewUploads: z.boolean(),
    criterion: savedCriterion,
    sorts: z.array(sortWire),
  })
  .transform(renaming({ id: 'savedSearchId' }));

export class SavedSearchesClient extends DashClient {
  page(creatorId: string, window: Window): Promise<Found<Unbound<DashSavedSearch>>> {
    return this.search(
      '/saved-search-searches',
      savedWire,
      { criterion: equals('CREATOR_ID', creatorId), sorts: [] },
      window,
    );
  }

  find(id: string): Promise<Unbound<DashSavedSearch> | null> {
    return this.http.find('/saved-searches/{id}', enveloped(savedWire), { params: { id } });
  }

  create(
    json: Pick<DashSavedSearch, 'name' | 'emailUserOnNewUploads' | 'criterion' | 'sorts'>,
  ): Promise<Unbound<DashSavedSearch>> {
    return this.http.post('/saved-searches', enveloped(savedWire), { json });
  }

  update(
    id: string,
    json: InputFields<DashUpdateSavedSearchInput, 'savedSearchId'>,
  ): Promise<Unbound<DashSavedSearch>> {
    return this.http.patch('/saved-searches/{id}', enveloped(savedWire), {
      params: { id },
      json,
    });
  }
}
