import { Refusal } from '../../../platform/errors.js';
import { DashSession } from '../session.js';

/** An upload finds its folder by name, so the names are read afresh: a stale one would make a twin. */
export async function folderPathOf(
  { fields, options }: DashSession,
  folderId: string,
): Promise<string[]> {
  const [folder, fieldId] = await Promise.all([options.find(folderId), fields.folderFieldId()]);
  if (folder?.fieldId === fieldId) return [...folder.ancestors, folder].map(({ value }) => value);
  throw new Refusal('NOT_FOUND', 'Dash has no such folder.');
}
