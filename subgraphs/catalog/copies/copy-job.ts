import { ingredientOf, makingOf } from '../../../platform/copies/makings.js';
import type { JobHandler, JobRun } from '../../../platform/jobs/handler.js';
import type { JobResult } from '../../../platform/jobs/job.js';
import { partOf } from '../../../platform/jobs/part-of-job.js';
import { holdingName, warnOfTwin, withConflictSettled } from './conflicts.js';
import { type CopyPlan, type CopyRequest, planCopy } from './copy-plan.js';
import { warnOfNamesake } from './destination.js';
import { beginFollowing, checkMayFollow, endFollowing } from './following.js';
import { holdingAsset, recordWrite } from './records.js';
import { atDestination, parcelOf, type Sent, sendParcel } from './sending.js';

export const copyFileJob: JobHandler<CopyRequest> = {
  operation: 'copyFile',
  async run(request, job) {
    const plan = await planCopy(job.platform, job.catalog, request);
    job.dependOn(plan.file.id);
    job.dependOn(plan.project.id);
    await job.readings.add(plan.file);
    return holdingName(plan, job, () => copy(plan, request, job));
  },
};

async function copy(asked: CopyPlan, request: CopyRequest, job: JobRun): Promise<JobResult> {
  const plan = await withConflictSettled(asked, job);
  if (request.keepUpdated) await checkMayFollow(job.platform, job.caller, plan);
  const parcel = await parcelOf(plan, job);
  if (parcel.companions.length === 0) await warnOfNamesake(plan, job);

  const send = (): Promise<JobResult> =>
    atDestination(plan, parcel, job, async (placed, needed) => {
      // The model's name may be taken in the subfolder too.
      if (plan.onConflict && placed.path.length > plan.path.length)
        return copy(placed, request, partOf(job, 'subfolder', 0, 1));
      await warnOfTwin(placed, job);
      return remember(placed, request, await sendParcel(placed, needed, job), job);
    });
  return plan.asset ? holdingAsset(plan.asset.id, job, send) : send();
}

async function remember(
  plan: CopyPlan,
  { convertTo, keepUpdated }: CopyRequest,
  sent: Sent,
  job: JobRun,
): Promise<JobResult> {
  const { file, companions, options, source } = plan;
  const assetId = source.index.idOf('Asset', sent.file.key);
  // An order to follow ends before its recipe is replaced, so that none runs another key's recipe.
  await endFollowing(assetId, job, { isRenewed: Boolean(keepUpdated) });
  const recipe = {
    ...makingOf(file),
    companions: companions.map(ingredientOf),
    convertTo: convertTo ?? undefined,
    options,
  };
  const fileId = await recordWrite(plan, recipe, sent, job);
  if (keepUpdated) await beginFollowing(assetId, recipe, job);
  return { fileId };
}
