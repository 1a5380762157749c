import { registerEnumType } from 'type-graphql';
import { described } from './described.js';

export const PreparationStatus = { PENDING: 'PENDING', READY: 'READY', FAILED: 'FAILED' } as const;
export type PreparationStatus = keyof typeof PreparationStatus;

registerEnumType(PreparationStatus, {
  name: 'PreparationStatus',
  description: 'How far something that the gateway makes from a file, on first use, has come.',
  valuesConfig: described({
    PENDING: 'It has not been made yet.',
    READY: 'It is served at once.',
    FAILED: 'It cannot be made from this file.',
  }),
});
