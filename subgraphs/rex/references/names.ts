// REX's manual wants a reference's name to be unique in its project, and elsewhere for its type and
// owner. A path may well repeat a name, so the gateway tags a name of its own that is in use.
import { UserError } from '../../../platform/errors/errors.js';
import { digestOf } from '../../../platform/values/ids.js';
import type { RexApi } from '../api.js';
import { Tree } from './tree.js';
import type { ReferenceRecord } from './types.js';

/** The tag derives from the reference's key, so no name that a user wrote is mistaken for tagged. */
export function tagOf(key: string): string {
  return ` [${digestOf(key).slice(0, 8)}]`;
}

/** Returns the name that paths and scenes show. */
export function untaggedName({ name, key }: ReferenceRecord): string {
  return name?.endsWith(']') ? name.replace(tagOf(key), '') : (name ?? '');
}

/** Refuses a name that another of the project's references has, unless `ownId` has it already. */
export async function checkNameIsFree(
  api: RexApi,
  projectId: string,
  name: string | null | undefined,
  ownId?: string,
): Promise<void> {
  if (!name) return;
  const { references } = await Tree.read(api, projectId);
  const holders = references.filter((reference) => reference.name === name);
  if (holders.length === 0 || holders.some(({ id }) => id === ownId)) return;
  const message = `The REX project already has a reference named "${name}".`;
  throw new UserError('NAME_TAKEN', message, ['name']);
}
