import type { JobControl } from '../../../platform/jobs/job-control.js';
import type { SourceTools } from '../../../platform/vendor/adapter.js';
import { findOrCreate } from '../../../platform/vendor/find-or-create.js';
import { findNamed, folderKeyOf } from '../../../platform/vendor/folder-names.js';
import type { ProjectPath } from '../routes.js';
import type { WorkzonesClient } from './client.js';
import { WorkzoneTree } from './tree.js';

/**
 * Returns the work zone that these names lead to from the root, and makes those that are missing.
 * Cintoo takes any number of zones of one name and can delete none, so each is made only once.
 * `workzones` must neither cache nor end with the job's signal.
 */
export async function ensureWorkzonePath(
  { workzones, tools }: { workzones: WorkzonesClient; tools: SourceTools },
  project: ProjectPath,
  path: readonly string[],
  job: JobControl,
): Promise<string> {
  const read = async (): Promise<WorkzoneTree> => new WorkzoneTree(await workzones.list(project));
  const first = await read();
  let id = first.requireRoot().id;
  for (const [depth, name] of path.entries()) {
    const parentWorkzoneId = id;
    const idIn = (tree: WorkzoneTree): string | undefined =>
      findNamed(tree.childrenOf(parentWorkzoneId), name, (zone) => zone.name)?.id;
    const wanted = {
      identity: [parentWorkzoneId, folderKeyOf(name)],
      find: async () => idIn(await read()),
      make: async () => (await workzones.create(project, parentWorkzoneId, { name })).id,
    };
    id =
      idIn(first) ??
      (await job.step(`workzone ${depth} in ${id}`, () => findOrCreate(tools, wanted, job.signal)));
  }
  return id;
}
