import { notFound, UserError } from '../../../platform/errors/errors.js';
import type { CatalogView } from '../../../platform/index/catalog-view.js';
import type { FileItem } from '../../../platform/index/items.js';
import type { JobHandler, JobRun } from '../../../platform/jobs/handler.js';
import type { JobResult } from '../../../platform/jobs/job.js';
import type { Services } from '../../../platform/services.js';
import { checkMayChange } from '../assets/asset-writes.js';
import { beginFollowing, checkMayFollow, checkMayRedirect } from './following.js';
import { holdingAsset, recordOf } from './records.js';
import { confirmedStanding, remake } from './remake.js';
import { reread } from './reread.js';
import { originOutdated, stalenessOf } from './staleness.js';
import { checkCanRefresh, standingOf } from './standing.js';

export interface RefreshRequest {
  fileId: string;
  keepUpdated?: boolean | null;
  /** It is true if the job was started by an order to follow, and not by a mutation. */
  isAutomatic?: boolean;
}

/** Checks a refresh before it is queued, and again when it runs. */
export async function checkRefresh(
  platform: Services,
  catalog: CatalogView,
  file: FileItem,
  keepUpdated?: boolean | null,
): Promise<void> {
  const { caller } = catalog;
  if (!file.held) checkCanRefresh(platform.sources.get(file.source), 'fileId');
  const record = await recordOf(platform, file);
  if (keepUpdated != null) await checkMayRedirect(platform, caller, record);
  if (keepUpdated === false) {
    // An owner can always withdraw its order, whatever has become of the copy or its origin.
    const [follow] = await platform.follows.find([record.assetId]);
    const asset = await catalog.get('Asset', record.assetId);
    if (asset && follow?.owner !== caller.id) await checkMayChange(catalog, asset, 'fileId');
    return;
  }
  const standing = await standingOf(platform, catalog, record);
  const { origin, given } = standing;
  if (!keepUpdated) return;
  const inputs = { file: origin, companions: [...given.values()] };
  await checkMayFollow(platform, caller, { ...standing, ...inputs });
}

export const refreshCopyJob: JobHandler<RefreshRequest> = {
  operation: 'refreshCopy',
  async run(request, job) {
    const { platform, caller } = job;
    const { fileId, keepUpdated, isAutomatic } = request;
    const file = await job.catalog.get('File', fileId);
    if (!file?.assetId) throw notFound('copy', ['fileId']);
    const { assetId } = file;
    job.dependOn(assetId);

    return holdingAsset(assetId, job, async () => {
      const [follow] = await platform.follows.find([assetId]);
      // The order may have been withdrawn, or the recipe replaced, while this job waited.
      if (isAutomatic && (follow?.owner !== caller.id || follow.isEnded)) return {};
      await checkRefresh(platform, platform.catalogFor(caller), file, keepUpdated);
      if (keepUpdated !== false) return refresh(file, request, job);

      await job.step('stop following', () => platform.follows.remove(assetId));
      return refresh(file, request, job).catch((error: unknown) => {
        if (job.signal.aborted || !(error instanceof UserError)) throw error;
        job.warn('NOT_REFRESHED', `The copy is no longer kept updated. ${error.message}`);
        return { fileId };
      });
    });
  },
};

async function refresh(
  file: FileItem,
  { keepUpdated, isAutomatic }: RefreshRequest,
  job: JobRun,
): Promise<JobResult> {
  const { platform, caller, signal } = job;
  const record = await recordOf(platform, file);
  const known = await standingOf(platform, platform.catalogFor(caller), record);
  const origin = await job.catalog.get('Asset', known.origin.assetId);
  // Someone who has just changed the origin does not expect to wait for a sync.
  if (origin && !isAutomatic && !(await reread(platform, origin, signal)))
    throw new UserError('ORIGIN_GONE', "The copy's origin is no longer at its vendor.");
  const { standing } = await confirmedStanding(known, job);
  const { changes, isInherited } = await stalenessOf(platform, job.catalog, standing);

  if (isInherited && !changes && !keepUpdated && !isAutomatic)
    throw originOutdated(standing.origin);
  if (record.isInferred && (changes || keepUpdated)) {
    const message =
      'The copy is from a release that kept no recipe, so its format was taken from its name. Companions that were given then are not known, nor whether its content was since replaced in place.';
    job.warn('RECIPE_INFERRED', message);
  }
  const fileId = changes ? await remake(standing, job, { isAutomatic }) : standing.file.id;
  const copy = await platform.catalogFor(caller).get('File', fileId);
  if (copy?.outdatedIn) await warnIfInherited(copy, job);

  await platform.follows.clearProblem(record.assetId);
  if (keepUpdated) {
    if (!changes) await platform.copyRecords.save(standing.record);
    await beginFollowing(record.assetId, record.recipe, job);
  }
  return { fileId };
}

async function warnIfInherited(copy: FileItem, job: JobRun): Promise<void> {
  const { platform, caller } = job;
  const catalog = platform.catalogFor(caller);
  const standing = await standingOf(platform, catalog, await recordOf(platform, copy));
  if (!(await stalenessOf(platform, catalog, standing)).isInherited) return;
  const { code, message } = originOutdated(standing.origin);
  job.warn(code, message);
}
