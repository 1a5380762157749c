// Writes down how each copy was made, and works it out for a copy from before there were records.
import type { CopyRecord, Recipe } from '../../../platform/copies/copy-records.js';
import { ingredientOf, makingOf } from '../../../platform/copies/makings.js';
import { UserError } from '../../../platform/errors/errors.js';
import { type FileItem, versionOf } from '../../../platform/index/items.js';
import type { Making } from '../../../platform/index/making.js';
import type { JobRun } from '../../../platform/jobs/handler.js';
import { isPlainRecipe } from '../../../platform/mesh-pool/conversions.js';
import { meshFormatOf } from '../../../platform/mesh-pool/model-input.js';
import type { Services } from '../../../platform/services.js';
import { unique } from '../../../platform/values/collections.js';
import type { Source } from '../../../platform/vendor/sources.js';
import type { CopyPlan } from './copy-plan.js';
import type { Sent } from './sending.js';

/** Whoever gives an asset new content holds this, so that its record agrees with its bytes. */
export function holdingAsset<T>(
  id: string,
  job: Pick<JobRun, 'platform' | 'signal'>,
  work: () => Promise<T>,
): Promise<T> {
  return job.platform.locks.hold(`copy-asset:${id}`, work, job.signal);
}

export function contentMarkOf({ adapter }: Source, file: FileItem): string {
  return file.checksum ?? adapter.contentMarkOf?.(file) ?? versionOf(file);
}

/** Returns the id of the file that was written. */
export async function recordWrite(
  { source, project }: CopyPlan,
  recipe: Recipe,
  sent: Sent,
  { platform: { copyRecords, reader } }: JobRun,
): Promise<string | undefined> {
  const file = sent.file.file && (await source.index.get('File', sent.file.file.key));
  if (!file?.assetId) return undefined;
  const [before] = await copyRecords.find([file.assetId]);
  const earlier = await reader.items(before?.companionIds ?? []);
  const added = sent.companions.flatMap((each) => each.file?.key ?? []);
  await copyRecords.save({
    assetId: file.assetId,
    projectId: project.id,
    fileId: file.id,
    recipe,
    contentMark: contentMarkOf(source, file),
    unconfirmedMd5s: [],
    companionIds: unique([
      ...earlier.flatMap((each) => each?.id ?? []),
      ...added.map((key) => source.index.idOf('File', key)),
    ]),
  });
  return file.id;
}

/** Returns the record of a file's asset. `isInferred` means that none was kept. */
export async function recordOf(
  platform: Pick<Services, 'copyRecords' | 'reader' | 'sources'>,
  file: FileItem,
): Promise<CopyRecord & { isInferred?: true }> {
  const { assetId, name } = file;
  const [kept] = assetId ? await platform.copyRecords.find([assetId]) : [];
  if (kept) return kept;
  if (file.copy?.isCompanion) {
    const message = `"${name}" came with a model, and is refreshed with it. Refresh the model.`;
    throw new UserError('NOT_A_COPY', message, ['fileId']);
  }
  if (!assetId || !file.origin) {
    throw new UserError('NOT_A_COPY', `"${name}" was not made by copyFile.`, ['fileId']);
  }
  return {
    ...{ assetId, projectId: file.projectIds[0], fileId: file.id, isInferred: true },
    recipe: await inferredRecipe(platform, file, file.origin.id),
    contentMark: contentMarkOf(platform.sources.get(file.source), file),
    unconfirmedMd5s: [],
    companionIds: [],
  };
}

/** Such a copy took no options, so the formats of the two files tell what was done. */
async function inferredRecipe(
  { reader }: Pick<Services, 'reader'>,
  copy: FileItem,
  originId: string,
): Promise<Recipe> {
  const index = reader.neighbours();
  const plain = { companions: [], options: {} };
  const origin = await index.get('File', originId);
  if (!origin) return { ...plain, origin: { id: originId, projectIds: [] }, conversions: [] };

  const format = meshFormatOf(origin);
  const model = origin.held && (await index.get('File', origin.origin?.id));
  const wasPlain =
    format && !origin.held?.hasGivenCompanions && isPlainRecipe(origin.held?.recipe, format);
  const making: Making =
    model?.assetId && wasPlain
      ? { origin: ingredientOf(model), conversions: [{ ...plain, format }] }
      : makingOf(origin);
  const convertTo = meshFormatOf(copy) ?? undefined;
  return { ...plain, ...making, convertTo: convertTo === format ? undefined : convertTo };
}
