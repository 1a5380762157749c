import { messageOf } from '../../../platform/errors/errors.js';
import { heldFile } from '../../../platform/files/files.js';
import { withContent } from '../../../platform/files/with-content.js';
import { sortKey } from '../../../platform/index/folding.js';
import { type Derivation, type FileItem, originOf } from '../../../platform/index/items.js';
import type { AssetListing } from '../../../platform/index/listings.js';
import { Readings } from '../../../platform/index/readings.js';
import type { JobHandler, JobRun } from '../../../platform/jobs/handler.js';
import type { JobResult } from '../../../platform/jobs/job.js';
import { partOf } from '../../../platform/jobs/part-of-job.js';
import { mayNameFiles } from '../../../platform/mesh-pool/model-references.js';
import type { Delivery } from '../../../platform/vendor/adapter.js';
import { wasRefused } from '../../../platform/vendor/vendor-errors.js';
import { deleteAt } from '../assets/asset-writes.js';
import { unsupported } from '../capabilities.js';
import { type CopyPlan, type CopyRequest, planCopy } from './copy-plan.js';
import { chooseDestination, warnOfNamesake } from './destination.js';
import { companionsToCopy, type CompanionCopy, relativeSegments } from './named-companions.js';

/** The job's progress has reached these values after converting, and after sending the companions. */
const CONVERTED = 0.4;
const COMPANIONS_SENT = 0.6;

export const copyFileJob: JobHandler<CopyRequest> = {
  operation: 'copyFile',
  async run(request, job) {
    const plan = await planCopy(job.platform.sources, job.catalog, request);
    job.dependOn(plan.file.id);
    job.dependOn(plan.project.id);
    await job.readings.add(plan.file);
    const { main, companions } = await filesToSend(plan, job);
    if (companions.length === 0) {
      await warnOfNamesake(plan, job);
      return sendAll(plan, main, [], job);
    }

    // Two models that come at once must not both find the folder free of their companions' names.
    const folder = `copy:${plan.project.id}/${plan.path.map(sortKey).join('/')}`;
    const sendTogether = async (): Promise<JobResult> => {
      const { path, present } = await job.step('destination', () =>
        chooseDestination(plan, main.name, companions, job),
      );
      const needed = companions.filter(({ segments }) => !present.includes(segments.join('/')));
      return sendAll({ ...plan, path }, main, needed, job);
    };
    return job.platform.locks.hold(folder, sendTogether, job.signal);
  },
};

async function filesToSend(
  plan: CopyPlan,
  job: JobRun,
): Promise<{ main: FileItem; companions: CompanionCopy[] }> {
  const { file, format, name } = plan;
  if (!format) return { main: { ...file, name }, companions: await companionsToCopy(plan, job) };
  const request = { file, companions: plan.companions, format, name };
  const made = await job.platform.conversions.convert(
    partOf(job, 'convert', 0, CONVERTED),
    request,
  );
  const [main, ...others] = [made.file, ...made.companions].map((each) =>
    heldFile(job.caller, each.name, each.blob),
  );
  return {
    main,
    companions: others.map((each) => ({ file: each, segments: relativeSegments('', each.name) })),
  };
}

/** The model goes last, so that it is never there without what it needs. */
async function sendAll(
  plan: CopyPlan,
  main: FileItem,
  companions: CompanionCopy[],
  job: JobRun,
): Promise<JobResult> {
  const sent = new Map<string, AssetListing>();
  try {
    for (const companion of companions) await sendCompanion(plan, companion, job, sent);
    const part = partOf(job, 'file', COMPANIONS_SENT, 1);
    const { file } = await send(plan, main, plan, part, await derivationOfCopy(plan, main, job));
    return { fileId: file ? plan.source.index.idOf('File', file.key) : undefined };
  } catch (error) {
    if (!job.willResume) await rollBack(plan, sent, job);
    throw error;
  }
}

async function derivationOfCopy(
  { file, asset }: CopyPlan,
  main: FileItem,
  { id, readings, catalog }: JobRun,
): Promise<Derivation> {
  const { inputs, lookups } = readings.lineage;
  // A new version that was made from an older one is not outdated by itself.
  const lineage = { inputs: inputs.filter(({ assetId }) => assetId !== asset?.id), lookups };
  // A new version of a texture is meant for the models that load the old one.
  const copy =
    asset && !mayNameFiles(main)
      ? (await catalog.get('File', asset.currentFileId))?.copy
      : { jobId: id, at: Date.now() };
  return { origin: originOf(file), lineage, copy };
}

/** Two models may well share a texture, so a companion that the vendor refuses is only a warning. */
async function sendCompanion(
  plan: CopyPlan,
  { file, segments }: CompanionCopy,
  job: JobRun,
  sent: Map<string, AssetListing>,
): Promise<void> {
  const prefix = `companion ${segments.join('/')}`;
  const derivation: Derivation = { copy: { jobId: job.id, at: Date.now(), isCompanion: true } };
  if (!plan.format) {
    const readings = new Readings(job.platform.reader);
    await readings.add(file);
    Object.assign(derivation, { origin: originOf(file), lineage: readings.lineage });
  }
  try {
    const part = partOf(job, prefix, CONVERTED, COMPANIONS_SENT);
    const place = { path: [...plan.path, ...segments.slice(0, -1)] };
    const named = { ...file, name: segments[segments.length - 1] };
    sent.set(prefix, await send(plan, named, place, part, derivation));
  } catch (error) {
    if (job.signal.aborted || !wasRefused(error)) throw error;
    job.warn('COMPANION_NOT_COPIED', `"${file.name}" was not copied. ${messageOf(error)}`);
  }
}

async function send(
  { source, project }: CopyPlan,
  file: FileItem,
  { path, asset }: Pick<Delivery, 'path' | 'asset'>,
  job: JobRun,
  derivation: Derivation,
): Promise<AssetListing> {
  const listings = await job.step('delivered', () =>
    withContent(job.platform, file, job.signal, (content) => {
      if (!source.adapter.putFile) throw unsupported(source, 'store a file', 'projectId');
      return source.adapter.putFile({ project, path, asset, name: file.name, content }, job);
    }),
  );
  await source.index.putCopy(listings, derivation);
  return listings[0];
}

/** Removes the companions of a model that never arrived. Those that stay are named in a warning. */
async function rollBack(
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
