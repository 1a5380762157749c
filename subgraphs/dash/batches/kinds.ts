// Describes the batch jobs that change or download assets, and the requests that start them.
import { z } from 'zod';
import type { DashMetadataOperation, DashTransition } from '../assets/inputs.js';
import type { Criterion } from '../search/criteria.js';
import type { DashFileChoiceInput, Transformation } from '../transformations/inputs.js';
import type { Numbered } from './batch.js';
import type { BatchKind } from './client.js';

export type Selector =
  { type: 'BY_IDS'; ids: readonly string[] } | { type: 'BY_CRITERION'; criterion: Criterion };

export type Operation = `${DashMetadataOperation}`;

type ValueUpdate = { operation: Operation; fieldId: string } & (
  { type: 'BY_VALUES'; values: string[] } | { type: 'BY_IDS'; ids: string[] }
);

export const metadataEdits: BatchKind<{
  selector: Selector;
  metadataFieldValueUpdates: ValueUpdate[];
}> = {
  path: '/asset-metadata-edit-batch-jobs',
  item: z.object({}),
  isWrite: true,
};

export const transitions: BatchKind<{ selector: Selector; transition: `${DashTransition}` }> = {
  path: '/asset-lifecycle-transition-batch-jobs',
  item: z.object({}),
  isWrite: true,
};

export const downloads: BatchKind<
  {
    items: Numbered<DashFileChoiceInput>[];
    transformationDescription: Transformation;
    zip: boolean;
  },
  { url: string }
> = {
  path: '/asset-download-batch-jobs',
  item: z.object({ url: z.url() }),
  isWrite: false,
};

export function byIds(ids: readonly string[]): Selector {
  return { type: 'BY_IDS', ids };
}

export function byCriterion(criterion: Criterion): Selector {
  return { type: 'BY_CRITERION', criterion };
}

export function updateByValues(
  operation: Operation,
  fieldId: string,
  values: string[],
): ValueUpdate {
  return { type: 'BY_VALUES', operation, fieldId, values };
}

export function updateByIds(operation: Operation, fieldId: string, ids: string[]): ValueUpdate {
  return { type: 'BY_IDS', operation, fieldId, ids };
}
