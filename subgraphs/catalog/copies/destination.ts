// Chooses a folder where a model and its companions clash with no other files of the same names.
import { createHash } from 'node:crypto';
import { mayBeCompanion } from '../../../platform/files/companions.js';
import type { FileItem } from '../../../platform/index/items.js';
import type { JobRun } from '../../../platform/jobs/handler.js';
import { isSourceRefused } from '../../../platform/vendor/vendor-errors.js';
import type { CopyPlan } from './copy-plan.js';
import type { CompanionCopy } from './named-companions.js';

export interface Destination {
  path: string[];
  /** The relative paths of the companions that are already there, byte for byte. */
  present: string[];
}

/**
 * Returns the requested folder if nothing clashes there, or else a subfolder that is named after
 * the model.
 */
export async function chooseDestination(
  plan: CopyPlan,
  modelName: string,
  companions: CompanionCopy[],
  job: JobRun,
): Promise<Destination> {
  const index = job.platform.reader.neighbours();
  const stem = modelName.replace(/\.[^.]*$/, '').replace(/^[.\s]*$/, 'model');
  let firstClash: string | undefined;
  for (let attempt = 0; ; attempt++) {
    const path =
      attempt === 0 ? plan.path : [...plan.path, attempt === 1 ? stem : `${stem} ${attempt}`];
    const [present, clashes]: string[][] = [[], []];
    for (const { file, segments } of companions) {
      const folder = [...path, ...segments.slice(0, -1)];
      const namesake = await index.at(plan.project.id, folder, segments[segments.length - 1]);
      if (namesake)
        ((await areAlike(file, namesake, job)) ? present : clashes).push(segments.join('/'));
    }
    // A new version stays where its asset is, and its companions are there for it alone.
    if (clashes.length === 0 || plan.asset) {
      if (firstClash) {
        const message = `The folder already holds a different "${firstClash}", so the model and its companions were put in "${path.at(-1)}" below it.`;
        job.warn('COPIED_TO_SUBFOLDER', message);
      }
      return { path, present };
    }
    firstClash ??= clashes[0];
  }
}

/** Someone who copies a texture or a library by itself may expect it to replace its namesake. */
export async function warnOfNamesake(plan: CopyPlan, job: JobRun): Promise<void> {
  const { project, path, name, asset } = plan;
  if (asset || !mayBeCompanion(name)) return;
  const index = job.platform.reader.neighbours();
  const namesake = await index.at(project.id, path, name);
  if (!namesake || namesake.copy?.jobId === job.id) return;
  const message = `The folder already holds a "${name}", and any model that loads it goes on doing so.`;
  job.warn('NAMESAKE_NOT_REPLACED', message);
}

async function areAlike(a: FileItem, b: FileItem, job: JobRun): Promise<boolean> {
  if (a.id === b.id) return true;
  if (a.size !== undefined && b.size !== undefined && a.size !== b.size) return false;
  try {
    return (await md5Of(a, job)) === (await md5Of(b, job));
  } catch (error) {
    if (isSourceRefused(error)) return false;
    throw error;
  }
}

export async function md5Of(file: FileItem, { platform, signal }: JobRun): Promise<string> {
  if (file.checksum?.startsWith('md5:')) return file.checksum;
  const hash = createHash('md5');
  const { body } = await platform.files.open(file, { signal });
  for await (const chunk of body as AsyncIterable<Uint8Array>) hash.update(chunk);
  return `md5:${hash.digest('hex')}`;
}
