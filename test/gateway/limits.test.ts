import { createHash } from 'node:crypto';
import { once } from 'node:events';
import { request } from 'node:http';
import { getIntrospectionQuery } from 'graphql';
import { auditServer } from 'graphql-http';
import WebSocket from 'ws';
import { eventually, startGateway, type TestGateway } from '../support/gateway.js';
import { subscribe, transports } from '../support/streams.js';
import { useWorld } from '../support/world.js';

const sha256 = (text: string) => createHash('sha256').update(text).digest('hex');
const repeat = (count: number, each: (n: number) => string) =>
  Array.from({ length: count }, (_, n) => each(n)).join(' ');

describe('the default limits', () => {
  const world = useWorld({ only: ['tours'] });

  const doubling = repeat(40, (n) => `fragment F${n} on Query { ...F${n + 1} ...F${n + 1} }`);
  it.each([
    ['tokens', `{ nodes(ids: [${'1 '.repeat(20_000)}]) { id } }`],
    ['depth', `{ file(id: 1) ${'{ derivedFrom '.repeat(20)}{ id }${'}'.repeat(20)} }`],
    ['depth', `${'{a'.repeat(9000)}`],
    ['aliases', `{ ${repeat(101, (n) => `a${n}: __typename`)} }`],
    ['fields', `{ viewer { ${'id '.repeat(5000)} } }`],
    ['fields', `{ ...F0 } ${doubling} fragment F40 on Query { __typename }`],
    [
      'cost',
      '{ projects(first: 250) { nodes { assets(first: 250) { nodes { projects { nodes { id } } } } } } }',
    ],
    // A team's own subgraph need not refuse such a page, as ours do.
    ['cost', '{ projects(first: 10000000) { nodes { id } } }'],
  ])('refuse too much by naming limits.%s, on every transport (%#)', async (limit, query) => {
    const refusal = {
      errors: [
        {
          message: expect.stringContaining(`(limits.${limit})`),
          extensions: { code: 'QUERY_TOO_COSTLY' },
        },
      ],
    };
    expect(await world.gateway.query(query)).toMatchObject(refusal);
    expect(await subscribe(world.gateway, 'WebSocket', query).rest()).toMatchObject([refusal]);
  });

  it('refuse a field that is repeated past what can be validated, and a search that is too long', async () => {
    const query = `{ ${'viewer { id } '.repeat(700)} }`;
    const repeated = await world.gateway.query(query);
    const [streamed] = await subscribe(world.gateway, 'WebSocket', query).rest();
    const long = await world.gateway.query(
      `{ sites(search: "${repeat(2000, String)}") { totalCount } }`,
    );

    expect([...repeated.errors!, ...long.errors!]).toMatchObject([
      { message: expect.stringContaining('repeats'), extensions: { code: 'QUERY_TOO_COSTLY' } },
      { message: expect.stringContaining('at most 500'), extensions: { code: 'BAD_USER_INPUT' } },
    ]);
    expect(streamed.errors![0].message).toBe(repeated.errors![0].message);
  });

  it('refuse a variable that nests too deep, and a body that is too large', async () => {
    const deep = JSON.parse(`${'['.repeat(101)}${']'.repeat(101)}`);
    const { errors } = await world.gateway.query(
      'query ($ids: [ID!]!) { nodes(ids: $ids) { id } }',
      { ids: deep },
    );
    expect(errors![0].message).toContain('(limits.variableDepth)');

    const small = await startGateway({ config: { limits: { bodySize: 1000 } } });
    const response = await small.post(`{ viewer { id } } # ${'x'.repeat(1000)}`);
    expect([response.status, await response.text()]).toEqual([
      413,
      expect.stringContaining('(limits.bodySize)'),
    ]);
    await small.close();
  });

  it('let the fullest introspection query through', async () => {
    const all = {
      specifiedByUrl: true,
      directiveIsRepeatable: true,
      schemaDescription: true,
      inputValueDeprecation: true,
    };
    expect((await world.gateway.data(getIntrospectionQuery(all))).__schema.queryType.name).toBe(
      'Query',
    );
  });

  it('count page sizes and vendor calls in the cost, and charge for what was returned', async () => {
    const costOf = async (selection: string, n: number) => {
      const query = `query ($n: Int) { scenes(first: $n) { nodes { ${selection} } } }`;
      return JSON.parse(await (await world.gateway.post(query, { n })).text()).extensions.cost;
    };
    const { scenes } = await world.gateway.data('{ scenes { totalCount } }');

    expect(await costOf('name', 100)).toMatchObject({
      requested: 102,
      actual: 2 + scenes.totalCount,
    });
    expect(await costOf('shapespark { name }', 2)).toMatchObject({ requested: 16, actual: 16 });
  });
});

