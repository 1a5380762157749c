// A container is what an item must be in for a limited caller to see it: a project, a caller's
// own space, or the corner of that space for results made from one project's files.
import type { Item } from './items.js';

/** Every item leaves this container when it is deleted. */
export const EVERYWHERE = '*';

/** The containers that one list draws from, or the whole index. */
export type Group = readonly string[] | 'all';

function ownSpace(owner: string, projectId?: string): string {
  return projectId ? `@${owner}/${projectId}` : `@${owner}`;
}

export function containersOf(item: Item): string[] {
  if (item.type === 'Project') return [item.id];
  if (item.type === 'Scene') return [item.projectId];
  if (item.type === 'Asset' || !item.held) return item.projectIds;
  const { owner, followsProjects } = item.held;
  return followsProjects ? item.projectIds.map((id) => ownSpace(owner, id)) : [ownSpace(owner)];
}

/** What a limited caller may see. For one that sees everything, the grant is null. */
export class Grant {
  readonly projectIds: ReadonlySet<string>;
  readonly containers: ReadonlySet<string>;

  constructor(
    callerId: string,
    projectIds: readonly string[],
    /** The names of the sources that those projects are at. */
    readonly sources: ReadonlySet<string>,
  ) {
    this.projectIds = new Set(projectIds);
    const own = [ownSpace(callerId), ...projectIds.map((id) => ownSpace(callerId, id))];
    this.containers = new Set([...projectIds, ...own]);
  }

  covers(item: Item): boolean {
    return containersOf(item).some((container) => this.containers.has(container));
  }
}
