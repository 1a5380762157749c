// Reads models and their companion files from disk, for the commands that run the mesh engine
// directly.
import { readdirSync, type Dirent } from 'node:fs';
import { basename, dirname, join, posix, resolve } from 'node:path';
import { getSystemErrorMap } from 'node:util';
import { MeshError, quote } from '../../mesh/errors.js';
import {
  anyFormatOfName,
  detectScan,
  diskFile,
  formatList,
  hasImageExtension,
  lazyFile,
  type MeshFile,
  type MeshFormat,
  readWhole,
  readWholeAside,
  TEXTURE_FOLDER,
} from '../../mesh/files.js';
import type { ModelInput } from '../../mesh/index.js';

/** A model may be in a home folder, so the search for its companions is bounded. */
const MAX_ENTRIES = 20_000;
const MAX_DEPTH = 6;

/**
 * Returns the format that a path asks for. `chair.obj.zip` asks for a zip of the OBJ and its
 * companions.
 */
export function targetOf(path: string): { format: MeshFormat; name: string; zip: boolean } {
  const name = basename(path).replace(/\.zip$/i, '');
  const format = anyFormatOfName(name);
  if (format) return { format, name, zip: name !== basename(path) };
  const endings = formatList.filter(({ write }) => write).map(({ extensions }) => extensions[0]);
  throw new MeshError(
    'UNKNOWN_FORMAT',
    `Cannot tell what to write from ${quote(basename(path))}. End it in one of ${endings.join(', ')}.`,
  );
}

/**
 * Opens a model and its companions: the files in and below its folder, and the images in a texture
 * folder beside that. They are found by listing folders, so no path that a model names is ever
 * opened.
 */
export async function openModel(path: string): Promise<ModelInput & { pathsRead: Set<string> }> {
  const pathsRead = new Set([resolve(path)]);
  const folder = dirname(resolve(path));
  const file = (name: string): MeshFile =>
    lazyFile(name, () => {
      pathsRead.add(join(folder, name));
      return readWhole(join(folder, name));
    });
  function* companions(): Iterator<MeshFile> {
    for (const name of listFiles(folder, '.')) yield file(name);
    for (const sibling of listFolder(dirname(folder))) {
      if (
        !sibling.isDirectory() ||
        !TEXTURE_FOLDER.test(sibling.name) ||
        sibling.name === basename(folder)
      )
        continue;
      for (const name of listFiles(folder, `../${sibling.name}`))
        if (hasImageExtension(name)) yield file(name);
    }
  }
  const onDisk = diskFile(basename(path), path);
  // A scan stays on disk, and a pipe can be read only once.
  const model =
    !onDisk.pieces || detectScan(onDisk)
      ? onDisk
      : { name: onDisk.name, bytes: await readWholeAside(path) };
  return Object.assign(model, { companions: { [Symbol.iterator]: companions }, pathsRead });
}

/** Lists files as paths relative to `base`, shallowest first. Symbolic links are not followed. */
function* listFiles(base: string, start: string): Iterable<string> {
  const queue = [start];
  let seen = 0;
  for (const folder of queue) {
    if (seen > MAX_ENTRIES) return;
    for (const entry of listFolder(join(base, folder))) {
      const name = posix.join(folder, entry.name);
      seen++;
      if (entry.isFile()) yield name;
      if (isSearchableFolder(entry) && name.split('/').length < MAX_DEPTH) queue.push(name);
    }
  }
}

/**
 * Tells whether to search inside an entry. Files, links, and hidden or tool-made folders are
 * skipped.
 */
export function isSearchableFolder(entry: Dirent): boolean {
  return entry.isDirectory() && !/^(\.|node_modules$|__MACOSX$)/.test(entry.name);
}

function listFolder(path: string): Dirent[] {
  try {
    return readdirSync(path, { withFileTypes: true });
  } catch {
    // An unreadable folder is treated as empty.
    return [];
  }
}

/** Describes an input or disk error in one line. Any other error is a bug, and is rethrown. */
export function describeFailure(error: unknown): string {
  if (error instanceof MeshError) return `${error.message} (${error.code})`;
  const { errno, path, message } = error as NodeJS.ErrnoException;
  const reason = errno === undefined ? undefined : getSystemErrorMap().get(errno)?.[1];
  if (!reason) throw error;
  return path ? `${path}: ${reason}.` : message;
}
