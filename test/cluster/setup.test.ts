import { join } from 'node:path';
import Sqlite from 'libsql';
import { pino } from 'pino';
import { z } from 'zod';
import { openPlatform } from '../../platform/platform.js';
import { platformSections } from '../../platform/settings.js';
import { localPaths } from '../../platform/stores/store-urls.js';
import { type Sandbox, startSandbox } from '../../sandbox/index.js';
import { type Client, eventually } from '../support/client.js';
import { freePort } from '../support/free-port.js';
import { servers } from './before-each-file.js';
import { useNodes } from './commands.js';
import { clusterSecret } from './servers.js';

const nodes = useNodes();

describe('a node', () => {
  async function open(config: object, secrets = [clusterSecret]) {
    const sections = z.object(platformSections).parse(config);
    const settings = { ...sections, secrets, dataDir: nodes.newFolder(), sources: [], access: {} };
    await (await openPlatform(settings, pino({ level: 'silent' }))).close();
  }

  it.each([
    ['database', 'an index, keys and jobs of its own'],
    ['redis', 'count rate limits alone'],
    ['storage', "on one node's disk"],
  ])('is refused without %s, with the reason', async (key, reason) => {
    const { config } = await servers.newStores();
    await expect(open({ ...config, [key]: undefined })).rejects.toThrow(
      new RegExp(`Without ${key}, .*${reason}`),
    );
  });

  it("is refused without the cluster's secret, which can be changed", async () => {
    const { config } = await servers.newStores();
    const another = 'another-secret-of-the-cluster';
    await expect(open(config, [])).rejects.toThrow('A cluster needs SITEGRAPH_SECRET');
    await open(config);
    await expect(open(config, [another])).rejects.toThrow('not the one that this cluster uses');

    await open(config, [another, clusterSecret]);
    await open(config, [another]);
    await expect(open(config)).rejects.toThrow('not the one that this cluster uses');
  });

  it('is refused with a short secret, and so is a migration', async () => {
    const { config } = await servers.newStores();
    for (const command of ['worker', 'migrate']) {
      expect(await nodes.run([command], config, { SITEGRAPH_SECRET: 'short' })).toMatchObject({
        code: 2,
        stderr: expect.stringContaining('SITEGRAPH_SECRET is too short'),
      });
    }
  });

  it('names the store that it cannot use, and not its password', async () => {
    const { config } = await servers.newStores();
    const latin = await servers.newStores(
      "template template0 encoding 'LATIN1' locale_provider libc",
    );
    const nowhere = `me:hunter2@127.0.0.1:${await freePort()}`;
    const faults: [object, RegExp][] = [
      [{ database: `postgres://${nowhere}/x` }, /^database: .*ECONNREFUSED/],
      [{ database: `${config.database}_typo` }, /^database: .*does not exist/],
      [{ database: latin.config.database }, /^database: .*must be UTF8/],
      [{ redis: `redis://${nowhere}` }, /^redis: .*ECONNREFUSED/],
      [{ storage: config.storage.replace(/:a%2F[^@]*/, ':hunter2') }, /^storage: .*signature/],
    ];
    for (const [fault, pattern] of faults) {
      const message = await open({ ...config, ...fault }).catch((error) => error.message);
      expect(message).toMatch(pattern);
      expect(message).not.toContain('hunter2');
    }
  });

  it.each([
    [{ database: 'mysql://127.0.0.1/x' }, 'postgres://user:password@host/name'],
    [{ redis: 'redis://127.0.0.1/cache' }, 'the number of a database'],
    [{ storage: 's3://key:se/cret@bucket' }, 'percent-encoded'],
    [{ storage: 's3://key:secret@127.0.0.1:9000/bucket' }, 'endpoint=http://host:port'],
    [
      { storage: 's3://key:secret@bucket?endpiont=http://127.0.0.1' },
      'no parameter but endpoint and region',
    ],
  ])('says what is wrong with %j', (config, advice) => {
    expect(z.object(platformSections).safeParse(config).error?.message).toContain(advice);
  });

  it('can start with seven others on an empty database', async () => {
    const { config, sql } = await servers.newStores();
    await Promise.all(Array.from({ length: 8 }, () => open(config)));
    expect(await sql('select max(position) as last from epochs')).toEqual([{ last: 8 }]);
  });

  it('cannot be a worker on one machine', async () => {
    expect(await nodes.run(['worker'], {})).toMatchObject({
      code: 2,
      stderr: expect.stringContaining('is for a cluster'),
    });
  });
});

