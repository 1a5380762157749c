import { messageOf, UserError } from '../../../platform/errors/errors.js';
import type { JobControl } from '../../../platform/jobs/job-control.js';
import type { Unbound } from '../../../platform/vendor/session.js';
import { isSourceRefused } from '../../../platform/vendor/vendor-errors.js';
import { isUnusable } from '../api.js';
import { requireAsset, transition } from '../assets/changes.js';
import { type DashAsset, DashLifecycleState } from '../assets/types.js';
import type { DashSession } from '../session.js';
import type { Steps } from './steps.js';

interface Uploaded {
  session: DashSession;
  job: JobControl;
  steps: Steps;
  assetId: string;
}

const { STAGED, PENDING_APPROVAL, LIVE } = DashLifecycleState;

/**
 * Moves a new asset on as far towards `wanted` as Dash allows. The request rests on guesses, so a
 * refusal costs the user a warning, and never the upload.
 */
export async function publish(
  { session, job, steps, assetId }: Uploaded,
  wanted: DashLifecycleState,
): Promise<Unbound<DashAsset>> {
  // The record is stored, without its signed preview URL, because only admins can see an asset once
  // it awaits approval.
  let asset: Unbound<DashAsset> = await steps.run(`${assetId}:record`, async () => {
    const { file, ...rest } = await requireAsset(session, assetId);
    return { ...rest, file: file && { ...file, previewUrl: null } };
  });

  const tries = {
    STAGED: [],
    PENDING_APPROVAL: [PENDING_APPROVAL],
    LIVE: [LIVE, PENDING_APPROVAL],
    BINNED: [],
  }[wanted];
  if (tries.length === 0) return requireAsset(session, assetId);

  let refusal: string | undefined;
  for (const state of tries) {
    const move = state === LIVE ? 'STAGED_TO_LIVE' : 'STAGED_TO_PENDING_APPROVAL';
    const answer = await steps.run(`${assetId}:${state}`, () =>
      transition(session, assetId, move).then(() => undefined, reasonOf),
    );
    refusal ??= answer;
    asset = (await session.assets.find(assetId)) ?? {
      ...asset,
      lifecycleStatus: { ...asset.lifecycleStatus, state: PENDING_APPROVAL },
    };
    if (asset.lifecycleStatus.state !== STAGED) break;
  }

  const { state } = asset.lifecycleStatus;
  const subject = `"${asset.file?.name}" (asset ${assetId})`;
  const why = refusal ?? "The source's user may lack the right to move it on.";
  if (state === PENDING_APPROVAL && wanted === LIVE) {
    job.warn('AWAITING_APPROVAL', `${subject} awaits an admin's approval in Dash. ${why}`);
  } else if (state === STAGED) {
    const advice = 'Move it on in Dash, or with dashTransitionAssets and a criterion.';
    job.warn('LEFT_STAGED', `${subject} is uploaded, but still staged. ${advice} ${why}`);
  }
  return asset;
}

/** Returns why Dash would not make a move, unless it is for lack of a right. An outage is rethrown. */
function reasonOf(error: unknown): string | undefined {
  if (isSourceRefused(error, 403)) return undefined;
  const isJobFailure = error instanceof UserError && error.code === 'DASH_JOB_FAILED';
  if (isJobFailure || isUnusable(error)) return messageOf(error);
  throw error;
}
