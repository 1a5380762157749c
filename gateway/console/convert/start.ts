// Uploads the files that the gateway lacks, and then starts all the jobs at once.
import pMap from 'p-map';
import {
  type ConvertMeshesInput,
  ConvertModelDocument,
  ConvertModelsDocument,
  RetryJobDocument,
} from '../generated/operations.js';
import { newIdempotencyKey } from '../graph/idempotency-key.js';
import { problemOf } from '../graph/problems.js';
import { type Job, jobOf } from '../jobs/use-job.js';
import { counted, formatName } from '../ui/labels.js';
import type { Conversion, DraftStore, Settings } from './draft.js';
import { optionsOf } from './mesh-options.js';
import { type Batch, batchesOf, isUnchanged, nameOf, type Picked, slotOf } from './picked.js';
import { upload } from './upload.js';

/** One mutation takes so many models, and so many companions. */
const MAX_FILES = 1000;
const UPLOADS_AT_ONCE = 4;
/** Older conversions are still listed in Jobs. */
const MAX_CONVERSIONS = 100;

const askToStay = (event: Event): void => event.preventDefault();

/**
 * Converts models, and returns the ids of their jobs. A failure goes to the draft's notice, since
 * the user may have left the page by then.
 */
export async function convert(
  store: DraftStore,
  models: Picked[],
  settings: Settings,
): Promise<string[]> {
  if (store.progress()) return [];
  const batches = batchesOf(models, store.draft().files);
  const stop = new AbortController();
  const noUpload = { sent: 0, size: 0, cancel: () => stop.abort() };
  store.progress(noUpload);
  store.change({ notice: undefined });
  addEventListener('beforeunload', askToStay);
  try {
    if (models.length > MAX_FILES || batches.some((each) => each.companions.length > MAX_FILES)) {
      throw new Error(
        `At most ${counted(MAX_FILES, 'model')} can be converted at once, with as many materials and textures. Remove some, or put each model in a zip with its own.`,
      );
    }
    const ids = await uploadAll(store, [...new Set(batches.flatMap(filesOf))], stop);
    stop.signal.throwIfAborted();
    store.progress(noUpload);
    return await Promise.all(batches.map((batch) => start(store, batch, ids, settings)));
  } catch (error) {
    const text = stop.signal.aborted
      ? 'The upload was cancelled, and nothing was converted.'
      : problemOf(error).message;
    store.change({ notice: { tone: stop.signal.aborted ? 'plain' : 'bad', text } });
    return [];
  } finally {
    stop.abort();
    store.progress(undefined);
    removeEventListener('beforeunload', askToStay);
  }
}

/** Returns a conversion's models if they, or their companions, have been added to since. */
export function changedModelsOf(conversion: Conversion, files: Picked[]): Picked[] | undefined {
  const [slots, used] = [new Set(conversion.modelSlots), new Set(conversion.uploadIds)];
  const models = files.filter((picked) => slots.has(slotOf(picked)));
  const needed = batchesOf(models, files).flatMap(filesOf);
  const hasChanged = needed.some(({ upload }) => !upload || !used.has(upload.id));
  return hasChanged && models.length === slots.size ? models : undefined;
}

function filesOf({ models, companions }: Batch): Picked[] {
  return [...models, ...companions];
}

/** Returns a file as it now is on disk, or throws if the browser cannot read that. */
async function latestOf(store: DraftStore, picked: Picked): Promise<Picked> {
  const { path, source } = picked;
  if (source ? await isUnchanged(source) : picked.upload) return picked;
  if (!source) throw new Error(`${path} was not uploaded before the reload. Add it again.`);
  const file = await source.reopen?.().catch(() => undefined);
  if (!file) throw new Error(`${source.file.name} has changed or moved on disk. Add it again.`);
  const changes = { size: file.size, source: { ...source, file }, upload: undefined };
  return store.replaceFile(picked, { ...picked, ...changes });
}

/** Returns each file's id at the gateway, by its slot. */
async function uploadAll(
  store: DraftStore,
  picked: Picked[],
  stop: AbortController,
): Promise<Map<string, string>> {
  const files = await Promise.all(picked.map((each) => latestOf(store, each)));
  const size = files.reduce((sum, each) => sum + (each.upload ? 0 : each.size), 0);
  const { signal } = stop;
  let sent = 0;

  async function idOf(file: Picked): Promise<[string, string]> {
    if (file.upload) return [slotOf(file), file.upload.id];
    let last = 0;
    const onSent = (bytes: number): void => {
      sent += bytes - last;
      last = bytes;
      if (!signal.aborted) store.progress({ sent, size, cancel: () => stop.abort() });
    };
    onSent(0);
    const id = await upload(store.client, file, { signal, onSent });
    store.replaceFile(file, { ...file, upload: { id, time: new Date().toISOString() } });
    return [slotOf(file), id];
  }

  return new Map(await pMap(files, idOf, { concurrency: UPLOADS_AT_ONCE, signal }));
}

async function start(
  store: DraftStore,
  batch: Batch,
  ids: Map<string, string>,
  { format, options }: Settings,
): Promise<string> {
  const { models, companions } = batch;
  const idsOf = (files: Picked[]): string[] => files.map((each) => ids.get(slotOf(each)) as string);
  const job = await submit(store, idsOf(models), {
    companionFileIds: idsOf(companions),
    format,
    options: optionsOf(options, format, models),
  });
  const subject = models.length === 1 ? nameOf(models[0]) : counted(models.length, 'model');
  const conversion: Conversion = {
    jobId: job.id,
    title: `${subject} to ${formatName(format)}`,
    format,
    options,
    modelSlots: models.map(slotOf),
    uploadIds: idsOf(filesOf(batch)),
  };

  const earlier = store.draft().conversions;
  const others = earlier.filter(({ jobId }) => jobId !== job.id);
  store.change({ conversions: [conversion, ...others].slice(0, MAX_CONVERSIONS) });
  if (others.length === earlier.length) return job.id;
  if (job.status === 'FAILED' || job.status === 'CANCELED') {
    const variables = { id: job.id };
    jobOf((await store.client.mutate({ mutation: RetryJobDocument, variables })).data?.retryJob);
  } else {
    const text = `Nothing has changed since the conversion of ${conversion.title}, so it was not repeated.`;
    store.change({ notice: { tone: 'plain', text } });
  }
  return job.id;
}

/** The same input is sent with the same idempotency key, and so is answered with the same job. */
async function submit(
  { client, keys }: DraftStore,
  fileIds: string[],
  request: Omit<ConvertMeshesInput, 'fileIds'>,
): Promise<Job> {
  const sent = JSON.stringify([fileIds, request]);
  const idempotencyKey = keys.get(sent) ?? newIdempotencyKey();
  keys.set(sent, idempotencyKey);
  const input = { ...request, idempotencyKey, waitSeconds: 0 };
  if (fileIds.length > 1) {
    const variables = { input: { ...input, fileIds } };
    const { data } = await client.mutate({ mutation: ConvertModelsDocument, variables });
    return jobOf(data?.convertMeshes);
  }
  const variables = { input: { ...input, fileId: fileIds[0] } };
  const { data } = await client.mutate({ mutation: ConvertModelDocument, variables });
  return jobOf(data?.convertMesh);
}
