// Runs the real servers that a cluster needs, for the tests and for recording a release.
import { type ChildProcess, execFileSync, spawn, type SpawnOptions } from 'node:child_process';
import { randomInt } from 'node:crypto';
import { once } from 'node:events';
import {
  chmodSync,
  chownSync,
  existsSync,
  mkdirSync,
  mkdtempSync,
  readdirSync,
  rmSync,
  writeFileSync,
} from 'node:fs';
import { createServer } from 'node:net';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { CreateBucketCommand, ListObjectsV2Command, PutObjectCommand } from '@aws-sdk/client-s3';
import { Redis } from 'ioredis';
import pg from 'pg';
import { s3ClientOf } from '../../platform/cluster/s3-blob-store.js';
import { packageRoot } from '../../platform/runtime/package-root.js';
import type { TestStores } from '../support/stores.js';

export const clusterSecret = 'the-secret-of-the-test-cluster';

const HOST = '127.0.0.1';
export const BUCKET = 'sitegraph';
const credentials = { accessKey: 'tester', secretKey: 'a/secret+key' };

// The URLs always hold credentials. Should that ever break, the SDK must still look nowhere else.
process.env.AWS_EC2_METADATA_DISABLED = 'true';

/** One server process of our own, which can be stopped and started again on the same port. */
class Server {
  private child?: ChildProcess;

  constructor(
    private readonly command: string[],
    private readonly probe: (output: string) => unknown,
    private readonly stopSignal: NodeJS.Signals,
    private readonly options: SpawnOptions,
  ) {}

  async start() {
    const [program, ...args] = this.command;
    const child = (this.child = spawn(program, args, this.options));
    let output = '';
    for (const stream of [child.stdout!, child.stderr!]) {
      stream.on('data', (chunk) => (output = (output + chunk).slice(-4000)));
    }
    await once(child, 'spawn');
    for (const deadline = Date.now() + 120_000; Date.now() < deadline; await sleep(100)) {
      if (child.exitCode !== null) break;
      if (await Promise.resolve(this.probe(output)).catch(() => false)) return;
    }
    throw new Error(`${program} did not start:\n${output}`);
  }

  signal(signal: NodeJS.Signals) {
    this.child!.kill(signal);
  }

  async stop() {
    const { child } = this;
    if (!child?.pid || child.exitCode !== null || child.signalCode !== null) return;
    child.kill(this.stopSignal);
    await once(child, 'exit');
  }
}

/** PostgreSQL, Redis and an S3 server, on free loopback ports and in a temporary folder. */
export class Servers {
  postgres!: Server;
  redis!: Server;
  s3!: Server;
  private folder!: string;
  private ports!: number[];
  private installations = 0;

  async start() {
    this.folder = mkdtempSync(join(tmpdir(), 'sitegraph-servers-'));
    chmodSync(this.folder, 0o755);
    const ports = new Set<number>();
    while (ports.size < 10) ports.add(await freeLowPort());
    this.ports = [...ports];

    this.s3 = this.newS3();
    this.redis = this.newRedis();
    this.postgres = this.newPostgres();
    await Promise.all([this.s3.start(), this.redis.start(), this.postgres.start()]);
  }

  async stop() {
    await Promise.all([this.postgres?.stop(), this.redis?.stop(), this.s3?.stop()]);
    rmSync(this.folder, { recursive: true, force: true });
  }

  /** Creates empty stores: a database, a Redis key prefix and a folder in the bucket. */
  async newStores(databaseOptions = '') {
    const name = `installation_${++this.installations}`;
    await this.sql(`create database ${name} ${databaseOptions}`);
    const config = {
      database: this.databaseUrl(name),
      redis: `redis://${HOST}:${this.ports[1]}?prefix=${name}`,
      storage: this.storageUrl(name),
    };
    const list = new ListObjectsV2Command({ Bucket: BUCKET, Prefix: `${name}/` });
    return {
      name,
      config,
      secrets: [clusterSecret],
      sql: (text: string) => this.sql(text, name),
      blobCount: async () => (await this.s3Client().send(list)).Contents?.length ?? 0,
      backUp: async () => {
        await this.sql(`create database ${name}_backup template ${name}`);
        return async () => {
          await this.sql(`drop database ${name}`);
          await this.sql(`alter database ${name}_backup rename to ${name}`);
        };
      },
      async backUpAndRestore() {
        const { database } = config;
        const input = execFileSync(postgresProgram('pg_dump'), ['--format=custom', database]);
        execFileSync(postgresProgram('pg_restore'), ['--clean', '--dbname', database], { input });
      },
    } satisfies TestStores & Record<string, unknown>;
  }

