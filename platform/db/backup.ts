import { existsSync } from 'node:fs';
import { copyFile, mkdir, open, readdir, rename, rm } from 'node:fs/promises';
import { join } from 'node:path';
import { ConfigError, messageOf, OperatorError, systemCodeOf } from '../errors/errors.js';
import { FolderBlobStore } from '../files/blob-store.js';
import { localPaths } from '../stores/store-urls.js';
import { SqliteConnection } from './sqlite-connection.js';

const ATTEMPTS = 5;

/**
 * These statements remove, from the copy, the state that only the running server could finish or
 * release.
 */
const cleanUp = [
  'delete from locks',
  'delete from conversions',
  // A view or a picture is made again when it is next fetched.
  'delete from views',
  'delete from pictures',
  "update buildings set state = 'discarded' where state = 'loading'",
  // A restored server must itself observe a mass deletion for the whole delay before it applies it.
  'delete from pending_deletions',
  // Without this counter, retention pauses when the backup is restored.
  "delete from counters where name = 'housekeeping_at'",
  'update jobs set lease_until = 0 where runner is not null',
  `delete from blobs where condemned_at is not null or id not in (
    select blob from items where blob is not null union select blob from upload_parts
    union select blob from thumbnails where blob is not null union select blob from blob_loans)`,
];

/** Makes `target` a data folder like `dataDir`, which a server may be using. Returns its count of files. */
export async function backUp(dataDir: string, target: string): Promise<number> {
  if (!existsSync(localPaths(dataDir).database)) {
    const advice = "Give the server's --data. A cluster is backed up with its stores' own tools.";
    throw new ConfigError(`${dataDir} holds no database. ${advice}`);
  }
  try {
    await mkdir(target, { recursive: true, mode: 0o700 });
    if ((await readdir(target)).length > 0) throw new Error('it is not empty');
    // The database gets its name last, so that half a backup cannot pass for a whole one.
    const unfinished = join(target, 'unfinished.db');
    const count = await copyUntilWhole(dataDir, target, unfinished);
    if (existsSync(join(dataDir, 'secret'))) {
      await copyFile(join(dataDir, 'secret'), join(target, 'secret'));
      await flush(join(target, 'secret'));
    }
    await flush(unfinished);
    await rename(unfinished, localPaths(target).database);
    return count;
  } catch (error) {
    throw new OperatorError(`Cannot back up into ${target}: ${messageOf(error)}`);
  }
}

/** A file may be deleted between the snapshot and its turn. The next snapshot no longer has it. */
async function copyUntilWhole(
  dataDir: string,
  target: string,
  unfinished: string,
): Promise<number> {
  const [from, to] = [dataDir, target].map(
    (folder) => new FolderBlobStore(localPaths(folder).files),
  );
  const copied = new Set<string>();
  for (let attempt = 1; ; attempt++) {
    await rm(unfinished, { force: true });
    const needed = snapshot(localPaths(dataDir).database, unfinished);
    const missing: string[] = [];
    for (const id of needed) {
      if (copied.has(id)) continue;
      const bytes = await from.read(id).catch((error: unknown) => {
        if (systemCodeOf(error) !== 'ENOENT') throw error;
      });
      if (bytes) await to.write(id, bytes).then(() => copied.add(id));
      else missing.push(id);
    }
    for (const id of copied) if (!needed.has(id)) await to.delete(id).then(() => copied.delete(id));
    if (missing.length === 0) return needed.size;
    if (attempt === ATTEMPTS) throw new Error(`the stored file ${missing[0]} is missing`);
  }
}

/** Returns the blobs that the copy refers to. */
function snapshot(path: string, copyPath: string): Set<string> {
  const original = new SqliteConnection(path, []);
  try {
    original.execute('vacuum into ?', [copyPath]);
  } finally {
    original.close();
  }
  const copy = new SqliteConnection(copyPath, ['journal_mode = delete']);
  try {
    for (const statement of cleanUp) copy.execute(statement, []);
    const rows = copy.execute('select id from blobs', []).rows as { id: string }[];
    return new Set(rows.map(({ id }) => id));
  } finally {
    copy.close();
  }
}

async function flush(path: string): Promise<void> {
  const file = await open(path, 'r+');
  await file.sync().finally(() => file.close());
}
