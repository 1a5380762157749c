import { type Migration, Migrator } from 'kysely';
import { ConfigError, messageOf } from '../errors/errors.js';
import type { Database, Dialect, Sql } from './database.js';
import { createAccessTables } from './migrations/0001-access.js';
import { createIndexTables } from './migrations/0001-index.js';
import { createWebhookTables } from './migrations/0001-webhooks.js';
import { createWorkTables } from './migrations/0001-work.js';
import { linkAuditEntriesToJobs } from './migrations/0002-audit.js';
import { extendIndexTables } from './migrations/0002-index.js';
import { addJobParts } from './migrations/0002-job-parts.js';
import { addLineage } from './migrations/0002-lineage.js';
import { renameIndexTables } from './migrations/0003-names.js';
import { createBuildingTables, createViewTable } from './migrations/0004-buildings.js';
import { createCopyTables } from './migrations/0005-copies.js';
import { createIssueTables } from './migrations/0005-issues.js';
import { createKeyedWriteTable } from './migrations/0005-keyed-writes.js';
import { addKeyRotation } from './migrations/0005-rotation.js';
import { addWebhookOwners } from './migrations/0005-webhooks.js';
import { addJobHistory, createHistoryTables } from './migrations/0006-history.js';
import { createPictureTable } from './migrations/0006-pictures.js';
import { createBrowsingTables } from './migrations/0006-browse.js';

type Step = (sql: Sql, dialect: Dialect) => Promise<void>;

/** Each version of the stored format. A released version is never edited: add the next one. */
const versions: Record<string, Step[]> = {
  '0001': [createIndexTables, createAccessTables, createWebhookTables, createWorkTables],
  '0002': [extendIndexTables, addLineage, linkAuditEntriesToJobs, addJobParts],
  '0003': [renameIndexTables],
  '0004': [createViewTable, createBuildingTables],
  '0005': [
    createIssueTables,
    createKeyedWriteTable,
    addWebhookOwners,
    addKeyRotation,
    createCopyTables,
  ],
  '0006': [createBrowsingTables, createHistoryTables, addJobHistory, createPictureTable],
};

/** Brings the database up to date, in one transaction, however many processes start together. */
export async function migrate({ write, dialect }: Database): Promise<void> {
  const migrations = Object.entries(versions).map(([name, steps]): [string, Migration] => [
    name,
    {
      async up(sql: Sql) {
        for (const step of steps) await step(sql, dialect);
      },
    },
  ]);
  const provider = { getMigrations: async () => Object.fromEntries(migrations) };
  const { error } = await new Migrator({ db: write, provider }).migrateToLatest();
  if (!error) return;
  const message = messageOf(error);
  throw new ConfigError(
    message.includes('previously executed migration')
      ? 'The database was written by a newer version of Sitegraph. Upgrade to open it.'
      : `The database cannot be opened: ${message}`,
  );
}
