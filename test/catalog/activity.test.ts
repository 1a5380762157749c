import { jest } from '@jest/globals';
import { ActivityStore } from '../../platform/history/activity-store.js';
import { applyRetention, useCalendar } from '../history/calendar.js';
import { linesOf } from '../retention/housekeeping.js';
import { type Client, eventually, startGateway, TestGateway } from '../support/gateway.js';
import { fetchMetrics } from '../support/metrics.js';
import { subscribe, transports } from '../support/streams.js';
import { TRIANGLE_OBJ } from '../support/triangle.js';

const ACTIVITY = `query ($period: Period! = DAY, $from: DateTime, $to: DateTime) {
  activity(period: $period, from: $from, to: $to) {
    at callerId callerName requestCount cost jobCount failedJobCount downloadedBytes } }`;
const VIEWER = '{ viewer { id } }';

const setClock = useCalendar();
let gateway: TestGateway;

const newKey = (scopes = ['READ', 'CONVERT']) => gateway.withNewKey(scopes);

async function activityOf({ id }: { id: string }, variables = {}): Promise<any[]> {
  const { activity } = await gateway.data(ACTIVITY, variables);
  return activity.filter(({ callerId }: any) => callerId === id);
}

async function lastUseOf({ id }: { id: string }) {
  const { apiKeys } = await gateway.data('{ apiKeys(first: 250) { nodes { id lastUsedAt } } }');
  return apiKeys.nodes.find((key: any) => key.id === id).lastUsedAt;
}

async function inspect(client: Client, name: string, content: string) {
  const input = { fileId: await client.upload(name, content), waitSeconds: 60 };
  return (
    await client.mutate('inspectMesh', input, 'job { id status queuedAt startedAt finishedAt }')
  ).job;
}

