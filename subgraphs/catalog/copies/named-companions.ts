// Which files go along with a model that is copied as it is, and where each must lie to be found.
import { posix } from 'node:path';
import { type Reference, spellingsOf } from '../../../mesh/files.js';
import { messageOf } from '../../../platform/errors/errors.js';
import { Companions } from '../../../platform/files/companions.js';
import { baseNameOf } from '../../../platform/files/file-names.js';
import { sortKey } from '../../../platform/index/folding.js';
import type { FileItem } from '../../../platform/index/items.js';
import type { JobRun } from '../../../platform/jobs/handler.js';
import { type Companion, CompanionFinder } from '../../../platform/mesh-pool/find-companion.js';
import { engineNameOf } from '../../../platform/mesh-pool/workbench.js';
import { wasRefused } from '../../../platform/vendor/vendor-errors.js';
import type { CopyPlan } from './copy-plan.js';

export interface Parcel {
  file: FileItem;
  /** Its folders below the model's, and then its name. */
  way: string[];
}

/** A drive, a URL or a root: a place on the author's machine, which says nothing about ours. */
const ABSOLUTE = /^\s*["']?([a-z]+:|[/\\])/i;

/** What the model names, and then whatever else was given with it or is stored with it. */
export async function companionsToCopy(plan: CopyPlan, job: JobRun): Promise<Parcel[]> {
  const { file, companions } = plan;
  const model = { file, companions };
  const references = await job.platform.references.of(job, model).catch((error: unknown) => {
    if (job.signal.aborted || !wasRefused(error)) throw error;
    job.warn('COMPANION_NOT_COPIED', `The files that it names are not known. ${messageOf(error)}`);
    return undefined;
  });
  const finder = new CompanionFinder(job.platform.reader, job, model);
  const parcels: Parcel[] = [];

  /** `start` is the folder that the references count from, or null if that is not ours to know. */
  async function collect(list: Reference[], from: string, start: string | null): Promise<void> {
    for (const { paths, parts = [], isNamedAfterModel } of list) {
      const match = await firstFound(finder, paths, from);
      if (!match) {
        job.warn(
          'MISSING_COMPANION',
          `The model names "${paths[0]}", which is not among the files.`,
        );
        continue;
      }
      const { path, found } = match;
      const named = [...spellingsOf(path)].at(-1) ?? path;
      const folder =
        start === null || ABSOLUTE.test(path) ? null : posix.join(start, posix.dirname(named));
      const name = isNamedAfterModel
        ? plan.name.replace(/[^.]+$/, 'mtl')
        : baseNameOf(found.file.name);
      parcels.push({ file: found.file, way: [...stepsInside(folder ?? ''), name] });
      await collect(parts, found.name, folder);
    }
  }
  await collect(references ?? [], engineNameOf(file), '.');

  const stored =
    file.held || !references ? await new Companions(job.platform, job.catalog).of(file) : [];
  for (const other of [...companions, ...stored]) {
    if (parcels.some((parcel) => parcel.file.id === other.id)) continue;
    await job.readings.add(other);
    parcels.push({ file: other, way: wayFrom(file.name, other.name) });
  }
  return oneForEachPlace(parcels, job);
}

/** An upload's name may be a path, so this is the way from one upload to another. */
export function wayFrom(modelName: string, name: string): string[] {
  const pathOf = (each: string): string => posix.join('/', each.replaceAll('\\', '/'));
  return stepsInside(posix.relative(posix.dirname(pathOf(modelName)), pathOf(name)));
}

/** What lies outside the model's folder is brought inside it. */
function stepsInside(path: string): string[] {
  return path.split('/').filter((step) => !/^\.*$/.test(step));
}

async function firstFound(
  finder: CompanionFinder,
  paths: string[],
  from: string,
): Promise<{ path: string; found: Companion } | undefined> {
  for (const path of paths) {
    const found = await finder.find(path, from);
    if (found) return { path, found };
  }
  return undefined;
}

function oneForEachPlace(parcels: Parcel[], job: JobRun): Parcel[] {
  const byPlace = new Map<string, Parcel>();
  for (const parcel of parcels) {
    const place = parcel.way.map(sortKey).join('/');
    const first = byPlace.get(place) ?? parcel;
    byPlace.set(place, first);
    // One that was given in place of the model's own of the same name is meant to replace it.
    if (first.file.id === parcel.file.id || parcel.file.held?.modelId) continue;
    const message = `"${parcel.file.name}" was not copied: another file goes to "${first.way.join('/')}".`;
    job.warn('COMPANION_NOT_COPIED', message);
  }
  return [...byPlace.values()];
}