describe("a key's own limits", () => {
  const limits = { costPerMinute: 1000, subscriptions: 1, queuedJobs: 1, storedBytes: 10 };
  const world = useWorld({ only: ['survey'], config: { limits } });

  it('end with 429 and Retry-After when its minute is spent, and spare other keys', async () => {
    const key = await world.gateway.withNewKey(['READ']);
    let response: Response;
    let answered = -1;
    do {
      response = await key.post('{ scenes(first: 40) { nodes { id project { id } } } }');
      answered++;
    } while (response.ok && (await response.text()));

    expect(response.status).toBe(429);
    expect(answered).toBeGreaterThanOrEqual(12);
    expect(Number(response.headers.get('retry-after'))).toBeGreaterThan(0);
    expect(await response.json()).toMatchObject({
      errors: [
        {
          message: expect.stringContaining('limits.costPerMinute'),
          extensions: { code: 'RATE_LIMITED', retryable: true },
        },
      ],
    });
    expect((await world.gateway.post('{ viewer { id } }')).status).toBe(200);
  });

  it('bound its open subscriptions, and free a place when one closes', async () => {
    const { gateway } = world;
    const key = await gateway.withNewKey(['READ']);
    const { changes } = await key.data('{ changes(first: 0) { pageInfo { endCursor } } }');
    const open = async () => {
      const stream = subscribe(
        key,
        'WebSocket',
        `subscription { changed(after: "${changes.pageInfo.endCursor}") { cursor } }`,
      );
      return { stream, first: await stream.next() };
    };
    const [one, two] = [await open(), await open()];
    expect(two.first.errors![0].message).toContain('(limits.subscriptions)');

    await Promise.all([one.stream.close(), two.stream.close()]);
    await eventually(async () => {
      const { stream, first } = await open();
      await stream.close();
      return first.data;
    });
  });

  it('bound its waiting jobs, new or retried', async () => {
    const { gateway, sandbox } = world;
    const held = sandbox.cintoo.switches.hold({ times: Infinity });
    const start = () =>
      gateway.mutate('syncSource', { source: 'survey', waitSeconds: 0 }, 'job { id }');
    const { job } = await start();
    await gateway.mutate('cancelJob', job);
    expect((await start()).userErrors).toEqual([]);

    for (const { userErrors } of [await start(), await gateway.mutate('retryJob', job)]) {
      expect(userErrors).toMatchObject([
        { code: 'TOO_MANY_JOBS', message: expect.stringContaining('limits.queuedJobs') },
      ]);
    }
    held.release();
  });

  it('bound its stored bytes, counting uploads that have only been announced', async () => {
    const key = await world.gateway.withNewKey(['CONVERT']);
    const announce = () => key.mutate('createUpload', { name: 'a.bin', size: 6 }, 'file { id }');
    const both = await Promise.all([announce(), announce()]);
    expect(both.map(({ userErrors }) => userErrors[0]?.code).sort()).toEqual([
      'STORAGE_FULL',
      undefined,
    ]);

    await key.mutate('deleteFile', { id: both.find(({ file }) => file).file.id });
    expect((await announce()).userErrors).toEqual([]);
  });
});

