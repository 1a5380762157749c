import { execFileSync } from 'node:child_process';
import { once } from 'node:events';
import { type IncomingMessage, request } from 'node:http';
import { createInterface } from 'node:readline';
import { Readable } from 'node:stream';
import { pipeline } from 'node:stream/promises';
import { setTimeout as sleep } from 'node:timers/promises';
import WebSocket from 'ws';
import { eventually } from '../support/client.js';
import { scrape } from '../support/metrics.js';
import { storingVendors, useInstallation } from './installation.js';

describe('a full disk', () => {
  const gateway = useInstallation();

  /** A limit on the size of files fails the same writes, and unlike a mount it needs no privilege. */
  const allowFilesOf = (bytes: number | 'unlimited', pid = gateway.server.pid) =>
    execFileSync('prlimit', ['--pid', String(pid), `--fsize=${bytes}:`]);
  afterEach(() => allowFilesOf('unlimited'));
  const full = {
    message: expect.stringContaining('free some space'),
    extensions: { retryable: true },
  };

  it('fails writes with what to do, serves reads, and needs only the space back', async () => {
    const fileId = await gateway.upload('before.txt', 'acknowledged');
    const before = await gateway.contents();
    const createSite = 'mutation { createSite(input: { name: "Annex" }) { site { name } } }';

    allowFilesOf(0);
    expect((await gateway.query(createSite)).errors).toMatchObject([full]);
    expect(await gateway.contents()).toEqual(before);
    expect(String(await gateway.download(fileId))).toBe('acknowledged');
    expect((await fetch(`${gateway.url}/readyz`)).status).toBe(200);

    allowFilesOf('unlimited');
    await gateway.data(createSite);
    expect((await gateway.data('{ sites { totalCount } }')).sites.totalCount).toBe(1);
  });

  it('refuses an upload that does not fit, and takes it later at the same URL', async () => {
    const body = Buffer.alloc(2 ** 24 + 1, 'x');
    const input = { name: 'large.txt', size: body.length };
    const { file, uploadUrl } = await gateway.mutate(
      'createUpload',
      input,
      'file { id } uploadUrl',
    );

    allowFilesOf(2 ** 23);
    const refusal = await fetch(uploadUrl, { method: 'PUT', body });
    expect([refusal.status, JSON.parse(await refusal.text())]).toMatchObject([
      500,
      { errors: [full] },
    ]);

    allowFilesOf('unlimited');
    expect((await fetch(uploadUrl, { method: 'PUT', body })).status).toBe(204);
    expect((await gateway.download(file.id)).equals(body)).toBe(true);
  });

  it('fails a model that its mesh process cannot write, and makes it on a retry', async () => {
    const input = { name: 'globe', format: 'STL', meshes: [{ sphere: { segments: 512 } }] };

    allowFilesOf(2 ** 23);
    const { job } = await gateway.mutate('buildMesh', input, 'job { id }');
    expect((await gateway.endOf(job.id)).error).toMatchObject({
      message: full.message,
      retryable: true,
    });

    // The process that waits in its place has inherited the limit.
    for (const pid of gateway.childPids()) {
      try {
        allowFilesOf('unlimited', pid);
      } catch (error) {
        // The one that failed may have ended since it was listed.
        if (gateway.childPids().includes(pid)) throw error;
      }
    }
    allowFilesOf('unlimited');
    await gateway.mutate('retryJob', job);
    expect((await gateway.endOf(job.id)).file.size).toBeGreaterThan(2 ** 23);
  });

  it('in the middle of a copy loses no job, and makes no second copy', async () => {
    const fileId = await gateway.upload('report.pdf', '%PDF of a report');
    const held = gateway.sandbox.cintoo.storage.switches.hold({ method: 'PUT', when: 'after' });
    const job = await gateway.startCopy(fileId, 'survey', 'squeezed');
    await held.reached;

    allowFilesOf(0);
    held.release();
    await eventually(() => gateway.server.output.stderr.includes('could not record a job'));
    allowFilesOf('unlimited');

    expect(await gateway.endOf(job)).toMatchObject({ status: 'SUCCEEDED' });
    expect(await gateway.copiesOf('squeezed', 'survey')).toEqual(['%PDF of a report']);
  });

  it('in the middle of a token refresh keeps the new token until it can be stored', async () => {
    const { switches } = gateway.sandbox.cintoo;
    switches.expireTokens();
    const held = switches.hold({ path: '/oauth/token', when: 'after' });
    const answer = gateway.query('{ cintoo { accounts { __typename } } }');
    await held.reached;

    allowFilesOf(0);
    held.release();
    expect((await answer).errors).toMatchObject([full]);
    allowFilesOf('unlimited');
    expect((await gateway.sync('survey')).status).toBe('SUCCEEDED');

    await gateway.kill();
    switches.expireTokens();
    await gateway.start();
    expect((await gateway.sync('survey')).status).toBe('SUCCEEDED');
  });
});

