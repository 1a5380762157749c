import { z } from 'zod';
import type { InputFields } from '../../../platform/graph/index.js';
import { timestamp } from '../../../platform/values/times.js';
import { lookUp } from '../../../platform/vendor/records.js';
import type { Unbound } from '../../../platform/vendor/session.js';
import { allOf, DashClient, enveloped, type Found, mayHave, type Window } from '../api.js';
import { renaming } from '../record.js';
import type { Criterion, Sort } from '../search/criteria.js';
import type { DashCreateCollectionInput, DashUpdateCollectionInput } from './mutations.js';
import { type DashCollection, DashVisitorAccess } from './types.js';

const shareWire = z
  .object({
    id: z.string(),
    currentSlug: z.string(),
    slugs: z.array(z.string()),
    expiry: timestamp.nullish(),
    assetPermittedActions: z.enum(DashVisitorAccess),
  })
  .transform(renaming({ id: 'shareId', currentSlug: 'slug', expiry: 'expiresAt' }));

const collectionWire = z
  .object({
    id: z.string(),
    name: z.string(),
    dateCreated: timestamp,
    creatorId: z.string().nullish(),
    // Dash's example of a search calls the creator this.
    createdBy: z.string().nullish(),
    collaborators: z.array(z.object({ userId: z.string() })).nullish(),
    share: shareWire.nullish(),
  })
  .transform(({ id, dateCreated, creatorId, createdBy, collaborators, ...rest }) => ({
    ...rest,
    collectionId: id,
    createdAt: dateCreated,
    creatorId: creatorId ?? createdBy,
    collaboratorIds: collaborators?.map(({ userId }) => userId),
  }));

export class CollectionsClient extends DashClient {
  page(
    userId: string | null | undefined,
    order: Sort['order'],
    window: Window,
  ): Promise<Found<Unbound<DashCollection>>> {
    const criterion: Criterion | undefined =
      userId == null ? undefined : { type: 'ASSOCIATED_WITH_USER', userId };
    return this.search(
      '/collection-searches',
      collectionWire,
      { criterion, sorts: [{ field: 'NAME', order }] },
      window,
    );
  }

  /** No source shows how to get a collection by id, so all of them are searched. */
  async find(id: string): Promise<Unbound<DashCollection> | null> {
    const all = await allOf((window) => this.page(null, 'ASC', window));
    return (
      lookUp(
        all,
        ({ collectionId }) => collectionId === id,
        (record) => mayHave(record, 'id', id),
      ) ?? null
    );
  }

  create(json: InputFields<DashCreateCollectionInput>): Promise<Unbound<DashCollection>> {
    return this.http.post('/collections', enveloped(collectionWire), { json });
  }

  update(
    id: string,
    json: InputFields<DashUpdateCollectionInput, 'collectionId'>,
  ): Promise<Unbound<DashCollection>> {
    return this.http.patch('/collections/{id}', enveloped(collectionWire), {
      params: { id },
      json,
    });
  }
}