  redisCommand(command: string, ...args: string[]) {
    const client = new Redis(this.ports[1], HOST);
    return client.call(command, ...args).finally(() => client.disconnect());
  }

  s3Client() {
    return s3ClientOf(new URL(this.storageUrl('')));
  }

  private async sql(text: string, database = 'postgres') {
    const client = new pg.Client(this.databaseUrl(database));
    await client.connect();
    return (await client.query(text).finally(() => client.end())).rows;
  }

  private databaseUrl(name: string) {
    return `postgres://tester@${HOST}:${this.ports[0]}/${name}`;
  }

  private storageUrl(folder: string) {
    const login = `${credentials.accessKey}:${encodeURIComponent(credentials.secretKey)}`;
    return `s3://${login}@${BUCKET}/${folder}?endpoint=http://${HOST}:${this.ports[2]}`;
  }

  private newPostgres() {
    const cwd = this.folderFor('postgres');
    // PostgreSQL refuses to run as root.
    const idOf = (flag: string) => Number(execFileSync('id', [flag, 'nobody']));
    const user = process.getuid?.() === 0 ? { uid: idOf('-u'), gid: idOf('-g') } : undefined;
    if (user) chownSync(cwd, user.uid, user.gid);
    // Most servers have a linguistic collation, which exposes any column that lacks `collate "C"`.
    const locale = ['--encoding=UTF8', '--locale=C', '--locale-provider=icu', '--icu-locale=en'];
    const initial = ['-D', cwd, '-U', 'tester', '--auth=trust', '--no-sync', ...locale];
    execFileSync(postgresProgram('initdb'), initial, { cwd, ...user });
    return new Server(
      [
        postgresProgram('postgres'),
        '-D',
        cwd,
        '-h',
        HOST,
        '-p',
        `${this.ports[0]}`,
        '-k',
        '',
        '-F',
      ],
      () => this.sql('select 1'),
      'SIGINT',
      { cwd, ...user },
    );
  }

  /** This Redis saves nothing, so it always starts empty. */
  private newRedis() {
    return new Server(
      ['redis-server', '--bind', HOST, '--port', `${this.ports[1]}`, '--save', ''],
      (output) => output.includes('Ready to accept connections'),
      'SIGKILL',
      { cwd: this.folderFor('redis') },
    );
  }

  private newS3() {
    const cwd = this.folderFor('s3');
    const identities = [{ name: 'tester', credentials: [credentials], actions: ['Admin'] }];
    writeFileSync(join(cwd, 's3.json'), JSON.stringify({ identities }));
    const ports = ['s3', 'master', 'volume', 'filer'].flatMap((part, n) => [
      `-${part}.port=${this.ports[2 + 2 * n]}`,
      `-${part}.port.grpc=${this.ports[3 + 2 * n]}`,
    ]);
    const installed = join(packageRoot, '.cache/seaweedfs/bin/weed');
    const command = [
      existsSync(installed) ? installed : 'weed',
      'server',
      ...[`-dir=${cwd}`, `-ip=${HOST}`, `-ip.bind=${HOST}`, ...ports],
      ...['-master.telemetry=false', '-master.peers=none', '-master.volumeSizeLimitMB=256'],
      ...['-volume.max=32', '-filer.localSocket=filer.sock'],
      ...['-s3', '-s3.config=s3.json', '-s3.port.iceberg=0', '-s3.localSocket=s3.sock'],
    ];
    const probe = async () => {
      await this.s3Client()
        .send(new CreateBucketCommand({ Bucket: BUCKET }))
        .catch(() => {});
      return this.s3Client().send(
        new PutObjectCommand({ Bucket: BUCKET, Key: 'ready', Body: 'yes' }),
      );
    };
    return new Server(command, probe, 'SIGKILL', { cwd, env: { ...process.env, TMPDIR: cwd } });
  }

  private folderFor(server: string) {
    mkdirSync(join(this.folder, server));
    return join(this.folder, server);
  }
}

/**
 * Finds a free port below the ephemeral range, so that nothing takes it while a server is down.
 */
async function freeLowPort(): Promise<number> {
  const port = randomInt(20_000, 32_000);
  const server = createServer().listen(port, HOST);
  const isFree = await once(server, 'listening').then(Boolean, () => false);
  if (!isFree) return freeLowPort();
  await once(server.close(), 'close');
  return port;
}

/** Debian keeps the server's programs off the path. */
export function postgresProgram(name: string) {
  const root = '/usr/lib/postgresql';
  if (!existsSync(root)) return name;
  return join(root, `${Math.max(...readdirSync(root).map(Number))}`, 'bin', name);
}
