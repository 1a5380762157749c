// A changed companion arrives as a new asset, so that the old model is whole until the new one is
// there. This then removes the one that it has superseded.
import { posix } from 'node:path';
import { messageOf } from '../../../platform/errors/errors.js';
import { Companions } from '../../../platform/files/companions.js';
import { type FileItem, pathIn } from '../../../platform/index/items.js';
import { listedPathIn } from '../../../platform/index/listings.js';
import { MAX_MODELS } from '../../../platform/index/neighbours.js';
import type { JobRun } from '../../../platform/jobs/handler.js';
import { unique } from '../../../platform/values/collections.js';
import { checkMayChange, deleteAt } from '../assets/asset-writes.js';
import type { CopyPlan } from './copy-plan.js';
import { reread } from './reread.js';
import type { Sent } from './sending.js';

/** `broughtIds` are the files that earlier writes of this copy put beside it. No other is touched. */
export async function retireCompanions(
  plan: CopyPlan,
  broughtIds: readonly string[],
  { companions }: Sent,
  job: JobRun,
): Promise<void> {
  const { source, project } = plan;
  const index = job.platform.reader.neighbours();
  for (const companion of companions) {
    const { file } = companion;
    if (!file) continue;
    const folder = listedPathIn(companion, project.key);
    const namesakes = await index.allAt(project.id, folder, file.name);
    for (const old of namesakes.filter(({ id }) => id !== source.index.idOf('File', file.key))) {
      const reason = broughtIds.includes(old.id)
        ? await retire(plan, old, job).catch(messageOf)
        : 'The copy did not bring it, or it has been changed since.';
      if (!reason) continue;
      job.warn(
        'COMPANION_SUPERSEDED',
        `The copy has a new "${old.name}" beside the old. ${reason}`,
      );
    }
  }
}

/** Returns the reason if the file must stay. */
async function retire(plan: CopyPlan, old: FileItem, job: JobRun): Promise<string | undefined> {
  const { platform, caller, signal } = job;
  const known = await platform.catalogFor(caller).get('Asset', old.assetId);
  if (!known || !(await reread(platform, known, signal))) return undefined;
  const catalog = platform.catalogFor(caller);
  const asset = await catalog.get('Asset', known.id);
  if (asset?.currentFileId !== old.id) return 'The old one has been changed since it was copied.';
  await checkMayChange(catalog, asset, 'fileId');
  const folder = pathIn(asset, new Set([plan.project.id]));
  if (asset.projectIds.length > 1 || (await mayBeLoaded(plan, old, folder, job)))
    return 'Another model may load the old one.';
  await job.checkAccess();
  await deleteAt(plan.source, asset);
  return undefined;
}

/** Looks at the other models in the file's folder, and in each folder above it. */
export async function mayBeLoaded(
  { project, asset }: Pick<CopyPlan, 'project' | 'asset'>,
  file: FileItem,
  folder: string[],
  { platform, catalog }: Pick<JobRun, 'platform' | 'catalog'>,
): Promise<boolean> {
  const index = platform.reader.neighbours();
  const companions = new Companions(platform, catalog);
  for (let depth = folder.length; depth >= 0; depth--) {
    const home = folder.slice(0, depth);
    const names = await index.modelsIn([project.id], home);
    if (names.length >= MAX_MODELS) return true;
    const reference = posix.join(...folder.slice(depth), file.name);
    for (const each of unique(names)) {
      for (const model of await index.allAt(project.id, home, each)) {
        if (model.assetId === asset?.id) continue;
        if ((await companions.servedWith(model, reference))?.id === file.id) return true;
      }
    }
  }
  return false;
}
