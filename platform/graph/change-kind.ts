import { registerEnumType } from 'type-graphql';
import { ChangeKind } from '../index/change-feed.js';
import { described } from './described.js';

registerEnumType(ChangeKind, {
  name: 'ChangeKind',
  description: 'What last happened to an item, or to an element of a building.',
  valuesConfig: described({
    CREATED: 'It was added, and has not changed since.',
    UPDATED: 'It has changed. A mirror may be meeting it for the first time, and should add it.',
    DELETED: "It has left the lists, the caller's sites or the building.",
  }),
});

export { ChangeKind };
