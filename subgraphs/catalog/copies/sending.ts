// Sends a file and its companions to a vendor, for a first copy and for a refresh alike.
import { messageOf } from '../../../platform/errors/errors.js';
import type { Content } from '../../../platform/files/content.js';
import { heldFile } from '../../../platform/files/files.js';
import { withContent } from '../../../platform/files/with-content.js';
import { sortKey } from '../../../platform/index/folding.js';
import { type Derivation, type FileItem, originOf } from '../../../platform/index/items.js';
import type { AssetListing, Listing } from '../../../platform/index/listings.js';
import { Readings } from '../../../platform/index/readings.js';
import type { JobRun } from '../../../platform/jobs/handler.js';
import { partOf } from '../../../platform/jobs/part-of-job.js';
import type { Converted } from '../../../platform/mesh-pool/conversions.js';
import { mayNameFiles } from '../../../platform/mesh-pool/model-references.js';
import type { Delivery } from '../../../platform/vendor/adapter.js';
import { wasRefused } from '../../../platform/vendor/vendor-errors.js';
import { deleteAt } from '../assets/asset-writes.js';
import { unsupported } from '../capabilities.js';
import type { CopyPlan } from './copy-plan.js';
import { chooseDestination } from './destination.js';
import { companionsToCopy, type CompanionCopy, relativeSegments } from './named-companions.js';

/** The job's progress has reached these values after converting, and after sending the companions. */
export const CONVERTED = 0.4;
const COMPANIONS_SENT = 0.6;

export interface Parcel {
  main: FileItem;
  companions: CompanionCopy[];
}

export interface Sent {
  file: AssetListing;
  companions: AssetListing[];
}

type Delivered = [AssetListing, ...Listing[]];

/** It is called just before a write. A listing that it returns is taken in place of writing. */
type LastLook = (content: Content) => Promise<AssetListing | undefined>;

/** Converts the file, or else finds the companions that go with it. */
export async function parcelOf(plan: CopyPlan, job: JobRun): Promise<Parcel> {
  const { file, format, options, name } = plan;
  if (!format) return { main: { ...file, name }, companions: await companionsToCopy(plan, job) };
  const request = { file, companions: plan.companions, format, options, name };
  const converting = partOf(job, 'convert', 0, CONVERTED);
  const [main, ...others] = filesOf(
    await job.platform.conversions.convert(converting, request),
    job,
  );
  return {
    main,
    companions: others.map((each) => ({ file: each, segments: relativeSegments('', each.name) })),
  };
}

/** Returns what a conversion made as files, the model first. They are in no index. */
export function filesOf({ file, companions }: Converted, { caller }: JobRun): FileItem[] {
  return [file, ...companions].map(({ name, blob }) => heldFile(caller, name, blob));
}

/** Calls `use` with the folder that the parcel goes to, and without the companions that are there. */
export function atDestination<T>(
  plan: CopyPlan,
  { main, companions }: Parcel,
  job: JobRun,
  use: (plan: CopyPlan, parcel: Parcel) => Promise<T>,
): Promise<T> {
  if (companions.length === 0) return use(plan, { main, companions });
  // Two models that come at once must not both find the folder free of their companions' names.
  const folder = `copy:${plan.project.id}/${plan.path.map(sortKey).join('/')}`;
  const chooseAndUse = async (): Promise<T> => {
    const { path, present } = await job.step('destination', () =>
      chooseDestination(plan, main.name, companions, job),
    );
    const needed = companions.filter(({ segments }) => !present.includes(segments.join('/')));
    return use({ ...plan, path }, { main, companions: needed });
  };
  return job.platform.locks.hold(folder, chooseAndUse, job.signal);
}

/**
 * The model goes last, so that it is never there without what it needs. Until then, an older
 * version goes on loading the companions that it came with.
 */
export async function sendParcel(
  plan: CopyPlan,
  { main, companions }: Parcel,
  job: JobRun,
  { origin = plan.file, lastLook }: { origin?: FileItem; lastLook?: LastLook } = {},
): Promise<Sent> {
  const sent = new Map<string, AssetListing>();
  try {
    for (const companion of companions) await sendCompanion(plan, companion, job, sent);
    const part = partOf(job, 'file', COMPANIONS_SENT, 1);
    const derivation = await derivationOfCopy(plan, main, origin, job);
    const file = await send(plan, main, plan, part, derivation, lastLook);
    return { file, companions: [...sent.values()] };
  } catch (error) {
    if (!job.willResume) await rollBack(plan, sent, job);
    if (!job.signal.aborted && wasRefused(error)) await job.forget('read');
    throw error;
  }
}

async function derivationOfCopy(
  { asset }: CopyPlan,
  main: FileItem,
  origin: FileItem,
  job: JobRun,
): Promise<Derivation> {
  // The origin may change before a job resumes, when the vendor already has the earlier bytes.
  const read = await job.step('read', async () => {
    const { inputs, lookups } = job.readings.lineage;
    // A new version that was made from an older one is not outdated by itself.
    const others = inputs.filter(({ assetId }) => assetId !== asset?.id);
    return { origin: originOf(origin), lineage: { inputs: others, lookups } };
  });
  // A new version of a texture is meant for the models that load the old one.
  const copy =
    asset && !mayNameFiles(main)
      ? (await job.catalog.get('File', asset.currentFileId))?.copy
      : { jobId: job.id, at: Date.now() };
  // Where new content keeps the file's id, the old content's state must not stay with it.
  return { ...read, copy, outdatedIn: undefined };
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
  lastLook?: LastLook,
): Promise<AssetListing> {
  const listings = await job.step('delivered', () =>
    withContent(job.platform, file, job.signal, async (content): Promise<Delivered> => {
      if (!source.adapter.putFile) throw unsupported(source, 'store a file', 'projectId');
      const unchanged = await lastLook?.(content);
      if (unchanged) return [unchanged];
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
