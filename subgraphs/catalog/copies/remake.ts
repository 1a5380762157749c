// Makes a copy again by its recipe, and puts it in the place of the old.
import { notFound, UserError } from '../../../platform/errors/errors.js';
import type { Content } from '../../../platform/files/content.js';
import { extensionOf, withoutExtension } from '../../../platform/files/file-types.js';
import { type FileItem, pathIn } from '../../../platform/index/items.js';
import type { AssetListing } from '../../../platform/index/listings.js';
import type { Ingredient } from '../../../platform/index/making.js';
import type { JobRun } from '../../../platform/jobs/handler.js';
import { partOf } from '../../../platform/jobs/part-of-job.js';
import { unique } from '../../../platform/values/collections.js';
import { digestOf } from '../../../platform/values/ids.js';
import { wasRefused } from '../../../platform/vendor/vendor-errors.js';
import { conversionFor, type CopyPlan, fileNameOf, nameFor } from './copy-plan.js';
import { md5Of } from './destination.js';
import { checkNoLoop } from './loops.js';
import { retireCompanions } from './old-companions.js';
import { contentMarkOf, recordWrite } from './records.js';
import { reread } from './reread.js';
import { atDestination, CONVERTED, filesOf, parcelOf, sendParcel } from './sending.js';
import { copyChanged, type Standing, standingOf } from './standing.js';

/** Asks the vendor what the copy holds now, and throws unless the gateway put that there. */
export async function confirmedStanding(
  { asset, record: known }: Standing,
  job: JobRun,
): Promise<{ standing: Standing; listing: AssetListing }> {
  const { platform, caller, signal } = job;
  const listing = await reread(platform, asset, signal);
  if (!listing) throw new UserError('NOT_FOUND', 'The copy is no longer at its vendor.');
  const [record = known] = await platform.copyRecords.find([asset.id]);
  const standing = await standingOf(platform, platform.catalogFor(caller), record);
  const { source, file } = standing;
  if (contentMarkOf(source, file) === record.contentMark) return { standing, listing };
  if (record.unconfirmedMd5s.includes(await md5Of(file, job))) return { standing, listing };
  await platform.copyRecords.save({ ...record, unconfirmedMd5s: [] });
  throw copyChanged();
}

/** Returns the id of the asset's file afterwards. */
export async function remake(
  standing: Standing,
  job: JobRun,
  { isAutomatic }: { isAutomatic?: boolean },
): Promise<string | undefined> {
  const { platform, readings } = job;
  const { record, asset, origin } = standing;
  job.dependOn(origin.id);
  await readings.add(origin);
  const plan = await planOf(standing, job);
  const parcel = await parcelOf(plan, job);
  const inputIds = readings.lineage.inputs.map(({ assetId }) => assetId);
  if (isAutomatic) await checkNoLoop(platform, asset, inputIds);

  // Steps are named by what was read, so that a job that resumes after a further change starts over.
  const attempt = partOf(job, digestOf(readings.lineage), 0, 1);
  const lastLook = (content: Content): Promise<AssetListing | undefined> =>
    announce(standing, content, job);
  return atDestination(plan, parcel, attempt, async (placed, needed) => {
    const sent = await sendParcel(placed, needed, attempt, { origin, lastLook }).catch(
      async (error: unknown) => {
        // A write that was refused has not arrived.
        if (wasRefused(error) && !job.signal.aborted) await retract(standing, job);
        throw error;
      },
    );
    await retireCompanions(placed, record.companionIds, sent, job);
    return recordWrite(placed, record.recipe, sent, job);
  });
}

/** Records the write that is about to begin. It returns the asset if that already has these bytes. */
async function announce(
  known: Standing,
  content: Content,
  job: JobRun,
): Promise<AssetListing | undefined> {
  // A conversion can be long enough for someone to have changed the copy meanwhile.
  const { standing, listing } = await confirmedStanding(known, job);
  const { record, file } = standing;
  const md5 = `md5:${content.md5}`;
  const unconfirmedMd5s = unique([...record.unconfirmedMd5s, md5]);
  await job.platform.copyRecords.save({ ...record, unconfirmedMd5s });
  const isSame = (file.size ?? content.size) === content.size && (await md5Of(file, job)) === md5;
  return isSame ? listing : undefined;
}

async function retract({ record }: Standing, { platform: { copyRecords } }: JobRun): Promise<void> {
  const [latest] = await copyRecords.find([record.assetId]);
  const unconfirmedMd5s = latest?.unconfirmedMd5s.filter((md5) =>
    record.unconfirmedMd5s.includes(md5),
  );
  if (latest && unconfirmedMd5s) await copyRecords.save({ ...latest, unconfirmedMd5s });
}

/** The copy keeps the name and the folder that it has now. */
async function planOf(standing: Standing, job: JobRun): Promise<CopyPlan> {
  const { record, source, asset, file: copy } = standing;
  const projectId = asset.projectIds.find((id) => id === record.projectId) ?? asset.projectIds[0];
  const project = await job.catalog.get('Project', projectId);
  if (!project) throw notFound('project that holds the copy', ['fileId']);

  const { file, companions } = await modelOf(standing, job);
  const { convertTo, options } = record.recipe;
  const conversion = conversionFor(job.platform.files, source, file, {
    convertTo,
    options: { ...options },
  });
  const isSameKind = !conversion.format && extensionOf(copy.name) === extensionOf(file.name);
  const stem = withoutExtension(copy.name);
  const plan: CopyPlan = {
    ...{ file, companions, source, project, asset, ...conversion },
    path: pathIn(asset, new Set([project.id])),
    name: nameFor(isSameKind || conversion.format ? copy.name : stem, file, conversion.format),
  };
  if (source.adapter.keepsVersions || extensionOf(fileNameOf(plan)) === extensionOf(copy.name))
    return plan;
  const message = `The origin is now "${standing.origin.name}", and ${source.vendor.title} cannot change the format of "${copy.name}". Make a new copy.`;
  throw new UserError('NOT_SUPPORTED', message);
}

/** Repeats the conversions that led from the origin to the file that was copied. */
async function modelOf(
  { record: { recipe }, origin, given }: Standing,
  job: JobRun,
): Promise<Pick<CopyPlan, 'file' | 'companions'>> {
  const current = (list: Ingredient[]): FileItem[] => list.flatMap(({ id }) => given.get(id) ?? []);
  const converting = partOf(job, 'convert', 0, CONVERTED);
  let [file, ...own] = [origin] as FileItem[];
  for (const { format, options, companions } of recipe.conversions) {
    const request = { file, companions: [...current(companions), ...own], format, options };
    [file, ...own] = filesOf(await job.platform.conversions.convert(converting, request), job);
  }
  return { file, companions: [...current(recipe.companions), ...own] };
}
