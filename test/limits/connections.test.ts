import { once } from 'node:events';
import { request } from 'node:http';
import { connect } from 'node:net';
import WebSocket from 'ws';
import { type Client, eventually } from '../support/gateway.js';
import { subscribe } from '../support/streams.js';
import { useWorld } from '../support/world.js';
import { costOf, openSocket, repeat } from './requests.js';

const VIEWER = '{ viewer { id } }';

describe('a caller with no key', () => {
  const world = useWorld({ only: [], config: { limits: { strangersPerMinute: 3 } } });

  it('is told to wait after a few requests, while a key from the same address is served', async () => {
    const { gateway } = world;
    const responses = [];
    for (const key of [null, 'wrong', null, 'wrong'])
      responses.push(await gateway.as(key).post(VIEWER));

    expect(responses.map(({ status }) => status)).toEqual([401, 401, 401, 429]);
    expect(Number(responses[3].headers.get('retry-after'))).toBeGreaterThan(0);
    expect(await responses[3].text()).toMatch(/not known.*\(limits.strangersPerMinute\)/);
    const key = await gateway.withNewKey(['READ']);
    expect((await key.post(VIEWER)).status).toBe(200);
    expect(await subscribe(key, 'WebSocket', VIEWER).rest()).toMatchObject([{ data: {} }]);
  });

  it('loses its WebSocket before a large first message has ended', async () => {
    const { socket, closed } = await openSocket(world.gateway.as(null));
    socket.send('a'.repeat(100_000), { fin: false });
    expect(await closed).toEqual([1009, expect.stringContaining('before connection_ack')]);
  });

  it('opens no WebSocket on another route, and has no body parsed there', async () => {
    const { url } = world.gateway;
    await expect(once(new WebSocket(`${url}/healthz`), 'open')).rejects.toThrow('404');
    const headers = { 'content-type': 'application/json' };
    expect((await fetch(`${url}/none`, { method: 'POST', headers, body: '{' })).status).toBe(404);
  });

  it('loses its oldest WebSocket when there are too many, so that a key still gets one', async () => {
    const stranger = world.gateway.as(null);
    // One that the server has closed, and that does not answer, would be kept for half a minute.
    const sockets = [];
    while (sockets.length < 501) {
      sockets.push(await openSocket(stranger));
      sockets.at(-1)!.socket.pause();
    }
    expect(await subscribe(world.gateway, 'WebSocket', VIEWER).rest()).toMatchObject([
      { data: {} },
    ]);
    const { clients } = (world.gateway.gateway as any).server.websocketServer;
    expect(clients.size).toBeLessThanOrEqual(500);
    for (const { socket } of sockets) socket.terminate();
  });
});

describe('a key that does not read its answers', () => {
  const world = useWorld({
    only: ['survey'],
    buildings: [],
    seed({ cintoo }) {
      const project = cintoo.state.addProject({ name: 'Depot' });
      for (let n = 0; n < 250; n++) cintoo.state.addFile(project, { name: `Floor ${n}.obj` });
    },
  });
  /** About 6 MB. */
  const aliases = repeat(90, (n) => `${'a'.repeat(250)}${n}: name`);
  const LARGE = `{ files(first: 250) { nodes { ${aliases} } } }`;

  /** How many answers have been made and settled, once that has stopped changing. */
  async function madeFor(key: Client) {
    const { actual } = await costOf(await world.gateway.withNewKey(['READ']), LARGE);
    let [last, same] = [0, 0];
    await eventually(async () => {
      const spent = 2_000_000 - (await costOf(key, '{ __typename }')).remaining;
      const made = Math.round(spent / actual);
      [last, same] = [made, made === last ? same + 1 : 0];
      return made > 0 && same >= 10;
    });
    return last;
  }

  it('has only a few made on a WebSocket, and gets them all once it reads', async () => {
    const key = await world.gateway.withNewKey(['READ']);
    const { socket, messages, run } = await openSocket(key);
    socket.pause();
    for (let id = 0; id < 24; id++) run(id, LARGE);
    expect(await madeFor(key)).toBeLessThan(18);

    socket.resume();
    await eventually(() => messages.length === 48);
    const answers = messages.filter(({ type }) => type === 'next');
    expect(answers.map(({ payload }) => payload.data.files.nodes.length)).toEqual(
      Array(24).fill(250),
    );
    socket.terminate();
  });

  it.each(['application/json', 'text/event-stream'])(
    'has only a few made as %s, and has room again once it hangs up',
    async (accept) => {
      const key = await world.gateway.withNewKey(['READ']);
      const headers = {
        accept,
        'content-type': 'application/json',
        authorization: `Bearer ${key.key}`,
      };
      let begun = 0;
      const requests = Array.from({ length: 24 }, () =>
        request(`${key.url}/graphql`, { method: 'POST', headers }, () => begun++)
          .on('error', () => {})
          .end(JSON.stringify({ query: LARGE })),
      );
      await eventually(() => begun > 0);
      await madeFor(key);
      expect(begun).toBeLessThan(8);

      for (const each of requests) each.destroy();
      expect((await key.data(LARGE)).files.nodes).toHaveLength(250);
    },
  );
});

