import { z } from 'zod';
import type { Caller } from '../account/permissions.js';
import type { Collection } from '../account/records.js';
import type { Api } from '../api.js';
import { forbidUnless, found, read } from '../errors.js';
import { namedColumns, single, type Dialect } from '../search/criterion.js';
import { lenientSearchRequest, search } from '../search/results.js';
import type { DashState } from '../state.js';
import { envelope, patch, permit, time, type Envelope } from '../wire.js';

const name = z.string().min(1);

const involves = (collection: Collection, id: string): boolean =>
  collection.creatorId === id || collection.collaborators.some(({ userId }) => userId === id);

const dialect: Dialect<Collection> = {
  comparisons: [],
  column: namedColumns<Collection>({}, { NAME: single((collection) => collection.name) }),
  special: {
    ASSOCIATED_WITH_USER(criterion) {
      const { userId } = read(z.object({ userId: z.string() }), criterion);
      return (collection) => involves(collection, userId);
    },
  },
};

export function collectionRoutes(api: Api, state: DashState): void {
  const { accountId, collections } = state;
  const open = (caller: Caller, collection: Collection): boolean =>
    caller.isAdmin || involves(collection, caller.id);

  function wire(collection: Collection): Envelope {
    const { id, name, creatorId, dateCreated, collaborators, share } = collection;
    const actions = permit('COLLECTION', id, [
      'ADD_ASSET_TO_COLLECTION',
      'ADD_COLLABORATOR_TO_COLLECTION',
    ]);
    return envelope(
      {
        id,
        accountId,
        name,
        creatorId,
        dateCreated: time(dateCreated),
        collaborators: collaborators.map((member) => ({ ...member, collectionId: id })),
        share: share && { ...share, accountId, collectionId: id, collectionName: name },
      },
      actions,
    );
  }

  /**
   * This follows the docs' example of a search, which has `createdBy`, few fields and no
   * `permittedActions`.
   */
  const variantWire = ({ id, name, creatorId, dateCreated }: Collection): object => ({
    result: { id, accountId, name, createdBy: creatorId, dateCreated: time(dateCreated) },
  });

  api.user('POST', '/collections', ({ caller, body }) => {
    const creatorId = caller.requireUser().id;
    const collection: Collection = {
      id: state.newId(),
      ...read(z.object({ name }), body),
      creatorId,
      dateCreated: Date.now(),
      collaborators: [{ id: state.newId(), userId: creatorId }],
      share: null,
    };
    collections.set(collection.id, collection);
    return wire(collection);
  });

  api.user('PATCH', '/collections/:id', ({ caller, id, body }) => {
    const collection = found(collections.get(id), 'Collection');
    forbidUnless(open(caller, collection));
    return wire(patch(collection, read(z.object({ name: name.nullish() }), body)));
  });

  api.user('POST', '/collection-searches', ({ caller, body }) =>
    search(
      [...collections.values()].filter((collection) => open(caller, collection)),
      read(lenientSearchRequest, body),
      dialect,
      state.variantShapes ? variantWire : wire,
    ),
  );
}
