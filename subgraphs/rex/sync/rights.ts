import type { RexApi } from '../api.js';
import type { ProjectRecord } from '../projects/types.js';

/**
 * Returns the ids of the projects that are shared with a user only to read. A project's record does
 * not say so, and only REX's searches do. It makes no call if the user owns all of `projects`.
 */
export async function readOnlyIds(
  api: RexApi,
  userId: string,
  projects: readonly ProjectRecord[],
): Promise<Set<string>> {
  const shared = projects.filter(({ ownerId }) => ownerId !== userId).map(({ id }) => id);
  if (shared.length === 0) return new Set();
  // Both lists are read, since REX does not say whether a share to write also counts as one to read.
  const [toRead, toWrite] = await Promise.all(
    [{ readShared: true }, { writeShared: true }].map(async (filter) => {
      const list = api.projects.filtered(userId, filter).sortedBy('dateCreated', 'name');
      return new Set((await list.all()).items.map(({ id }) => id));
    }),
  );
  return new Set(shared.filter((id) => toRead.has(id) && !toWrite.has(id)));
}
