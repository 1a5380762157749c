// Finds the files to copy with a model that is not converted, and where each must go for the model
// to find it.
import { posix } from 'node:path';
import { messageOf } from '../../../platform/errors/errors.js';
import { Companions, namedFiles } from '../../../platform/files/companions.js';
import { baseNameOf } from '../../../platform/files/file-names.js';
import { sortKey } from '../../../platform/index/folding.js';
import type { FileItem } from '../../../platform/index/items.js';
import type { JobRun } from '../../../platform/jobs/handler.js';
import { CompanionFinder } from '../../../platform/mesh-pool/find-companion.js';
import { engineNameOf } from '../../../platform/mesh-pool/workbench.js';
import { wasRefused } from '../../../platform/vendor/vendor-errors.js';
import type { CopyPlan } from './copy-plan.js';

export interface CompanionCopy {
  file: FileItem;
  /** Its folders below the model's, and then its name. */
  segments: string[];
}

/** Returns the files that the model names, and then any others that were given or stored with it. */
export async function companionsToCopy(plan: CopyPlan, job: JobRun): Promise<CompanionCopy[]> {
  const { file, companions } = plan;
  const model = { file, companions };
  const references = await job.platform.references.of(job, model).catch((error: unknown) => {
    if (job.signal.aborted || !wasRefused(error)) throw error;
    job.warn('COMPANION_NOT_COPIED', `The files that it names are not known. ${messageOf(error)}`);
    return undefined;
  });
  const finder = new CompanionFinder(job.platform.reader, job, model);
  const named = await namedFiles(finder, references ?? [], engineNameOf(file), job.warn.bind(job));
  const copies = named.map(({ file, folder, isNamedAfterModel }): CompanionCopy => {
    const name = isNamedAfterModel ? plan.name.replace(/[^.]+$/, 'mtl') : baseNameOf(file.name);
    return { file, segments: [...stepsInside(folder), name] };
  });

  const stored =
    file.held || !references ? await new Companions(job.platform, job.catalog).of(file) : [];
  for (const other of [...companions, ...stored]) {
    if (copies.some((copy) => copy.file.id === other.id)) continue;
    await job.readings.add(other);
    copies.push({ file: other, segments: relativeSegments(file.name, other.name) });
  }
  return oneForEachPlace(copies, job);
}

/** Returns the relative path from one upload to another, since an upload's name may be a path. */
export function relativeSegments(modelName: string, name: string): string[] {
  const pathOf = (each: string): string => posix.join('/', each.replaceAll('\\', '/'));
  return stepsInside(posix.relative(posix.dirname(pathOf(modelName)), pathOf(name)));
}

/** Drops `.` and `..`, so that a file outside the model's folder is brought inside it. */
function stepsInside(path: string): string[] {
  return path.split('/').filter((step) => !/^\.*$/.test(step));
}

function oneForEachPlace(copies: CompanionCopy[], job: JobRun): CompanionCopy[] {
  const byPlace = new Map<string, CompanionCopy>();
  for (const copy of copies) {
    const place = copy.segments.map(sortKey).join('/');
    const first = byPlace.get(place) ?? copy;
    byPlace.set(place, first);
    // A companion that was given in place of the model's own of the same name is meant to replace
    // it.
    if (first.file.id === copy.file.id || copy.file.held?.modelId) continue;
    const message = `"${copy.file.name}" was not copied: another file goes to "${first.segments.join('/')}".`;
    job.warn('COMPANION_NOT_COPIED', message);
  }
  return [...byPlace.values()];
}
