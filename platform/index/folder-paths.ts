// A folder's path is indexed as one short digest for each name. All that is under a folder is thus
// one range of keys, whatever characters the names hold and however long they are.
import { digestOf } from '../values/ids.js';
import { folderKeyOf } from '../vendor/folder-names.js';
import type { AssetItem } from './items.js';

/** A deeper folder counts as its ancestor at this depth, so that its key still fits in an index. */
export const MAX_INDEXED_DEPTH = 200;
/** This stands for the project of an asset that is in none. */
export const NO_PROJECT = '';

const STEP_LENGTH = 8;

export interface AssetFolder {
  /** The id of the project. */
  container: string;
  /** The names that lead to it, outermost first. */
  names: string[];
  /** The key of those names. */
  path: string;
}

export function keyOfPath(names: readonly string[]): string {
  return names.map((name) => digestOf(folderKeyOf(name)).slice(0, STEP_LENGTH)).join('');
}

/** Returns a key that sorts after those of all folders under this one, and before any other's. */
export function endOfPath(path: string): string {
  return `${path}~`;
}

export function parentOfPath(path: string): string {
  return path.slice(0, -STEP_LENGTH);
}

/** Returns each folder that an asset is directly in, once. The top of a project is one too. */
export function foldersOf({ projectIds, path, paths, otherPaths }: AssetItem): AssetFolder[] {
  const containers = projectIds.length > 0 ? projectIds : [NO_PROJECT];
  return distinct(
    containers.flatMap((container) =>
      [paths ? (paths[container] ?? []) : path, ...(otherPaths?.[container] ?? [])].map((all) => {
        const names = all.slice(0, MAX_INDEXED_DEPTH);
        return { container, names, path: keyOfPath(names) };
      }),
    ),
  );
}

/** Returns these folders and all above them, once each, without the tops of the projects. */
export function withAncestors(folders: readonly AssetFolder[]): AssetFolder[] {
  return distinct(
    folders.flatMap(({ container, names, path }) =>
      names.map((_, depth) => ({
        container,
        names: names.slice(0, depth + 1),
        path: path.slice(0, (depth + 1) * STEP_LENGTH),
      })),
    ),
  );
}

function distinct(folders: AssetFolder[]): AssetFolder[] {
  return [...new Map(folders.map((folder) => [folder.container + folder.path, folder])).values()];
}
