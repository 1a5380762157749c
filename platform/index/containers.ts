// Containers are the unit of access: a limited caller sees an item only if it is in a container
// that the caller is granted. A container is a project, a caller's own space, or the part of that
// space for results made from one project's files. A result that needs several projects at once is
// in a joint space, which is granted only together with all of them. A project's issues are in a
// space of their own, since another scope grants them.
import { type RawBuilder, sql } from 'kysely';
import type { Database } from '../db/database.js';
import type { Tables } from '../db/tables.js';
import { digestOf } from '../values/ids.js';
import { type FileItem, type Item, type ItemType, projectsOf } from './items.js';
import type { Requirement } from './lineage.js';

/** Every item leaves this container when it is deleted, or if it is an issue, its issue space. */
export const EVERYWHERE = '*';

const ISSUE_SPACE = '!';

/** The containers that one list draws from, or the whole index. */
export type Group = readonly string[] | 'all';

function ownSpace(owner: string, part?: string): string {
  return part ? `@${owner}/${part}` : `@${owner}`;
}

/** Returns the container in which a project keeps its items of one type. */
export function containerFor(type: ItemType, projectId: string): string {
  return type === 'Issue' ? ISSUE_SPACE + projectId : projectId;
}

/** Returns the project that an issue space belongs to, and any other container as it is. */
export function homeOf(container: string): string {
  return container.startsWith(ISSUE_SPACE) ? container.slice(ISSUE_SPACE.length) : container;
}

/** This is `homeOf` in SQL, for a column that holds an issue space. */
export function projectOfIssueSpace(column: string): RawBuilder<string> {
  return sql`substr(${sql.ref(column)}, ${sql.lit(ISSUE_SPACE.length + 1)})`;
}

export function containersOf(item: Item): string[] {
  if (item.type === 'Issue') return [containerFor(item.type, item.projectId)];
  if (item.type !== 'File' || !item.held) return projectsOf(item);
  const { owner, requires } = item.held;
  if (!requires) return [ownSpace(owner)];
  const space = jointSpaceOf(item);
  return space ? [space.container] : requires[0].map((id) => ownSpace(owner, id));
}

export function jointSpaceOf({ held }: FileItem): Tables['joint_spaces'] | undefined {
  if (!held?.requires || held.requires.length < 2) return undefined;
  const { owner, requires } = held;
  const container = ownSpace(owner, digestOf(requires));
  return { owner, container, requires: JSON.stringify(requires) };
}

/** What a limited caller may see. A caller that sees everything has a null grant. */
export class Grant {
  readonly projectIds: ReadonlySet<string>;
  /** The containers that follow from the projects alone, and so change only when the projects do. */
  readonly fixedContainers: readonly string[];

  constructor(
    readonly callerId: string,
    projectIds: readonly string[],
    /** The names of the sources that those projects are at. */
    readonly sources: ReadonlySet<string>,
  ) {
    this.projectIds = new Set(projectIds);
    const own = [ownSpace(callerId), ...projectIds.map((id) => ownSpace(callerId, id))];
    this.fixedContainers = [...projectIds, ...own];
  }

  covers(item: Item): boolean {
    if (item.type !== 'File' || !item.held) return this.meets([projectsOf(item)]);
    return item.held.owner === this.callerId && this.meets(item.held.requires ?? []);
  }

  meets(requirement: Requirement): boolean {
    return requirement.every((list) => list.some((id) => this.projectIds.has(id)));
  }
}

/** Every container that a grant covers at this moment, since a job may add a joint space at any time. */
export async function grantedContainers({ read }: Database, grant: Grant): Promise<string[]> {
  const spaces = read.selectFrom('joint_spaces').selectAll().where('owner', '=', grant.callerId);
  const joint = (await spaces.execute())
    .filter(({ requires }) => grant.meets(JSON.parse(requires) as Requirement))
    .map(({ container }) => container);
  return [...grant.fixedContainers, ...joint];
}