describe("a key's open requests", () => {
  const world = useWorld({ only: ['survey'], config: { limits: { openRequests: 40 } } });

  it('are bounded, sockets among them, and spare other keys', async () => {
    const key = await world.gateway.withNewKey(['READ']);
    const sockets = [];
    while (sockets.length < 40) sockets.push(await openSocket(key));

    const response = await key.post(VIEWER);
    expect([response.status, await response.text()]).toEqual([
      429,
      expect.stringContaining('(limits.openRequests)'),
    ]);
    expect((await (await openSocket(key)).closed)[0]).toBe(1013);
    expect((await world.gateway.post(VIEWER)).status).toBe(200);

    for (const { socket } of sockets) socket.terminate();
    await eventually(async () => (await key.post(VIEWER)).ok);
  });

  it('bound the jobs that it waits for, however few requests ask', async () => {
    const { gateway, sandbox } = world;
    sandbox.cintoo.switches.hold({ times: Infinity });
    const { job } = await gateway.mutate(
      'syncSource',
      { source: 'survey', waitSeconds: 0 },
      'job { id }',
    );
    const waits = repeat(50, (n) => `w${n}: job(id: "${job.id}", waitSeconds: 1) { id }`);
    const { errors } = await gateway.query(`{ ${waits} }`);
    expect(errors?.map(({ extensions }) => extensions.code)).toEqual(
      Array(10).fill('RATE_LIMITED'),
    );
  });

  it('end with a connection that sends too many ahead of their answers', async () => {
    const key = await world.gateway.withNewKey(['READ']);
    const { port } = new URL(key.url);
    const one = `GET /graphql?query={__typename} HTTP/1.1\r\nHost: localhost\r\nAuthorization: Bearer ${key.key}\r\n\r\n`;
    for (let round = 0; round < 3; round++) {
      const socket = connect(Number(port), '127.0.0.1').on('error', () => {});
      socket.resume().write(one.repeat(100));
      await new Promise((resolve) => socket.once('close', resolve));
    }
    expect((await key.post(VIEWER)).status).toBe(200);
  });

  it('do not include a subscription that its client has completed', async () => {
    const { socket, messages, run, send } = await openSocket(
      await world.gateway.withNewKey(['READ']),
    );
    for (let id = 0; id < 50; id++) {
      run(`s${id}`, 'subscription { changed { cursor } }');
      run(id, VIEWER);
      await eventually(() => messages.some((message) => message.id === String(id)));
      send({ type: 'complete', id: `s${id}` });
    }
    expect(messages.filter(({ type }) => type === 'error')).toEqual([]);
    socket.terminate();
  });

  it('may be large messages on a WebSocket, one after another', async () => {
    const { socket, messages, run } = await openSocket(world.gateway);
    const query =
      'mutation ($input: CreateFileInput!) { createFile(input: $input) { file { size } } }';
    for (const id of [1, 2, 3])
      run(id, query, { input: { name: 'a.bin', base64: 'A'.repeat(12_000_000) } });
    await eventually(() => messages.length === 6);
    expect(messages.flatMap(({ payload }) => payload?.data.createFile.file.size ?? [])).toEqual(
      Array(3).fill(9_000_000),
    );
    socket.terminate();
  });
});

describe('a key whose requests are all refused', () => {
  const world = useWorld({ only: [], config: { limits: { costPerMinute: 1000 } } });

  it('spends its minute on them', async () => {
    const key = await world.gateway.withNewKey(['READ']);
    const statuses = [];
    while (statuses.length < 11) statuses.push((await key.post('{ nothing }')).status);
    expect(statuses).toEqual([...Array(10).fill(400), 429]);
  });
});