describe('a subscriber that does not read', () => {
  const gateway = useInstallation({ size: 1500, limits: { aliases: 400 } });
  /** About 100 kB for each change, so that holding them all would take some 300 MB. */
  const padding = Array.from({ length: 400 }, (_, i) => `${'x'.repeat(250)}${i}: __typename`);
  const query = `subscription ($after: String) { changed(after: $after) { node { nodeId ${padding.join(' ')} } } }`;
  const idIn = (message: string) => /"nodeId":"([^"]+)"/.exec(message)?.[1];

  /** Each subscribes without reading, and gives the function that begins to. */
  const stalled = {
    async SSE(payload: object, seen: string[]) {
      const headers = {
        authorization: `Bearer ${gateway.key}`,
        accept: 'text/event-stream',
        'content-type': 'application/json',
      };
      const call = request(`${gateway.url}/graphql`, { method: 'POST', headers });
      const [input] = (await once(call.end(JSON.stringify(payload)), 'response')) as [
        IncomingMessage,
      ];
      const read = () =>
        createInterface({ input })
          .on('error', () => {})
          .on('line', (line) => seen.push(...[idIn(line) ?? []].flat()));
      return { read, close: () => call.destroy() };
    },
    async WebSocket(payload: object, seen: string[]) {
      const socket = new WebSocket(`${gateway.url}/graphql`, 'graphql-transport-ws');
      await once(socket, 'open');
      socket.send(
        JSON.stringify({
          type: 'connection_init',
          payload: { authorization: `Bearer ${gateway.key}` },
        }),
      );
      await once(socket, 'message');
      socket.pause();
      socket.send(JSON.stringify({ type: 'subscribe', id: '1', payload }));
      socket.on('message', (message) => seen.push(idIn(String(message))!));
      // The server hangs up on a client that leaves its pings unanswered.
      const alive = setInterval(() => socket.pong(), 1000);
      socket.once('close', () => clearInterval(alive));
      return { read: () => socket.resume(), close: () => socket.terminate() };
    },
  };

  it.each(['SSE', 'WebSocket'] as const)(
    'over %s holds little memory, and misses nothing',
    async (transport) => {
      const page =
        'query ($first: Int, $after: String) { changes(first: $first, after: $after) { nodes { nodeId } pageInfo { endCursor hasNextPage } } }';
      const start = (await gateway.data(page, { first: 0 })).changes.pageInfo.endCursor;
      const all: string[] = [];
      for (let pageInfo = { endCursor: start, hasNextPage: true }; pageInfo.hasNextPage;) {
        const { changes } = await gateway.data(page, { first: 250, after: pageInfo.endCursor });
        all.push(...changes.nodes.map(({ nodeId }: any) => nodeId));
        ({ pageInfo } = changes);
      }
      const made = async () => (await scrape(gateway)).sitegraph_subscription_events_total;
      const [madeBefore, peakBefore] = [await made(), gateway.peakMemory()];

      const seen: string[] = [];
      const subscriber = await stalled[transport]({ query, variables: { after: start } }, seen);
      const madeInAll = await eventually(async () => {
        const earlier = await made();
        await sleep(500);
        return earlier > madeBefore && earlier === (await made()) && earlier - madeBefore;
      });

      expect(all.length).toBeGreaterThan(3000);
      // What the kernel's buffers at the two ends have room for.
      expect(madeInAll).toBeLessThan(500);
      expect(gateway.peakMemory() - peakBefore).toBeLessThan(100);
      subscriber.read();
      await eventually(() => seen.length >= all.length);
      subscriber.close();
      expect(seen).toEqual(all);
    },
  );
});

describe('a file of 512 MiB', () => {
  const gateway = useInstallation();
  const MIB = 512;
  const size = MIB * 2 ** 20;
  let fileId: string;
  let peakBefore: number;
  beforeAll(() => void (peakBefore = gateway.peakMemory()));
  const expectFlatMemory = () => expect(gateway.peakMemory() - peakBefore).toBeLessThan(MIB / 3);

  it('is uploaded in a fraction of its size in memory', async () => {
    const input = { name: 'large.pdf', size };
    const { file, uploadUrl } = await gateway.mutate(
      'createUpload',
      input,
      'file { id } uploadUrl',
    );
    const put = request(uploadUrl, { method: 'PUT', headers: { 'content-length': size } });
    const bytes = Readable.from(Array(MIB).fill(Buffer.alloc(2 ** 20, 'x')));
    const [[response]] = await Promise.all([once(put, 'response'), pipeline(bytes, put)]);

    expect(response.resume().statusCode).toBe(204);
    expectFlatMemory();
    fileId = file.id;
  });

  it.each(storingVendors)('is copied on to $vendor likewise', async ({ source }) => {
    const job = await gateway.endOf(await gateway.startCopy(fileId, source, 'large'));

    expect(job).toMatchObject({ status: 'SUCCEEDED', file: { size } });
    expectFlatMemory();
    fileId = job.file.id;
  });
});
