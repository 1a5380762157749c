import type { JobHandler, JobRun } from '../../../platform/jobs/handler.js';
import type { JobResult } from '../../../platform/jobs/job.js';
import type { Unbound } from '../../../platform/vendor/session.js';
import type { BatchKind } from '../batches/client.js';
import {
  byCriterion,
  byIds,
  metadataEdits,
  type Operation,
  type Selector,
  transitions,
  updateByIds,
  updateByValues,
} from '../batches/kinds.js';
import { finishJob, type Outcome, runBatch, sessionFor } from '../batches/run.js';
import { and, type Criterion, inState } from '../search/criteria.js';
import type { DashSession } from '../session.js';
import type { DashTransition } from './inputs.js';
import { metadataOf } from './metadata.js';
import { idsMatching } from './scroll.js';
import { reindex } from './sync.js';
import type { DashAsset } from './types.js';

export type Selection = { ids: string[] } | { criterion: Criterion };

export interface Edit {
  fieldId: string;
  operation: Operation;
  values: string[];
  areIds: boolean;
}

interface BulkChange {
  source: string;
  selection: Selection;
}

export const editMetadataJob: JobHandler<BulkChange & { edits: Edit[] }> = {
  operation: 'dashEditMetadata',
  run({ edits, ...change }, job) {
    const metadataFieldValueUpdates = edits.map(({ areIds, operation, fieldId, values }) =>
      (areIds ? updateByIds : updateByValues)(operation, fieldId, values),
    );
    return changeAssets(change, job, {
      kind: metadataEdits,
      requestFor: (selector) => ({ selector, metadataFieldValueUpdates }),
      failureOf: async (asset, session) =>
        (await showsEdits(session, asset, edits)) ? undefined : 'NOT_EDITED',
    });
  },
};

export const transitionJob: JobHandler<BulkChange & { move: DashTransition }> = {
  operation: 'dashTransitionAssets',
  run({ move, source, selection }, job) {
    const [from, to] = move.split('_TO_');
    // A criterion finds only live assets unless it names a state, so the starting state is added.
    const narrowed =
      'ids' in selection ? selection : { criterion: and(inState(from), selection.criterion) };
    return changeAssets({ source, selection: narrowed }, job, {
      kind: transitions,
      requestFor: (selector) => ({ selector, transition: move }),
      mayHide: to !== 'LIVE',
      async failureOf({ lifecycleStatus: { state } }) {
        if (String(state) === to) return undefined;
        return String(state) === from ? 'NOT_PERMITTED' : `IS_${state}`;
      },
    });
  },
};

interface Work<Request> {
  kind: BatchKind<Request>;
  requestFor(selector: Selector): NoInfer<Request>;
  /** Returns the reason if the asset, read after the job, does not show the change. */
  failureOf(asset: Unbound<DashAsset>, session: DashSession): Promise<string | undefined>;
  /** It is true if the change can hide an asset from a user who is not an admin. */
  mayHide?: boolean;
}

/**
 * These batch jobs report nothing about single assets, so each asset is read afterwards to check
 * it.
 */
async function changeAssets<Request>(
  { source, selection }: BulkChange,
  job: JobRun,
  work: Work<Request>,
): Promise<JobResult> {
  const session = sessionFor(job, source);
  // The assets are found first, since the change may take them out of the criterion's matches.
  const ids =
    'ids' in selection
      ? selection.ids
      : await job.step('select', () => idsMatching(session, selection.criterion));
  const selector = 'ids' in selection ? byIds(ids) : byCriterion(selection.criterion);
  // Both kinds of change are idempotent.
  const { batchId } = await runBatch(session, job, work.kind, work.requestFor(selector), {
    isRepeatable: true,
  });

  const outcome: Outcome = { source, batchId, assetIds: [], failures: [] };
  // A new session has none of the fields and options that were loaded before the change.
  const after = sessionFor(job, source);
  await reindex(after, ids, {
    isCurrent: async (asset) => (await work.failureOf(asset, after)) === undefined,
    async inspect(assetId, asset) {
      const isHidden = !asset && work.mayHide && (await session.index.get('Asset', assetId));
      const reason = asset
        ? await work.failureOf(asset, after)
        : isHidden
          ? undefined
          : 'NOT_FOUND';
      if (reason) outcome.failures.push({ assetId, reason });
      else outcome.assetIds.push(assetId);
    },
  });
  return finishJob(job, outcome);
}

/** Checks each field against its last edit. Dates are not checked, since Dash may reformat them. */
async function showsEdits(
  session: DashSession,
  asset: Unbound<DashAsset>,
  edits: Edit[],
): Promise<boolean> {
  const metadata = await metadataOf(session, asset);
  const last = new Map(edits.map((edit) => [edit.fieldId, edit]));
  return [...last.values()].every(({ fieldId, operation, values, areIds }) => {
    const entry = metadata.find(({ field }) => field.fieldId === fieldId);
    if (entry && entry.field.dataType !== 'STRING') return true;
    const held = ((areIds ? asset.values[fieldId] : entry?.values) ?? []).map((value) =>
      value.trim(),
    );
    const isHeld = (value: string): boolean => held.includes(value.trim());
    if (operation === 'REMOVE') return !values.some(isHeld);
    return values.every(isHeld) && (operation === 'ADD' || held.length <= values.length);
  });
}
