import { existsSync } from 'node:fs';
import { sql } from 'kysely';
import pMap from 'p-map';
import { ApiKeys } from '../access/api-keys.js';
import { Callers } from '../access/callers.js';
import { loadSecrets, type Secrets } from '../access/secrets.js';
import { Sites } from '../access/sites.js';
import type { Database } from '../db/database.js';
import { migrate } from '../db/migrate.js';
import { openSqliteAlone } from '../db/sqlite.js';
import { ConfigError, messageOf, OperatorError, systemCodeOf } from '../errors/errors.js';
import { type BlobStore, FolderBlobStore } from '../files/blob-store.js';
import { hasBeenUsed } from '../index/epochs.js';
import { signJobsAgain } from '../jobs/renew-tickets.js';
import type { PlatformSettings } from '../settings.js';
import { localEvents } from '../stores/events.js';
import { type ClusterUrls, localPaths } from '../stores/store-urls.js';
import { resealSourceSecrets } from '../vendor/source-secrets.js';
import { copyRows } from './copy-rows.js';
import { openPostgres } from './postgres.js';
import { S3BlobStore } from './s3-blob-store.js';

export interface CopyReport {
  rows: number;
  files: number;
  bytes: number;
  warnings: string[];
}

const FILES_AT_ONCE = 4;

/**
 * Copies a data folder into an unused cluster. The files go first and the rows in one transaction,
 * so a copy that fails leaves the cluster unused, and can be run again.
 */
export async function copyInstallation(
  urls: ClusterUrls,
  settings: PlatformSettings,
): Promise<CopyReport> {
  const { dataDir } = settings;
  const report: CopyReport = { rows: 0, files: 0, bytes: 0, warnings: [] };
  const secrets = await loadSecrets(dataDir, settings.secrets);
  const from = await openFolder(dataDir);
  let to: Database | undefined;
  let bucket: S3BlobStore | undefined;
  try {
    const db = (to = await openPostgres(urls.database));
    bucket = await S3BlobStore.open(urls.storage, settings.limits.uploadSize);
    await migrate(from);
    await migrate(db);
    await requireUnused(db);
    await copyBlobs(from, new FolderBlobStore(localPaths(dataDir).files), bucket, report);

    await db.write.transaction().execute(async (write) => {
      const transaction = { ...db, read: write, write };
      await requireUnused(transaction);
      report.rows = await copyRows(from, transaction);
      await reseal(transaction, secrets);
      const keys = new ApiKeys(transaction, new Sites(transaction, () => {}), localEvents());
      await signJobsAgain(transaction, new Callers(keys, secrets, settings.access));
    });
    // Until it has statistics, the planner takes every table for a small one.
    await sql`analyze`.execute(db.write);
    return report;
  } finally {
    bucket?.close();
    await Promise.all([from.close(), to?.close()]);
  }
}

async function openFolder(dataDir: string): Promise<Database> {
  const { database } = localPaths(dataDir);
  if (!existsSync(database)) {
    throw new ConfigError(`${dataDir} holds no installation. Name its data folder with --data.`);
  }
  return openSqliteAlone(database).catch((error: unknown) => {
    throw new ConfigError(
      systemCodeOf(error) === 'SQLITE_BUSY'
        ? `${dataDir} is in use. Stop its server first, or what that goes on to write would be lost.`
        : `${database} cannot be opened: ${messageOf(error)}`,
    );
  });
}

async function requireUnused({ read }: Database): Promise<void> {
  if (!(await hasBeenUsed(read))) return;
  throw new ConfigError('The database already holds an installation. Migrate into an empty one.');
}

async function copyBlobs(
  { read }: Database,
  folder: BlobStore,
  bucket: BlobStore,
  report: CopyReport,
): Promise<void> {
  async function* counted(bytes: AsyncIterable<Buffer>): AsyncGenerator<Buffer> {
    for await (const chunk of bytes) {
      report.bytes += chunk.length;
      yield chunk;
    }
  }
  const copy = async ({ id }: { id: string }): Promise<void> => {
    try {
      await bucket.write(id, counted(await folder.read(id)));
      report.files++;
    } catch (error) {
      if (systemCodeOf(error) !== 'ENOENT') {
        throw new OperatorError(`The stored file ${id} cannot be copied: ${messageOf(error)}`);
      }
      report.warnings.push(`The stored file ${id} was already missing from the data folder.`);
    }
  };
  const blobs = read.selectFrom('blobs').select('id').where('condemned_at', 'is', null);
  await pMap(await blobs.execute(), copy, { concurrency: FILES_AT_ONCE });
}

/**
 * Encrypts stored secrets again, because the cluster's nodes will not have the folder's generated
 * secret.
 */
async function reseal(db: Database, secrets: Secrets): Promise<void> {
  const unreadable = await resealSourceSecrets(db, secrets);
  if (unreadable.length === 0) return;
  throw new ConfigError(
    `The stored secrets of ${unreadable.join(', ')} cannot be opened. Give the secret that the folder was served with as SITEGRAPH_PREVIOUS_SECRET.`,
  );
}
