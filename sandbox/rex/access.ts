import type { Call } from './api.js';
import { found, RexError, unreadable } from './errors.js';
import type { Collection } from './hal.js';
import type { File, Project, Reference } from './records.js';

type Resource = Project | File | Reference;
type Need = 'read' | 'write' | 'own';

export function may({ user: { userId } }: Call, need: Need, resource: Resource): boolean {
  const { owner, shares, isPublic } = 'project' in resource ? resource.project : resource;
  if (owner === userId) return true;
  if (need === 'write') return shares.get(userId) === 'WRITE';
  return need === 'read' && (isPublic || shares.has(userId));
}

/** Returns the resource. It throws a 404 if there is none, and a 403 if the caller lacks access. */
export function allowed<T extends Resource>(call: Call, need: Need, candidate: T | undefined): T {
  const resource = found(candidate);
  if (may(call, need, resource)) return resource;
  throw new RexError(403, 'Access is denied');
}

export function projectAt(call: Call, need: Need = 'read'): Project {
  return allowed(call, need, call.state.projects.get(Number(call.params.id)));
}

export function fileAt(call: Call, need: Need = 'read'): File {
  return allowed(call, need, call.state.files.get(Number(call.params.id)));
}

export function referenceAt(call: Call, need: Need = 'read'): Reference {
  return allowed(call, need, call.state.references.get(Number(call.params.id)));
}

/**
 * Returns the record that a relation's link points at. The link must be a self link without a
 * template, on any host. As in Spring, an empty link and a link to a missing item both mean none.
 */
export function follow<T>(
  collection: Collection,
  records: Map<number, T>,
  link: string | null | undefined,
): T | undefined {
  if (!link) return undefined;
  const id = new RegExp(`^https?://.+/${collection}/(\\d+)$`).exec(link)?.[1];
  if (!id)
    throw unreadable(`Cannot resolve ${link}: expected the self link of one of ${collection}`);
  return records.get(Number(id));
}
