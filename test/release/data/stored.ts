// Saves a recorded installation as a fixture, and restores it to each kind of store.
import { execFileSync } from 'node:child_process';
import { cpSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { gunzipSync, gzipSync } from 'node:zlib';
import { GetObjectCommand, ListObjectsV2Command, PutObjectCommand } from '@aws-sdk/client-s3';
import Sqlite from 'libsql';
import { s3ClientOf } from '../../../platform/cluster/s3-blob-store.js';
import { BUCKET, postgresProgram, type Servers } from '../../cluster/servers.js';

export type ClusterStores = Awaited<ReturnType<Servers['newStores']>>;

/** The webhook's recorded port is no longer ours, so its URL is the one thing that is edited. */
const pointWebhookAt = (url: string) => `update webhooks set url = '${url}'`;

export function saveFolder(dataDir: string, fixture: string) {
  const database = new Sqlite(join(dataDir, 'sitegraph.db'));
  database.exec('pragma wal_checkpoint(truncate)');
  database.close();
  const bytes = readFileSync(join(dataDir, 'sitegraph.db'));
  for (const name of ['files', 'secret']) {
    cpSync(join(dataDir, name), join(fixture, name), { recursive: true });
  }
  writeFileSync(join(fixture, 'sitegraph.db.gz'), gzipSync(bytes, { level: 9 }));
}

export function restoreFolder(fixture: string, dataDir: string, webhookUrl: string) {
  for (const name of ['files', 'secret']) {
    cpSync(join(fixture, name), join(dataDir, name), { recursive: true });
  }
  const path = join(dataDir, 'sitegraph.db');
  writeFileSync(path, gunzipSync(readFileSync(join(fixture, 'sitegraph.db.gz'))));
  const database = new Sqlite(path);
  database.exec(pointWebhookAt(webhookUrl));
  database.close();
}

export async function saveCluster(servers: Servers, stores: ClusterStores, fixture: string) {
  const flags = ['--inserts', '--no-owner', '--no-privileges', stores.config.database];
  // A line that begins with a backslash is for psql, and the dump is restored without it.
  const dump = String(execFileSync(postgresProgram('pg_dump'), flags)).replace(/^\\.*\n/gm, '');
  mkdirSync(join(fixture, 'bucket'), { recursive: true });
  writeFileSync(join(fixture, 'dump.sql.gz'), gzipSync(dump, { level: 9 }));

  const [s3, Prefix] = [servers.s3Client(), `${stores.name}/`];
  const { Contents = [] } = await s3.send(new ListObjectsV2Command({ Bucket: BUCKET, Prefix }));
  for (const { Key } of Contents) {
    const { Body } = await s3.send(new GetObjectCommand({ Bucket: BUCKET, Key }));
    const path = join(fixture, 'bucket', Key!.slice(Prefix.length));
    writeFileSync(path, await Body!.transformToByteArray());
  }
}

export async function restoreCluster(fixture: string, stores: ClusterStores, webhookUrl: string) {
  const s3 = s3ClientOf(new URL(stores.config.storage));
  await stores.sql(String(gunzipSync(readFileSync(join(fixture, 'dump.sql.gz')))));
  await stores.sql(pointWebhookAt(webhookUrl));
  for (const name of readdirSync(join(fixture, 'bucket'))) {
    const [Key, Body] = [`${stores.name}/${name}`, readFileSync(join(fixture, 'bucket', name))];
    await s3.send(new PutObjectCommand({ Bucket: BUCKET, Key, Body }));
  }
}