describe('sitegraph migrate', () => {
  let sandbox: Sandbox;
  beforeAll(async () => void (sandbox = await startSandbox()));
  afterAll(() => sandbox.close());

  const everything = (client: Client) =>
    client.data(`{ files(first: 250) { edges { cursor node { id name size } } }
      found: files(filter: { search: "東京 plan" }) { nodes { name } }
      gone: files(filter: { search: "discarded" }) { totalCount }
      mill: assets(filter: { search: "mil" }) { nodes { id } }
      sites { nodes { name projects { totalCount } } } usage(groupBy: [KIND]) { kind size }
      apiKeys { nodes { id name } } webhooks { nodes { id url } } auditLog { totalCount } }`);

  async function expectSameCounts(dataDir: string, sql: (text: string) => Promise<any[]>) {
    const folder = new Sqlite(localPaths(dataDir).database);
    const tables = await sql(
      "select tablename from pg_tables where schemaname = 'public' and tablename <> 'locks'",
    );
    expect(tables.length).toBeGreaterThan(15);
    for (const { tablename: table } of tables) {
      const count = `select cast(count(*) as integer) as count from ${table}`;
      const [{ count: expected }] = folder.prepare(count).all() as any[];
      expect([table, (await sql(count))[0].count]).toEqual([table, expected]);
    }
    folder.close();
  }

  it('copies a whole installation, once it has stopped, into an unused cluster', async () => {
    const data = ['--data', join(nodes.newFolder(), 'data')];
    const sources = { survey: { ...sandbox.sources.survey, syncEvery: 'never' } };
    const stores = await servers.newStores();
    const settings = { sources, webhooks: { allowedNetworks: ['127.0.0.1/32'] } };
    const config = { ...stores.config, ...settings };

    // With a secret of its own making, which the cluster will not have.
    const single = await nodes.gateway(data, settings, { SITEGRAPH_SECRET: '' });
    await single.sync('survey');
    const { projects, assets } = await single.data(`{ projects { nodes { id } }
      assets(filter: { search: "alder mill glb" }) { nodes { currentFile { id } } } }`);
    const { site } = await single.mutate(
      'createSite',
      { name: 'Mill', projectIds: [projects.nodes[0].id] },
      'site { id }',
    );
    const partner = await single.withNewKey(['READ'], [site.id]);
    const hook = { url: `http://127.0.0.1:${await freePort()}/hook`, events: ['JOB_FINISHED'] };
    expect((await single.mutate('createWebhook', hook)).userErrors).toEqual([]);
    const uploadId = await single.upload('東京都 plan.txt', 'kept');
    await single.mutate('deleteFile', { id: await single.upload('discarded.txt', 'gone') });
    const held = sandbox.cintoo.storage.switches.hold();
    const input = { fileId: assets.nodes[0].currentFile.id, format: 'STL', waitSeconds: 0 };
    const { job } = await single.mutate('convertMesh', input, 'job { id }');
    await held.reached;
    const before = await everything(single);
    const { changes } = await single.data('{ changes(last: 1) { pageInfo { endCursor } } }');

    expect((await nodes.run(['migrate', ...data], config)).stderr).toContain('is in use');
    await single.node.stop('SIGKILL');
    held.release();
    expect((await nodes.run(['key', 'list', ...data], config)).stderr).toContain(
      'Run "sitegraph migrate"',
    );
    expect(await nodes.run(['migrate', ...data], config)).toMatchObject({
      code: 0,
      stdout: expect.stringContaining('1 stored files (4 bytes)'),
    });
    expect((await nodes.run(['migrate', ...data], config)).stderr).toContain(
      'already holds an installation',
    );
    await expectSameCounts(data[1], stores.sql);

    const gateway = await nodes.gateway(['--no-worker'], config);
    expect(before).toMatchObject({
      found: { nodes: [{ name: '東京都 plan.txt' }] },
      gone: { totalCount: 0 },
    });
    expect(await everything(gateway)).toEqual(before);
    expect(String(await gateway.download(uploadId))).toBe('kept');
    expect(await gateway.as(partner.key).data('{ projects { totalCount } }')).toEqual({
      projects: { totalCount: 1 },
    });
    // The configured refresh token is spent, so only its stored successor can do this.
    sandbox.cintoo.switches.expireTokens();
    expect(await gateway.data('{ cintoo { isSignedIn } }')).toEqual({
      cintoo: { isSignedIn: true },
    });

    await nodes.worker(config);
    await eventually(
      async () =>
        (await gateway.data(`{ job(id: "${job.id}") { status } }`)).job.status === 'SUCCEEDED',
    );
    const since = await gateway.data(
      `{ changes(after: "${changes.pageInfo.endCursor}") { nodes { name } } }`,
    );
    expect(since.changes.nodes).toEqual([{ name: 'alder-mill.stl' }]);
  }, 300_000);
});
