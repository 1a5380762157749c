import { createServer } from 'node:http';
import { CompactSign, exportJWK, generateKeyPair } from 'jose';
import { randomId } from '../../platform/values/ids.js';
import { listenOnLoopback } from '../support/free-port.js';
import { startGateway, type TestGateway } from '../support/gateway.js';
import { subscribe, transports } from '../support/streams.js';

let pair: Awaited<ReturnType<typeof generateKeyPair>>;
let gateway: TestGateway;
const provider = createServer(async (_, response) =>
  response.end(JSON.stringify({ keys: [await exportJWK(pair.publicKey)] })),
);

beforeAll(async () => {
  pair = await generateKeyPair('ES256');
  const jwksUrl = `${(await listenOnLoopback(provider)).url}/jwks`;
  gateway = await startGateway({ config: { jwt: { jwksUrl, issuer: 'id', audience: 'graph' } } });
});
afterAll(async () => {
  await gateway.close();
  provider.close();
});

/** The claims come as text, since JSON.stringify cannot write 1e999. Of two of a name, the last counts. */
function tokenWith(claims: string) {
  const usual = `"iss": "id", "aud": "graph", "sub": "user", "exp": ${Date.now() / 1000 + 600},
    "scope": "sitegraph:read sitegraph:convert"`;
  const token = new CompactSign(new TextEncoder().encode(`{ ${usual}, ${claims} }`));
  return token.setProtectedHeader({ alg: 'ES256' }).sign(pair.privateKey);
}
const bearing = async (claims: string) => gateway.as(await tokenWith(claims));

describe('a token', () => {
  it.each([
    ...['""', '" "', 'null', '0', '7', 'true', '[]', '["user"]', '{}'].map((it) => ['sub', it]),
    ...['1e13', '2e12', '1e999', '-1e13', '-1e999', '0', 'null', '"9999999999"'].map((it) => [
      'exp',
      it,
    ]),
    ...['1e13', '1e999', 'null', '"0"'].map((it) => ['nbf', it]),
    ...['null', '"now"'].map((it) => ['iat', it]),
    ...['null', '{}', '[["graph"]]'].map((it) => ['aud', it]),
    ['iss', '["id"]'],
  ])('whose %s is %s is refused, with the name of the claim', async (claim, value) => {
    const response = await (await bearing(`"${claim}": ${value}`)).post('{ viewer { id } }');
    expect([response.status, await response.json()]).toMatchObject([
      401,
      { errors: [{ message: expect.stringContaining(`"${claim}"`) }] },
    ]);
  });

  it.each([
    ['"exp": 253402300799', { expiresAt: '9999-12-31T23:59:59.000Z' }],
    ['"nbf": -1e13, "iat": 1e13', { name: 'user' }],
    ['"scope": [null, 7, ["sitegraph:admin"], "sitegraph:read"]', { scopes: ['READ'] }],
    ['"sites": true', { sites: [] }],
    ['"sites": [["*"], null, "site"]', { sites: [] }],
    ['"sub": "a\\u0000b\\ud800"', { name: 'a\ufffdb\ufffd' }],
    [`"sub": "${'a'.repeat(99)}😀"`, { name: 'a'.repeat(99) }],
  ])('with %s is understood', async (claims, expected) => {
    const user = await bearing(claims);
    const { viewer } = await user.data('{ viewer { name scopes expiresAt sites { id } } }');
    expect(viewer).toMatchObject(expected);
  });

  it.each([
    { alg: 'HS256' },
    { alg: 'constructor' },
    { alg: '__proto__' },
    { alg: 7 },
    { alg: 'ES256', kid: {} },
    { alg: 'ES256', crit: 'b64' },
    { alg: 'ES256', crit: ['unknown'] },
    { alg: 'ES256', crit: ['b64'], b64: false },
    null,
  ])('with the header %j is refused', async (header) => {
    const encoded = Buffer.from(JSON.stringify(header)).toString('base64url');
    const token = (await tokenWith('"jti": "1"')).replace(/^[^.]*/, encoded);
    expect((await gateway.as(token).post('{ viewer { id } }')).status).toBe(401);
  });

  it('whose scopes are no list has none', async () => {
    const user = await bearing('"scope": { "sitegraph:admin": true }, "sites": "*"');
    const { errors } = await user.query('{ viewer { id } }');
    expect(errors).toMatchObject([{ extensions: { code: 'FORBIDDEN' } }]);
  });

  it('with the most sites and a long name in any script gets URLs that work', async () => {
    const sites = Array.from({ length: 100 }, () => randomId('Site'));
    const claims = { sub: '東"'.repeat(100), sites: [...sites, sites[0]] };
    const user = await bearing(JSON.stringify(claims).slice(1, -1));
    expect(String(await user.download(await user.upload('a.txt', 'mine')))).toBe('mine');
  });

  it.each(transports)(
    'that outlasts the longest timer keeps its subscription over %s',
    async (transport) => {
      const user = await bearing(`"exp": 253402300799, "sub": "${transport}"`);
      await user.upload('first.txt', 'first');
      const { changes } = await user.data('{ changes { pageInfo { endCursor } } }');
      const query = `subscription { changed(after: "${changes.pageInfo.endCursor}") { node { name } } }`;
      const stream = subscribe(user, transport, query);
      for (const name of ['second.txt', 'third.txt']) {
        await user.upload(name, name);
        expect((await stream.next()).data).toEqual({ changed: { node: { name } } });
      }
      await stream.close();
    },
  );
});
