// Dash has no folders but the options of one field, so a move is an edit of that field.
import { UserError } from '../../../platform/errors/errors.js';
import { findOrCreate } from '../../../platform/vendor/find-or-create.js';
import { findNamed, folderKeyOf, isSamePath } from '../../../platform/vendor/folder-names.js';
import type { Unbound } from '../../../platform/vendor/session.js';
import { allOf } from '../api.js';
import { byIds, metadataEdits, updateByIds } from '../batches/kinds.js';
import type { DashSession } from '../session.js';
import { requireAsset } from './changes.js';
import type { DashAsset } from './types.js';

/** Changes an asset's folder within one top folder, and leaves its others as they are. */
export async function moveWithin(
  session: DashSession,
  assetId: string,
  topId: string,
  path: string[],
): Promise<Unbound<DashAsset>> {
  const { fields, options, batches } = session;
  const [fieldId, asset] = await Promise.all([
    fields.folderFieldId(),
    requireAsset(session, assetId),
  ]);
  const folders = await options.getAll(asset.values[fieldId] ?? []);
  const branches = await Promise.all(folders.map((folder) => options.branchOf(folder)));
  const [branch, ...others] = branches.filter(([top]) => top.optionId === topId);
  if (!branch) throw new UserError('NOT_FOUND', 'The asset is no longer in that project.', ['id']);
  if (others.length > 0) {
    const message = `"${asset.file?.name}" is in ${others.length + 1} folders of the project. Say which it leaves with dashEditMetadata.`;
    throw new UserError('NOT_SUPPORTED', message, ['id']);
  }
  if (
    isSamePath(
      branch.slice(1).map(({ value }) => value),
      path,
    )
  )
    return asset;

  const oldId = branch[branch.length - 1].optionId;
  let newId = topId;
  for (const name of path) newId = await ensureFolder(session, fieldId, newId, name);
  // The new folder is added first, so that the asset is never in none.
  const metadataFieldValueUpdates = [
    updateByIds('ADD', fieldId, [newId]),
    updateByIds('REMOVE', fieldId, [oldId]),
  ];
  const json = { selector: byIds([assetId]), metadataFieldValueUpdates };
  await batches.finish(metadataEdits, await batches.start(metadataEdits, json));

  // Dash silently skips an asset that the user may not edit.
  const moved = await requireAsset(session, assetId);
  if (moved.values[fieldId]?.includes(newId)) return moved;
  const message = `Dash does not let the source's user move "${asset.file?.name}".`;
  throw new UserError('VENDOR_FORBIDDEN', message);
}

async function ensureFolder(
  { options, adapter }: DashSession,
  fieldId: string,
  parentId: string,
  name: string,
): Promise<string> {
  const level = { fieldId, parentId };
  const find = async (): Promise<string | undefined> => {
    const folders = await allOf((window) => options.page(level, window));
    return findNamed(folders, name, ({ value }) => value)?.optionId;
  };
  const make = async (): Promise<string> =>
    (await options.create({ ...level, value: name, position: await options.count(level) }))
      .optionId;
  const wanted = { identity: [parentId, folderKeyOf(name)], find, make };
  // A move is not given up half-way, so nothing aborts this.
  return (await find()) ?? findOrCreate(adapter.tools, wanted, new AbortController().signal);
}
