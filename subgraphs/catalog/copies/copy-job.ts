import { posix } from 'node:path';
import { messageOf, Refusal } from '../../../platform/errors.js';
import { Companions } from '../../../platform/files/companions.js';
import { heldFile } from '../../../platform/files/files.js';
import { withContent } from '../../../platform/files/with-content.js';
import { type FileItem, versionOf } from '../../../platform/index/items.js';
import type { AssetListing } from '../../../platform/index/listings.js';
import type { JobHandler, JobRun } from '../../../platform/jobs/handler.js';
import { partOf } from '../../../platform/jobs/part-of-job.js';
import type { Delivery } from '../../../platform/vendor/adapter.js';
import { isRefusal } from '../../../platform/vendor/vendor-errors.js';
import { deleteAt } from '../assets/asset-writes.js';
import { unsupported } from '../capabilities.js';
import { type CopyPlan, type CopyRequest, planCopy } from './copy-plan.js';

/** How much of the progress bar converting, and then the companions, take up. */
const CONVERTED = 0.4;
const COMPANIONS_SENT = 0.6;

export const copyFileJob: JobHandler<CopyRequest> = {
  operation: 'copyFile',
  async run(request, job) {
    const plan = await planCopy(job.platform, job.catalog, request);
    job.dependOn(plan.file.id);
    job.dependOn(plan.project.id);
    const { main, companions } = await filesToSend(plan, job);

    // The model goes last, so that it is never there without what it needs.
    const sent = new Map<string, AssetListing>();
    try {
      for (const companion of companions) await sendCompanion(plan, companion, job, sent);
      const origin = { id: plan.file.id, version: versionOf(plan.file) };
      const part = partOf(job, 'file', COMPANIONS_SENT, 1);
      const { file } = await send(plan, main, plan, part, origin);
      return { fileId: file ? plan.source.index.idOf('File', file.key) : undefined };
    } catch (error) {
      if (!job.willResume) await takeBack(plan, sent, job);
      throw error;
    }
  },
};

async function filesToSend(
  plan: CopyPlan,
  job: JobRun,
): Promise<{ main: FileItem; companions: FileItem[] }> {
  const { file, format, name } = plan;
  if (!format) {
    const own = await new Companions(job.platform, job.catalog).of(file);
    const byName = new Map(
      [...own, ...plan.companions].map((companion) => [companion.name, companion]),
    );
    return { main: { ...file, name }, companions: [...byName.values()] };
  }
  const request = { file, companions: plan.companions, format, name };
  const made = await job.platform.conversions.convert(
    partOf(job, 'convert', 0, CONVERTED),
    request,
  );
  const [main, ...companions] = [made.file, ...made.companions].map((each) =>
    heldFile(job.caller, each.name, each.blob),
  );
  return { main, companions };
}

/** Two models may well share a texture, so a companion that the vendor refuses is only a warning. */
async function sendCompanion(
  plan: CopyPlan,
  file: FileItem,
  job: JobRun,
  sent: Map<string, AssetListing>,
): Promise<void> {
  const folders = wayTo(file, plan);
  const name = folders.pop() ?? file.name;
  const prefix = `companion ${file.name}`;
  try {
    const part = partOf(job, prefix, CONVERTED, COMPANIONS_SENT);
    sent.set(
      prefix,
      await send(plan, { ...file, name }, { path: [...plan.path, ...folders] }, part),
    );
  } catch (error) {
    if (job.signal.aborted || !(error instanceof Refusal || isRefusal(error))) throw error;
    job.warn('COMPANION_NOT_COPIED', `"${file.name}" was not copied. ${messageOf(error)}`);
  }
}

/** An upload's name may be a path. What lies outside the model's folder is brought inside it. */
function wayTo(companion: FileItem, { file, format }: CopyPlan): string[] {
  const pathOf = ({ name }: FileItem): string => posix.join('/', name.replaceAll('\\', '/'));
  const start = format ? '/' : posix.dirname(pathOf(file));
  return posix
    .relative(start, pathOf(companion))
    .split('/')
    .filter((part) => !/^\.*$/.test(part));
}

async function send(
  { source, project }: CopyPlan,
  file: FileItem,
  { path, asset }: Pick<Delivery, 'path' | 'asset'>,
  job: JobRun,
  origin?: FileItem['origin'],
): Promise<AssetListing> {
  const listings = await job.step('delivered', () =>
    withContent(job.platform, file, job.signal, (content) => {
      if (!source.adapter.putFile) throw unsupported(source, 'store a file', 'projectId');
      return source.adapter.putFile({ project, path, asset, name: file.name, content }, job);
    }),
  );
  await source.index.putCopy(listings, origin);
  return listings[0];
}

/** Removes the companions of a model that never arrived. Those that stay are named in a warning. */
async function takeBack(
  { source }: CopyPlan,
  sent: Map<string, AssetListing>,
  job: JobRun,
): Promise<void> {
  for (const [prefix, { key, name }] of sent) {
    try {
      const asset = await source.index.get('Asset', key);
      if (asset) await deleteAt(source, asset);
      await job.forget(prefix);
    } catch (error) {
      job.warn(
        'COMPANION_LEFT',
        `"${name}" stays at the vendor, and a retry will use it. ${messageOf(error)}`,
      );
    }
  }
}
