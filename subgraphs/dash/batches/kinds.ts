import { z } from 'zod';
import type { Criterion } from '../search/criteria.js';
import type { BatchKind } from './client.js';

const nothing = z.object({});

export const metadataEdits: BatchKind = {
  path: '/asset-metadata-edit-batch-jobs',
  item: nothing,
  isWrite: true,
};

export const transitions: BatchKind = {
  path: '/asset-lifecycle-transition-batch-jobs',
  item: nothing,
  isWrite: true,
};

export const downloads: BatchKind<{ url: string }> = {
  path: '/asset-download-batch-jobs',
  item: z.object({ url: z.url() }),
  isWrite: false,
};

export function byIds(ids: readonly string[]): object {
  return { type: 'BY_IDS', ids };
}

export function byCriterion(criterion: Criterion): object {
  return { type: 'BY_CRITERION', criterion };
}

export type Operation = 'ADD' | 'REMOVE' | 'REPLACE';

export function updateByValues(operation: Operation, fieldId: string, values: string[]): object {
  return { type: 'BY_VALUES', operation, fieldId, values };
}

export function updateByIds(operation: Operation, fieldId: string, ids: string[]): object {
  return { type: 'BY_IDS', operation, fieldId, ids };
}

/** One candidate that every file meets, with no steps. */
export const originalFile = {
  type: 'CUSTOM',
  candidateTransformations: [
    {
      criteria: [{ type: 'MATCHES_MEDIA_TYPES', mediaTypes: [{ type: '*', subType: '*' }] }],
      transformation: [],
    },
  ],
};
