// Decides what becomes of a copy whose name is in use. The vendor is asked, and not the index alone.
import { ApiError, notFound, UserError } from '../../../platform/errors/errors.js';
import { withoutExtension } from '../../../platform/files/file-types.js';
import type { CatalogView } from '../../../platform/index/catalog-view.js';
import { sortKey } from '../../../platform/index/folding.js';
import type { AssetItem } from '../../../platform/index/items.js';
import { type AssetListing, listedPathIn } from '../../../platform/index/listings.js';
import type { JobRun } from '../../../platform/jobs/handler.js';
import type { Services } from '../../../platform/services.js';
import { isSamePath } from '../../../platform/vendor/folder-names.js';
import { checkMayChange } from '../assets/asset-writes.js';
import { type CopyPlan, fileNameOf, OnConflict } from './copy-plan.js';
import { reread } from './reread.js';

type Parts = Pick<Services, 'sources' | 'reader' | 'catalogFor'>;

/** The name that a copy takes, and the asset that it replaces, if any. */
interface Settlement {
  name: string;
  assetId?: string;
  at: number;
}

/** Copies under one name take turns in a project, as do those that may be numbered alike. */
export function holdingName<T>(
  plan: CopyPlan,
  job: Pick<JobRun, 'platform' | 'signal'>,
  work: () => Promise<T>,
): Promise<T> {
  if (plan.asset) return work();
  const name = sortKey(fileNameOf(plan).replace(/ \(\d+\)/g, ''));
  return job.platform.locks.hold(`copy-name:${plan.project.id}/${name}`, work, job.signal);
}

/** Settles a conflict that the index knows of, so that a refusal comes before any job. */
export async function withKnownConflict(
  platform: Parts,
  catalog: CatalogView,
  plan: CopyPlan,
  signal: AbortSignal,
): Promise<CopyPlan> {
  if (!plan.onConflict || plan.onConflict === OnConflict.KEEP_BOTH) return plan;
  if (!(await indexedNamesake(platform, plan))) return plan;
  try {
    return await applied(platform, catalog, plan, await settle(platform, plan, signal));
  } catch (error) {
    // A vendor that cannot be asked now is left to the job, which can be retried.
    if (error instanceof ApiError) return plan;
    throw error;
  }
}

/** The outcome is a step, so that a job that resumes does not take its own copy for a namesake. */
export async function withConflictSettled(plan: CopyPlan, job: JobRun): Promise<CopyPlan> {
  if (!plan.onConflict) return plan;
  const { platform, catalog, signal } = job;
  const step = (): Promise<Settlement> =>
    job.step('conflict', () => settle(platform, plan, signal));
  let settlement = await step();
  if (!settlement.assetId && (await wasTakenSince(settlement, plan, job))) {
    await job.forget('conflict', 'read', 'file');
    settlement = await step();
  }
  return applied(platform, catalog, plan, settlement);
}

/** Where the copy could have been a new version, a second asset of one name is seldom what was meant. */
export async function warnOfTwin(plan: CopyPlan, job: JobRun): Promise<void> {
  if (plan.asset || plan.onConflict || !plan.source.adapter.keepsVersions) return;
  const hasTwin = await job.step('twin', async () => {
    try {
      return (await namesakesOf(job.platform, plan, job.signal)).length > 0;
    } catch (error) {
      // A search that fails is no reason to withhold a copy that does not depend on it.
      if (!(error instanceof ApiError)) throw error;
      return (await indexedNamesake(job.platform, plan)) !== undefined;
    }
  });
  if (!hasTwin) return;
  const message = `The folder already held a "${fileNameOf(plan)}", which was kept. To add a version to it, give onConflict: REPLACE.`;
  job.warn('NAME_IN_USE', message);
}

async function settle(platform: Parts, plan: CopyPlan, signal: AbortSignal): Promise<Settlement> {
  const { name, path, source, onConflict } = plan;
  const [namesakes, at] = [await namesakesOf(platform, plan, signal), Date.now()];
  if (namesakes.length === 0) return { name, at };
  if (onConflict === OnConflict.KEEP_BOTH)
    return { name: await freeName(platform, plan, signal), at };

  const [namesake] = namesakes;
  const own = listedPathIn(namesake, plan.project.key);
  const taken = (message: string): UserError => new UserError('NAME_TAKEN', message, ['name']);
  const quoted = `"${fileNameOf(plan)}"`;
  if (!namesake.paths?.some((each) => isSamePath(each, path)) && !isSamePath(own, path)) {
    const where = own.length ? `in "${own.join('/')}"` : 'at its top';
    throw taken(`A ${source.vendor.title} project holds a name once, and has ${quoted} ${where}.`);
  }
  if (onConflict === OnConflict.FAIL) throw taken(`The folder already holds a ${quoted}.`);
  if (namesakes.length > 1) {
    throw taken(
      `The folder holds ${namesakes.length} files named ${quoted}. Say which to replace with "assetId".`,
    );
  }
  await source.index.put(namesake);
  return { name, assetId: source.index.idOf('Asset', namesake.key), at };
}

async function applied(
  { catalogFor }: Parts,
  { caller }: CatalogView,
  plan: CopyPlan,
  { name, assetId }: Settlement,
): Promise<CopyPlan> {
  if (!assetId) return { ...plan, name };
  // The asset may have been indexed only just now.
  const catalog = catalogFor(caller);
  const asset = await catalog.get('Asset', assetId);
  if (!asset) throw notFound('asset to replace', ['onConflict']);
  await checkMayChange(catalog, asset, 'onConflict');
  return { ...plan, name, asset };
}

async function freeName(platform: Parts, plan: CopyPlan, signal: AbortSignal): Promise<string> {
  const whole = fileNameOf(plan);
  const stem = withoutExtension(whole);
  const extension = whole.slice(stem.length);
  for (let number = 2; ; number++) {
    signal.throwIfAborted();
    const numbered = { ...plan, name: `${stem} (${number})${plan.format ? '' : extension}` };
    if (await indexedNamesake(platform, numbered)) continue;
    if ((await namesakesOf(platform, numbered, signal)).length === 0) return numbered.name;
  }
}

export async function namesakesOf(
  platform: Parts,
  plan: CopyPlan,
  signal: AbortSignal,
): Promise<AssetListing[]> {
  const { source, project, path } = plan;
  const name = fileNameOf(plan);
  const found = (await source.adapter.namesakes?.({ project, path, name }, signal)) ?? [];
  if (found.length > 0) return found;
  // A vendor's search may lag behind a write of ours, which the index has at once.
  const known = await indexedNamesake(platform, plan);
  const listing = known && (await reread(platform, known, signal));
  return listing && (await indexedNamesake(platform, plan)) ? [listing] : [];
}

async function indexedNamesake({ reader }: Parts, plan: CopyPlan): Promise<AssetItem | undefined> {
  const [index, name] = [reader.neighbours(), fileNameOf(plan)];
  const file = await index.at(plan.project.id, plan.path, name);
  return file?.name === name ? index.get('Asset', file.assetId) : undefined;
}

/** A name that was free may have gone to another copy before this job was resumed or retried. */
async function wasTakenSince(settled: Settlement, plan: CopyPlan, job: JobRun): Promise<boolean> {
  const name = fileNameOf({ ...plan, name: settled.name });
  const file = await job.platform.reader.neighbours().at(plan.project.id, plan.path, name);
  if (file?.name !== name || !file.copy) return false;
  return file.copy.jobId !== job.id && file.copy.at >= settled.at;
}
