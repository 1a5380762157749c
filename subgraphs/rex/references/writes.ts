import { notFound } from '../../../platform/errors/errors.js';
import type { Records } from '../../../platform/vendor/records.js';
import type { RexApi } from '../api.js';
import { locate, type Located } from '../hal/ids.js';
import type { Identified } from '../hal/wire.js';
import type { NewReference } from './client.js';
import type { ReferenceRecord } from './types.js';

/** If the parent is gone, REX silently makes a second root, so the answer is checked. */
export async function createReference(
  api: RexApi,
  project: Identified,
  fields: NewReference,
): Promise<ReferenceRecord> {
  const reference = await api.references.create(project, fields);
  if (!fields.parent || !reference.isRoot) return reference;
  await deleteIfEmpty(api, reference.id);
  throw notFound('REX reference', ['parentId']);
}

/**
 * Deletes a reference only if it has no children or files, and returns whether it did. REX does not
 * document whether a delete cascades, so the gateway never relies on it.
 */
export async function deleteIfEmpty(api: RexApi, id: string): Promise<boolean> {
  const lists = await Promise.all([api.references.childrenOf(id), api.files.attachedTo(id)]);
  if (!areEmpty(lists)) return false;
  await api.references.delete(id);
  return true;
}

export function areEmpty(lists: Records<unknown>[]): boolean {
  return lists.every(({ items, skipped }) => items.length + skipped.length === 0);
}

export function locateReference(api: RexApi, id: string): Promise<Located> {
  return locate('rex-reference', (urn) => api.projects.ofReference(urn), id, 'referenceId');
}