describe("callers' history", () => {
  beforeAll(async () => void (gateway = await startGateway()));
  beforeEach(() => setClock('2031-01-31T12:10:00Z'));
  afterEach(() => void jest.restoreAllMocks());
  afterAll(() => gateway.close());

  describe('activity', () => {
    it('counts requests on every transport, and adds up the costs that they were told', async () => {
      const key = await newKey();
      const query = '{ meshFormats { format } }';
      const answers: any[] = [await (await key.post(query)).json()];
      for (const transport of transports)
        answers.push(...(await subscribe(key, transport, query).rest()));
      expect((await key.post('{ noSuchField }')).status).toBe(400);

      expect(await activityOf(key)).toEqual([
        {
          at: '2031-01-31T00:00:00.000Z',
          callerId: key.id,
          callerName: 'Test key',
          requestCount: 4,
          cost: answers.reduce((sum, { extensions }) => sum + extensions.cost.actual, 0),
          jobCount: 0,
          failedJobCount: 0,
          downloadedBytes: 0,
        },
      ]);
    });

    it.each(transports)(
      'counts a subscription by %s once, with the cost of its events',
      async (transport) => {
        const { id } = await inspect(gateway, 'triangle.obj', TRIANGLE_OBJ);
        const key = await newKey();
        await subscribe(key, transport, `subscription { jobUpdated(id: "${id}") { id } }`).rest();
        expect(await activityOf(key)).toMatchObject([{ requestCount: 1, cost: 3 }]);
      },
    );

    it("counts jobs and failures, and an admin's retry, for the job's owner", async () => {
      const key = await newKey();
      await inspect(key, 'triangle.obj', TRIANGLE_OBJ);
      const { id } = await inspect(key, 'broken.glb', 'This is no model.');
      await gateway.mutate('retryJob', { id, waitSeconds: 60 });
      // A job's end can be read a moment before its runner counts it.
      await gateway.restart();
      expect(await activityOf(key)).toMatchObject([{ jobCount: 3, failedJobCount: 2 }]);
    });

    it('counts the bytes that signed URLs send, for the key that was given them', async () => {
      const key = await newKey();
      const id = await gateway.upload('triangle.obj', TRIANGLE_OBJ);
      const { file } = await key.data(`{ file(id: "${id}") { downloadUrl viewUrl thumbnailUrl } }`);
      const sizeOf = async (url: string, headers = {}, method = 'GET') => {
        const init = { method, headers: { 'accept-encoding': 'identity', ...headers } };
        const response = await fetch(url, init);
        expect(response.status).toBeLessThan(400);
        return (await response.arrayBuffer()).byteLength;
      };
      const sizes = [
        await sizeOf(file.downloadUrl, { range: 'bytes=0-4' }),
        await sizeOf(file.downloadUrl, {}, 'HEAD'),
      ];
      for (const url of Object.values<string>(file)) sizes.push(await sizeOf(url));

      expect(sizes.slice(0, 3)).toEqual([5, 0, TRIANGLE_OBJ.length]);
      const downloadedBytes = sizes.reduce((sum, size) => sum + size);
      expect(await activityOf(key)).toMatchObject([{ requestCount: 1, downloadedBytes }]);
    });

    it('shows anyone but an admin only itself, whatever its scopes', async () => {
      for (const scopes of [['READ', 'WRITE', 'VENDOR_READ'], ['WEBHOOKS']]) {
        const key = await newKey(scopes);
        expect((await key.data(ACTIVITY)).activity).toMatchObject([{ callerId: key.id }]);
      }
    });

    it('saves many requests in one write, and what is left at shutdown, where a backup finds it', async () => {
      const key = await newKey();
      await gateway.restart();
      const add = jest.spyOn(ActivityStore.prototype, 'add');
      const began = performance.now();
      for (let i = 0; i < 30; i++) await key.data(VIEWER);
      expect(add.mock.calls.length).toBeLessThanOrEqual((performance.now() - began + 100) / 10_000);

      await gateway.gateway.close(0);
      await gateway.stores.backUpAndRestore();
      await gateway.restart();
      expect(await activityOf(key)).toMatchObject([{ requestCount: 30 }]);
    });

    it.each(['before', 'after'])(
      'loses and doubles nothing when a write fails %s its commit',
      async (when) => {
        const key = await newKey();
        const { add } = ActivityStore.prototype;
        const failing = jest.spyOn(ActivityStore.prototype, 'add');
        failing.mockImplementation(async function (this: ActivityStore, ...args) {
          if (when === 'after') await add.apply(this, args);
          throw new Error('The connection was lost.');
        });
        for (let i = 0; i < 3; i++) {
          await key.data(VIEWER);
          await activityOf(key);
        }
        failing.mockRestore();

        expect(linesOf(gateway, /could not save callers' activity/)).not.toEqual([]);
        expect(await activityOf(key)).toMatchObject([{ requestCount: 3, cost: 6 }]);
      },
    );

    it("adds up two gateways' counts, and keeps the later use whichever is saved last", async () => {
      const key = await newKey();
      const other = new TestGateway({ dataDir: gateway.dataDir, isWorker: false });
      other.stores = gateway.stores;
      await other.start();
      await other.as(key.key).data(VIEWER);
      setClock('2031-01-31T15:10:00Z');
      await key.data(VIEWER);
      await activityOf(key);
      await other.close();

      expect(await activityOf(key)).toMatchObject([{ requestCount: 2 }]);
      expect(await lastUseOf(key)).toMatch(/^2031-01-31T15/);
    });

    it('sums days into weeks and months, and expires them', async () => {
      const key = await newKey();
      for (const day of ['01-31', '02-01', '02-02', '02-02', '02-03']) {
        setClock(`2031-${day}T12:10:00Z`);
        await key.data(VIEWER);
      }
      const counts = async (variables: object) =>
        (await activityOf(key, variables)).map(
          ({ at, requestCount }) => `${at.slice(5, 10)} ${requestCount}`,
        );

      expect(await counts({ period: 'WEEK' })).toEqual(['01-27 4', '02-03 1']);
      expect(await counts({ period: 'MONTH' })).toEqual(['01-01 1', '02-01 4']);
      const range = { from: '2031-02-01T18:00:00Z', to: '2031-02-03T00:00:00Z' };
      expect(await counts(range)).toEqual(['02-01 1', '02-02 2']);
      expect(await counts({ ...range, period: 'MONTH' })).toEqual(['02-01 4']);

      await applyRetention(gateway, { activity: '2d' }, setClock);
      expect(await counts({})).toEqual(['02-02 2', '02-03 1']);
      await gateway.restart({ config: {} });
    });
  });

  describe("a key's last use", () => {
    it('follows its requests, its signed URLs and its scrapes, but not its refusals', async () => {
      const key = await newKey(['ADMIN']);
      expect(await lastUseOf(key)).toBeNull();
      const id = await key.upload('notes.txt', 'Notes');
      const { file } = await key.data(`{ file(id: "${id}") { downloadUrl } }`);
      expect(await lastUseOf(key)).toMatch(/^2031-01-31T12/);

      setClock('2031-01-31T13:10:00Z');
      await (await fetch(file.downloadUrl)).text();
      expect(await lastUseOf(key)).toMatch(/^2031-01-31T13/);

      setClock('2031-01-31T14:10:00Z');
      await (await fetchMetrics(key)).text();
      const { apiKey } = await gateway.mutate(
        'revokeApiKey',
        { id: key.id },
        'apiKey { lastUsedAt }',
      );
      expect(apiKey.lastUsedAt).toMatch(/^2031-01-31T14/);

      setClock('2031-01-31T15:10:00Z');
      expect((await key.post(VIEWER)).status).toBe(401);
      expect(await lastUseOf(key)).toBe(apiKey.lastUsedAt);
    });
  });

  describe('jobs', () => {
    const JOBS = `query ($filter: JobFilter, $first: Int, $after: String) {
    jobs(filter: $filter, first: $first, after: $after) {
      totalCount nodes { id callerName } pageInfo { endCursor } } }`;

    it('are filtered by operation, caller and time, within what the caller sees', async () => {
      const [ours, theirs] = [await newKey(['CONVERT']), await newKey()];
      const first = await inspect(ours, 'a.obj', TRIANGLE_OBJ);
      const input = {
        fileId: await ours.upload('b.obj', TRIANGLE_OBJ),
        format: 'STL',
        waitSeconds: 60,
      };
      const { job: second } = await ours.mutate('convertMesh', input, 'job { id queuedAt }');
      const third = await inspect(theirs, 'c.obj', TRIANGLE_OBJ);
      const callerIds = [ours.id, theirs.id];
      const found = async (filter: object, client: Client = gateway) => {
        const { jobs } = await client.data(JOBS, { filter: { callerIds, ...filter } });
        expect(jobs.totalCount).toBe(jobs.nodes.length);
        return jobs.nodes.map(({ id }: any) => id);
      };

      expect(await found({ operations: null })).toEqual([third.id, second.id, first.id]);
      expect(await found({ operations: ['inspectMesh', 'nul\0'] })).toEqual([third.id, first.id]);
      expect(await found({ operations: [] })).toEqual([]);
      expect(await found({ callerIds: [theirs.id] })).toEqual([third.id]);
      expect(await found({ queuedAfter: first.queuedAt, queuedBefore: third.queuedAt })).toEqual([
        second.id,
      ]);
      expect(await found({}, ours)).toEqual([second.id, first.id]);

      const { jobs } = await theirs.data(JOBS, { filter: { callerIds }, first: 2 });
      expect(jobs.nodes.map(({ callerName }: any) => callerName)).toEqual(['Test key', null]);
      const after = jobs.pageInfo.endCursor;
      const rest = await gateway.data(JOBS, { filter: { operations: null, callerIds }, after });
      expect(rest.jobs.nodes).toEqual([{ id: first.id, callerName: 'Test key' }]);
      for (const variables of [{ after }, { filter: { operations: Array(1001).fill('x') } }]) {
        const { errors } = await gateway.query(JOBS, variables);
        expect(errors).toMatchObject([{ extensions: { code: 'BAD_USER_INPUT' } }]);
      }
    });

    it('tell when their latest attempt began', async () => {
      const job = await inspect(gateway, 'broken.glb', 'This is no model.');
      expect([job.finishedAt, job.startedAt, job.queuedAt].sort()).toEqual([
        job.queuedAt,
        job.startedAt,
        job.finishedAt,
      ]);

      await gateway.restart({ isWorker: false });
      const retried = await gateway.mutate(
        'retryJob',
        { id: job.id, waitSeconds: 0 },
        'job { status startedAt }',
      );
      expect(retried.job).toEqual({ status: 'QUEUED', startedAt: null });

      setClock('2031-01-31T16:10:00Z');
      await gateway.restart({ isWorker: true });
      const query = `{ job(id: "${job.id}") { startedAt } }`;
      const startedAt = await eventually(async () => (await gateway.data(query)).job.startedAt);
      expect(startedAt).toMatch(/^2031-01-31T16/);
    });
  });

  it('is refused past 50,000 rows, and can then be asked for in parts', async () => {
    setClock('2031-03-01T12:10:00Z');
    for (let n = 0; n < 50_000; n++)
      gateway.gateway.platform.activity.count({ id: `user-${n}`, name: null }, 'requests');

    expect((await gateway.query(ACTIVITY)).errors).toMatchObject([
      {
        message: expect.stringContaining('more than 50000 rows'),
        extensions: { code: 'QUERY_TOO_COSTLY' },
      },
    ]);
    expect((await gateway.query(ACTIVITY, { to: '2031-03-01T00:00:00Z' })).errors).toBeUndefined();
  });
});
