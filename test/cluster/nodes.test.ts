import { setTimeout as sleep } from 'node:timers/promises';
import { type Sandbox, startSandbox } from '../../sandbox/index.js';
import { type Client, eventually } from '../support/client.js';
import { subscribe } from '../support/streams.js';
import { TRIANGLE_OBJ } from '../support/triangle.js';
import { servers } from './before-each-file.js';
import { type Node, useNodes } from './commands.js';

const nodes = useNodes();

describe('two gateways and two workers', () => {
  let sandbox: Sandbox;
  let stores: Awaited<ReturnType<typeof servers.newStores>>;
  let config: object;
  let a: Awaited<ReturnType<typeof nodes.gateway>>;
  let b: typeof a;
  let workers: Node[];

  beforeAll(async () => {
    [sandbox, stores] = await Promise.all([startSandbox(), servers.newStores()]);
    const sources = { survey: { ...sandbox.sources.survey, syncEvery: 'never' } };
    config = { ...stores.config, sources, limits: { costPerMinute: 100_000 } };
    const gateway = () => nodes.gateway(['--no-worker'], config);
    [a, b, ...workers] = await Promise.all([
      gateway(),
      gateway(),
      nodes.worker(config),
      nodes.worker(config),
    ]);
    await eventually(
      async () => (await a.data('{ sources { health } }')).sources[0].health === 'FRESH',
    );
    // It waits for its turn behind the other worker's first sync.
    await a.sync('survey');
  }, 240_000);
  afterEach(() => {
    sandbox.cintoo.switches.reset();
    sandbox.cintoo.storage.switches.reset();
  });
  afterAll(() => sandbox.close());

  const grants = () => sandbox.cintoo.requests.list({ path: '/oauth/token' });
  const read = async (client: Client, id: string, waitSeconds = 50) =>
    (
      await client.data(
        `{ job(id: "${id}", waitSeconds: ${waitSeconds}) { status error { message } file { id } } }`,
      )
    ).job;
  const succeeded = { status: 'SUCCEEDED', error: null };
  const runnerOf = async (id: string) => {
    const [{ runner }] = await stores.sql(`select runner from jobs where id = '${id}'`);
    return workers.find(({ pid }) => runner.includes(`:${pid}:`));
  };

  /** A conversion that is running, and waits for its file until the vendor's storage is let go. */
  async function stalled(format: string) {
    const held = sandbox.cintoo.storage.switches.hold();
    const { files } = await a.data('{ files(first: 250) { nodes { id name } } }');
    const fileId = files.nodes.find(({ name }: any) => name === 'alder-mill.glb').id;
    const { job } = await a.mutate('convertMesh', { fileId, format, waitSeconds: 0 }, 'job { id }');
    await held.reached;
    return { id: job.id as string, release: held.release };
  }

  async function convert(client: Client, name: string) {
    const input = {
      fileId: await client.upload('t.obj', `o ${name}\n${TRIANGLE_OBJ}`),
      format: 'STL',
      waitSeconds: 0,
    };
    return (await client.mutate('convertMesh', input, 'job { id }')).job.id as string;
  }

  /** How many jobs BullMQ has handed to workers since Redis last started. */
  const delivered = () =>
    servers
      .redisCommand('xrange', `${stores.name}:jobs:convertMesh:events`, '-', '+')
      .then(
        (events: any) =>
          events.filter(([, fields]: [string, string[]]) => fields.includes('active')).length,
      );

  it('start together on an empty database, which is migrated once, and sign in once', async () => {
    expect(await stores.sql('select name from kysely_migration order by name')).toEqual([
      { name: '0001' },
      { name: '0002' },
      { name: '0003' },
      { name: '0004' },
      { name: '0005' },
      { name: '0006' },
    ]);
    expect(await stores.sql('select id from epochs')).toHaveLength(4);
    expect(grants()).toMatchObject([{ status: 200 }]);
  });

  it('run a job sent to one gateway on a worker, and follow it from the other', async () => {
    const { id, release } = await stalled('STL');
    const stream = subscribe(
      b,
      'WebSocket',
      `subscription { jobUpdated(id: "${id}") { status file { id } } }`,
    );
    expect((await stream.next()).data.jobUpdated.status).toBe('RUNNING');
    expect(await runnerOf(id)).toBeDefined();
    expect(await delivered()).toBeGreaterThan(0);

    release();
    const { status, file } = (await stream.rest()).at(-1)!.data.jobUpdated;
    expect(status).toBe('SUCCEEDED');
    expect((await b.download(file.id)).length).toBeGreaterThan(84);
  });

  it('sync a source on one node at a time, even if Redis is emptied meanwhile', async () => {
    const { requests, switches } = sandbox.cintoo;
    const held = switches.hold();
    const start = async (client: Client) =>
      (await client.mutate('syncSource', { source: 'survey', waitSeconds: 0 }, 'job { id }')).job
        .id as string;
    const ids = [await start(a)];
    await held.reached;
    // The node that is syncing stands still, so the next sync can only go to the other.
    const first = (await runnerOf(ids[0]))!;
    process.kill(first.pid, 'SIGSTOP');
    try {
      await servers.redisCommand('flushall');
      ids.push(await start(b));
      await eventually(async () => (await read(a, ids[1], 0)).status === 'RUNNING');
      expect(await runnerOf(ids[1])).not.toBe(first);
      requests.clear();
      await sleep(1000);
      expect(requests.count()).toBe(0);
    } finally {
      process.kill(first.pid, 'SIGCONT');
    }
    held.release();
    for (const id of ids) expect(await read(b, id)).toMatchObject(succeeded);
  });

  it("refresh Cintoo's token once when every node finds it expired", async () => {
    sandbox.cintoo.requests.clear();
    sandbox.cintoo.switches.expireTokens();
    sandbox.cintoo.switches.delay(300, { path: '/oauth/token' });
    const asks = [a, b, a, b].map((client) => client.data('{ cintoo { isSignedIn } }'));

    expect(await Promise.all([a.sync('survey'), ...asks])).toMatchObject([
      succeeded,
      ...Array(4).fill({ cintoo: { isSignedIn: true } }),
    ]);
    expect(grants()).toMatchObject([{ status: 200 }]);
  });

  it("share a vendor's cached replies", async () => {
    const query = '{ cintoo { account { permissions { isOwner } } } }';
    const answer = await a.data(query);
    sandbox.cintoo.requests.clear();

    expect(await b.data(query)).toEqual(answer);
    expect(sandbox.cintoo.requests.count()).toBe(0);
  });

  it("share a key's budget", async () => {
    const key = await a.withNewKey(['READ']);
    const spend = async (client: Client) => {
      const response = await client.as(key.key).post('{ files(first: 5) { nodes { id } } }');
      return JSON.parse(await response.text()).extensions.cost;
    };
    const costs = [await spend(a), await spend(b), await spend(a), await spend(b)];

    expect(costs[0].actual).toBeGreaterThan(0);
    expect(costs[3].remaining).toBe(100_000 - 4 * costs[0].actual);
  });

  it('share a revocation, which ends a subscription on the other gateway', async () => {
    const key = await a.withNewKey(['READ']);
    const { changes } = await key.data('{ changes(last: 1) { pageInfo { endCursor } } }');
    const stream = subscribe(
      b.as(key.key),
      'SSE',
      `subscription { changed(after: "${changes.pageInfo.endCursor}") { cursor } }`,
    );
    await a.upload('heard.txt', 'heard');
    await stream.next();

    await a.mutate('revokeApiKey', { id: key.id });

    expect((await stream.rest()).at(-1)!.errors![0].extensions.code).toBe('UNAUTHENTICATED');
    expect((await b.as(key.key).query('{ sources { name } }')).errors![0].extensions.code).toBe(
      'UNAUTHENTICATED',
    );
  });

  it('rotate a key once when both are asked, and end its old secret on both', async () => {
    const first = await a.withNewKey(['READ']);
    const rotate = (node: Client, key: string | null, graceSeconds: number) =>
      node.as(key).mutate('rotateApiKey', { graceSeconds }, 'secret');
    const { pageInfo } = (await first.data('{ changes(last: 0) { pageInfo { endCursor } } }'))
      .changes;
    const query = `subscription { changed(after: "${pageInfo.endCursor}") { cursor } }`;
    const stream = subscribe(b.as(first.key), 'WebSocket', query);
    await a.upload('rotation.txt', 'Text');
    await stream.next();

    const payloads = await Promise.all([a, b, a, b].map((node) => rotate(node, first.key, 600)));
    const secrets = payloads.flatMap(({ secret }) => secret ?? []);
    expect(secrets).toHaveLength(1);
    const { secret } = await rotate(a, secrets[0], 0);

    expect((await stream.rest()).at(-1)!.errors![0].extensions.code).toBe('UNAUTHENTICATED');
    const answers = [first.key, secrets[0], secret].map((key) =>
      b.as(key).post('{ viewer { id } }'),
    );
    expect((await Promise.all(answers)).map(({ status }) => status)).toEqual([401, 401, 200]);
  });

  it('skip no change while both gateways write at once', async () => {
    const query =
      'query ($after: String) { changes(first: 250, after: $after) { nodes { nodeId } pageInfo { endCursor } } }';
    let after = (await a.data('{ changes(last: 1) { pageInfo { endCursor } } }')).changes.pageInfo
      .endCursor;
    const heard: string[] = [];
    const catchUp = async () => {
      const { nodes, pageInfo } = (await b.data(query, { after })).changes;
      heard.push(...nodes.map(({ nodeId }: any) => nodeId));
      after = pageInfo.endCursor;
    };

    let isWriting = true;
    const writing = Promise.all(
      Array.from({ length: 40 }, (_, n) => [a, b][n % 2].upload(`${n}.txt`, 'text')),
    ).finally(() => (isWriting = false));
    while (isWriting) await catchUp();
    await catchUp();

    expect(heard.sort()).toEqual((await writing).sort());
  });

  it('go on while Redis is away, and use it again when it comes back empty', async () => {
    const running = await stalled('PLY');
    await servers.redis.stop();

    expect(await b.data('{ cintoo { isSignedIn } }')).toEqual({ cintoo: { isSignedIn: true } });
    expect(await read(b, await convert(a, 'without'))).toMatchObject(succeeded);

    await servers.redis.start();
    running.release();
    expect(await read(b, running.id)).toMatchObject(succeeded);
    await eventually(async () => {
      expect(await read(b, await convert(a, 'with'))).toMatchObject(succeeded);
      return delivered();
    });
  });

  it('answer while Redis hangs', async () => {
    servers.redis.signal('SIGSTOP');
    try {
      expect(await a.data('{ cintoo { isSignedIn } }')).toEqual({ cintoo: { isSignedIn: true } });
      expect(await read(b, await convert(a, 'hung'))).toMatchObject(succeeded);
    } finally {
      servers.redis.signal('SIGCONT');
    }
  });

  it('say that PostgreSQL is away, and finish their jobs when it is back', async () => {
    const { id, release } = await stalled('OBJ');
    await servers.postgres.stop();
    release();

    const [{ errors }, ready] = await Promise.all([
      a.query('{ sources { health } }'),
      fetch(`${b.url}/readyz`),
    ]);
    expect(errors![0]).toMatchObject({
      message: expect.stringContaining('cannot reach its database'),
      extensions: { retryable: true },
    });
    expect(ready.status).toBe(503);

    await servers.postgres.start();
    expect(await read(b, id, 60)).toMatchObject(succeeded);
  });

  it('finish once the job of a worker that falls silent, and then comes back', async () => {
    const { id, release } = await stalled('THREE_MF');
    const silent = (await runnerOf(id))!;
    process.kill(silent.pid, 'SIGSTOP');
    try {
      // As after 30 s. On another machine, nothing but its leases would show that it has gone.
      await stores.sql(`update jobs set lease_until = 0 where id = '${id}';
        update locks set expires_at = 0 where holder like '%:${silent.pid}:%'`);
      release();
      expect(await read(b, id)).toMatchObject(succeeded);
    } finally {
      process.kill(silent.pid, 'SIGCONT');
    }

    // A worker that is told to stop first lets its work end.
    const { file } = await read(b, id);
    expect((await silent.stop()).code).toBe(0);
    workers = [...workers.filter((worker) => worker !== silent), await nodes.worker(config)];
    const { files } = await a.data('{ files(filter: { search: "3mf" }) { nodes { id } } }');
    expect(files.nodes).toEqual([file]);
    expect(await read(b, id)).toEqual({ ...succeeded, file });
  });

  it('finish the job of a worker that is killed', async () => {
    const { id, release } = await stalled('DAE');
    const victim = (await runnerOf(id))!;
    await victim.stop('SIGKILL');
    workers = workers.filter((worker) => worker !== victim);
    release();

    expect(await read(b, id)).toMatchObject(succeeded);
  });

  it('keep jobs while no worker runs, through an emptied Redis, for the next that starts', async () => {
    const { code, stderr } = await workers[0].stop();
    expect(code).toBe(0);
    expect(stderr.split('\n').filter((line) => /^[^{]/.test(line))).toEqual([]);
    const id = await convert(a, 'waiting');
    await servers.redisCommand('flushall');
    expect((await read(b, id, 3)).status).toBe('QUEUED');

    await nodes.worker(config);
    expect(await read(b, id)).toMatchObject(succeeded);
  });

  it('say that the bucket is away, and still list its files', async () => {
    const fileId = await a.upload('kept.obj', `o kept\n${TRIANGLE_OBJ}`);
    await servers.s3.stop();
    const message = 'The gateway cannot reach its file storage just now.';

    await expect(b.upload('late.txt', 'late')).rejects.toThrow(message);
    await expect(b.download(fileId)).rejects.toThrow(message);
    const input = { fileId, format: 'STL', waitSeconds: 50 };
    const { job } = await b.mutate('convertMesh', input, 'job { error { message retryable } }');
    expect(job.error).toEqual({ message, retryable: true });
    const { files } = await b.data('{ files(filter: { search: "kept" }) { nodes { id } } }');
    expect(files.nodes).toEqual([{ id: fileId }]);
  });
});