describe('the endpoint', () => {
  let gateway: TestGateway;
  beforeAll(
    async () =>
      void (gateway = await startGateway({
        config: { cors: { origins: ['https://app.example/'] } },
      })),
  );
  afterAll(() => gateway.close());

  const send = (body: object, key = gateway.key) =>
    fetch(`${gateway.url}/graphql`, {
      method: 'POST',
      headers: { 'content-type': 'application/json', authorization: `Bearer ${key}` },
      body: JSON.stringify(body),
    }).then((response) => response.json() as Promise<any>);
  const persisted = (query: string) => ({
    persistedQuery: { version: 1, sha256Hash: sha256(query) },
  });

  it("passes every MUST of graphql-http's audit, and leaves only the SHOULDs that the docs name", async () => {
    const fetchFn = (url: string, init: RequestInit = {}) =>
      fetch(url, { ...init, headers: { ...init.headers, authorization: `Bearer ${gateway.key}` } });
    const results = await auditServer({ url: `${gateway.url}/graphql`, fetchFn });
    const missed = results.filter(({ status, name }) => status !== 'ok' && !name.startsWith('MAY'));

    expect(results.filter(({ name }) => name.startsWith('MUST')).length).toBeGreaterThan(10);
    expect(
      missed
        .map(({ name }) => name)
        .filter(
          (name) => !/^SHOULD use .*200 .* failure when accepting application\/json$/.test(name),
        ),
    ).toEqual([]);
  });

  it.each([[[{ query: '{ viewer { id } }' }]], [{ query: 1 }], [{}]])(
    'refuses the body %j with a code of its own and a request id',
    async (body) => {
      expect((await send(body)).errors[0].extensions).toEqual({
        code: 'BAD_USER_INPUT',
        retryable: false,
        requestId: expect.any(String),
      });
    },
  );

  it('learns a persisted query, and then runs it by its hash alone', async () => {
    const query = '{ viewer { name } }';
    const extensions = persisted(query);
    expect((await send({ extensions })).errors[0].message).toBe('PersistedQueryNotFound');
    await send({ query, extensions });
    expect((await send({ extensions })).data).toEqual({ viewer: { name: 'Admin key' } });
  });

  it('holds a key to its allow-list, however an operation is sent', async () => {
    const [listed, other] = ['{ sources { name } }', '{ viewer { id } }'];
    const input = {
      name: 'Kiosk',
      scopes: ['READ'],
      allSites: true,
      operationHashes: [sha256(listed)],
    };
    const { secret } = await gateway.mutate('createApiKey', input, 'secret');
    await send({ query: other, extensions: persisted(other) });

    expect(await gateway.as(secret).data(listed)).toEqual({ sources: [] });
    const answers = [
      await gateway.as(secret).query(other),
      await send({ extensions: persisted(other) }, secret),
    ];
    for (const transport of transports)
      answers.push(...(await subscribe(gateway.as(secret), transport, other).rest()));
    expect(answers.map(({ errors }) => errors[0].extensions.code)).toEqual(
      Array(4).fill('FORBIDDEN'),
    );
  });

  it('lets only the listed origins read it', async () => {
    const allowedFor = async (origin: string) => {
      const headers = {
        origin,
        'access-control-request-method': 'POST',
        'access-control-request-headers': 'authorization',
      };
      return (await fetch(`${gateway.url}/graphql`, { method: 'OPTIONS', headers })).headers.get(
        'access-control-allow-origin',
      );
    };
    expect(await allowedFor('https://app.example')).toBe('https://app.example');
    expect(await allowedFor('https://other.example')).toBeNull();
  });

  it('keeps an audit log of mutations, with no secret or content in it', async () => {
    const reader = await gateway.withNewKey(['READ']);
    const { file } = await gateway.mutate(
      'createFile',
      { name: 'a.txt', base64: 'c2VjcmV0' },
      'file { id }',
    );
    await gateway.mutate('deleteSite', { id: 'sit_unknown' });
    await reader.query(`mutation { deleteFile(input: { id: "${file.id}" }) { deletedId } }`);

    const { auditLog, mine } = await gateway.data(`{
      auditLog(first: 4) { nodes { callerId operation subject resultIds outcome code } }
      mine: auditLog(callerId: "${reader.id}") { totalCount } }`);

    expect(auditLog.nodes).toEqual([
      {
        callerId: reader.id,
        operation: 'deleteFile',
        subject: { id: file.id },
        resultIds: [],
        outcome: 'REFUSED',
        code: 'FORBIDDEN',
      },
      {
        callerId: 'admin',
        operation: 'deleteSite',
        subject: { id: 'sit_unknown' },
        resultIds: [],
        outcome: 'REFUSED',
        code: 'NOT_FOUND',
      },
      {
        callerId: 'admin',
        operation: 'createFile',
        subject: { name: 'a.txt' },
        resultIds: [file.id],
        outcome: 'SUCCEEDED',
        code: null,
      },
      expect.objectContaining({ operation: 'createApiKey', resultIds: [reader.id] }),
    ]);
    expect(mine.totalCount).toBe(1);
  });

  it.each(transports)(
    'ends an idle subscription over %s when its key is revoked',
    async (transport) => {
      const key = await gateway.withNewKey(['READ']);
      const { changes } = await key.data('{ changes(last: 0) { pageInfo { endCursor } } }');
      await gateway.upload('news.txt', 'news');
      const stream = subscribe(
        key,
        transport,
        `subscription { changed(after: "${changes.pageInfo.endCursor}") { cursor } }`,
      );
      await stream.next();

      await gateway.mutate('revokeApiKey', { id: key.id });

      expect(await stream.rest()).toMatchObject([
        { errors: [{ extensions: { code: 'UNAUTHENTICATED' } }] },
      ]);
    },
  );

  describe('with no keys, as in the demo', () => {
    beforeAll(() => gateway.restart({ keyless: true }));
    const statusFor = (headers: object) =>
      new Promise((resolve, reject) => {
        const options = {
          method: 'POST',
          headers: { 'content-type': 'application/json', ...headers },
        };
        request(`${gateway.url}/graphql`, options, (response) =>
          resolve(response.resume().statusCode),
        )
          .on('error', reject)
          .end('{"query":"{ viewer { id } }"}');
      });

    it.each([
      [{}, 200],
      [{ origin: 'http://localhost:5173' }, 200],
      [{ host: 'rebound.example' }, 403],
      [{ origin: 'https://other.example' }, 403],
      [{ origin: 'http://localhost.other.example' }, 403],
      [{ origin: 'null' }, 403],
      [{ 'content-type': 'text/plain' }, 400],
    ])('answers %j with %d', async (headers, status) => {
      expect(await statusFor(headers)).toBe(status);
    });

    it("refuses another site's WebSocket", async () => {
      const socket = new WebSocket(`${gateway.url}/graphql`, 'graphql-transport-ws', {
        origin: 'https://other.example',
      });
      await expect(once(socket, 'open')).rejects.toThrow('403');
    });
  });
});
