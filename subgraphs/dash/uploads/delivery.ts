import { messageOf, UserError } from '../../../platform/errors/errors.js';
import type { Content } from '../../../platform/files/content.js';
import { mediaTypeOf } from '../../../platform/files/file-types.js';
import type { JobControl } from '../../../platform/jobs/job-control.js';
import type { Unbound } from '../../../platform/vendor/session.js';
import { isSourceRefused } from '../../../platform/vendor/vendor-errors.js';
import { requireAsset } from '../assets/changes.js';
import { type DashAsset, DashLifecycleState } from '../assets/types.js';
import type { DashSession } from '../session.js';
import type { PartRange, Upload, UploadRequest } from './client.js';
import { NewAsset } from './new-asset.js';
import { publish } from './publish.js';
import { Steps } from './steps.js';

export interface DashDelivery {
  name: string;
  content: Content;
  /** Names the folders of a new asset, from the top. Dash creates those that are missing. */
  folders?: string[];
  /** If it is set, the file becomes a version of this asset instead of a new asset. */
  assetId?: string;
  /** A new asset is moved to this state. */
  state?: DashLifecycleState;
  partSize?: number | null;
}

const MIB = 2 ** 20;
/** Dash wants a part to be larger than the first and smaller than the second. */
export const PART_SIZE_BOUNDS = [5 * MIB, 5120 * MIB] as const;
/** Each part is recorded in the job, so their number is kept modest. */
const MAX_PARTS = 500;

/** Uploads a new asset or a new version. It resumes after a restart, and undoes itself on failure. */
export async function deliver(
  session: DashSession,
  delivery: DashDelivery,
  job: JobControl,
): Promise<Unbound<DashAsset>> {
  const { content, assetId } = delivery;
  // A name such as `textures/brick.png` brings its own folders. A version stays where its asset is.
  const below = delivery.name.split('/');
  const [name] = below.splice(-1);
  const folders = assetId ? [] : [...(delivery.folders ?? []), ...below];
  const request = requestOf([...folders, name], delivery);

  const staged = new NewAsset(session, job, folders, request);
  // The steps are named by the content, so that a retry never mixes in parts of a file that has
  // since changed.
  const steps = new Steps(job, `dash:${content.md5}`);
  try {
    const id = assetId ?? (await staged.stage());
    const transfer = { session, job, steps, request: staged.request, content, assetId: id };
    await send(transfer, staged.upload);
    await staged.release();
    const asset = assetId
      ? await requireAsset(session, id)
      : await publish(transfer, delivery.state ?? DashLifecycleState.LIVE);
    if (asset.file?.checksum && asset.file.checksum !== content.md5) {
      job.warn(
        'CHECKSUM_DIFFERS',
        `Dash's checksum of "${name}" is not that of the bytes that were sent.`,
      );
    }
    return asset;
  } catch (error) {
    if (job.willResume) throw error;
    try {
      if (!assetId) await staged.discard();
      // An unfinished version shows nowhere, so it is kept for a retry unless Dash has refused it.
      if (!assetId || isSourceRefused(error)) await steps.forgetAll();
    } catch (failure) {
      job.warn(
        'CLEANUP_FAILED',
        `A staged asset may be left in Dash; a retry goes on with it. ${messageOf(failure)}`,
      );
    }
    throw error;
  }
}

export function checkNotEmpty(size: number | undefined, field?: string[]): void {
  if (size === 0) throw new UserError('INVALID_INPUT', 'Dash does not take an empty file.', field);
}

function requestOf(names: string[], { content: { size }, partSize }: DashDelivery): UploadRequest {
  const bad = names.find((name) => name.includes('/') || name.trim() === '');
  if (bad !== undefined) {
    throw new UserError(
      'INVALID_INPUT',
      `Dash cannot upload through "${bad}": a name in its paths may not be blank or hold a slash.`,
    );
  }
  checkNotEmpty(size);
  const length =
    partSize ?? Math.min(Math.max(16 * MIB, Math.ceil(size / MAX_PARTS)), PART_SIZE_BOUNDS[1] - 1);
  return { path: `/${names.join('/')}`, size, partSize: size > length ? length : undefined };
}

interface Transfer {
  session: DashSession;
  job: JobControl;
  steps: Steps;
  request: UploadRequest;
  content: Content;
  assetId: string;
}

async function send(
  { session, job, steps, request, content, assetId }: Transfer,
  opened?: Upload,
): Promise<void> {
  const { uploads } = session;
  const urls = new Map<number, string>();
  const { uploadId, assetFileId, ranges, earlierFileId } = await steps.run('open', async () => {
    const earlier = opened ? undefined : (await requireAsset(session, assetId)).file;
    const upload = opened ?? (await uploads.open(assetId, request));
    for (const { partNumber, url } of upload.uploadParts) urls.set(partNumber, url);
    return {
      uploadId: upload.uploadId,
      assetFileId: upload.assetFileId,
      // Dash need not keep to the part size asked for.
      ranges: upload.uploadParts.map(({ partNumber, startByte, endByte }) => ({
        partNumber,
        startByte,
        endByte,
      })),
      earlierFileId: earlier?.assetFileId,
    };
  });

  const mediaType = mediaTypeOf(request.path) ?? content.mediaType ?? 'application/octet-stream';
  async function put(range: PartRange, url?: string): Promise<string> {
    try {
      const signed =
        url ??
        (await uploads.partUrl({ assetId, uploadId, assetFileId }, request, range.partNumber));
      return await uploads.putPart(signed, range, content, mediaType);
    } catch (error) {
      // A long upload can outlast the URLs that it began with.
      if (url && isSourceRefused(error, 403)) return put(range);
      throw error;
    }
  }
  const parts: { partNumber: number; eTag: string }[] = [];
  for (const range of ranges) {
    const { partNumber } = range;
    // The step's name includes the upload's id. Steps that a refused upload never reached are not
    // forgotten, and must not count for the next upload.
    const eTag = await steps.run(`${uploadId}:${partNumber}`, () =>
      put(range, urls.get(partNumber)),
    );
    parts.push({ partNumber, eTag });
    job.progress((0.95 * (range.endByte + 1)) / content.size);
  }

  async function hasArrived(): Promise<boolean> {
    const { file } = await requireAsset(session, assetId);
    return Boolean(file && file.assetFileId !== earlierFileId && file.size === content.size);
  }
  await steps.run(`${uploadId}:complete`, async ({ mayHaveRun }) => {
    if (mayHaveRun && (await hasArrived())) return;
    await uploads.complete({ assetId, uploadId, parts }).catch(async (error: unknown) => {
      if (isSourceRefused(error) || !(await hasArrived())) throw error;
    });
  });
}
