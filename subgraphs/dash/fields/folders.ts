import { UserError } from '../../../platform/errors/errors.js';
import { findNamed } from '../../../platform/vendor/folder-names.js';
import { allOf } from '../api.js';
import type { DashSession } from '../session.js';
import type { Level } from './options-client.js';

/**
 * An upload finds its folder by name, so the names are read afresh. A stale name would make a
 * duplicate.
 */
export async function folderPathOf(
  { fields, options }: DashSession,
  folderId: string,
): Promise<string[]> {
  const [folder, fieldId] = await Promise.all([options.find(folderId), fields.folderFieldId()]);
  if (folder?.fieldId === fieldId) return [...folder.ancestors, folder].map(({ value }) => value);
  throw new UserError('NOT_FOUND', 'Dash has no such folder.');
}

/**
 * Dash creates each folder that an upload's path does not spell exactly, so existing folders get
 * Dash's spelling.
 */
export async function spelledAsInDash(
  { fields, options }: DashSession,
  path: string[],
): Promise<string[]> {
  const spelled: string[] = [];
  let parentId: string | null = null;
  for (const name of path) {
    const level: Level = { fieldId: await fields.folderFieldId(), parentId };
    const { items } = await allOf((window) => options.page(level, window));
    // Dash itself finds an unreadable folder by its exact name.
    const folder = findNamed({ items, skipped: [] }, name, ({ value }) => value);
    if (!folder) break;
    spelled.push(folder.value);
    parentId = folder.optionId;
  }
  return [...spelled, ...path.slice(spelled.length)];
}
