import { createServer } from 'node:http';
import { exportJWK, generateKeyPair, SignJWT, UnsecuredJWT } from 'jose';
import { listenOnLoopback } from '../support/free-port.js';
import { subscribe } from '../support/streams.js';
import { createSite, idOf, namesIn, startWorld } from '../support/world.js';

describe("a token from the operator's identity provider", () => {
  const [issuer, audience] = ['https://id.example/', 'sitegraph'];
  let pair: Awaited<ReturnType<typeof generateKeyPair>>;
  let world: Awaited<ReturnType<typeof startWorld>>;
  let isDown = false;
  let siteId: string;
  const provider = createServer(async (_, response) =>
    response
      .writeHead(isDown ? 503 : 200)
      .end(JSON.stringify({ keys: [await exportJWK(pair.publicKey)] })),
  );

  beforeAll(async () => {
    pair = await generateKeyPair('ES256');
    const jwksUrl = `${(await listenOnLoopback(provider)).url}/jwks`;
    world = await startWorld({ only: ['ar'], config: { jwt: { jwksUrl, issuer, audience } } });
    siteId = await createSite(world.gateway, 'Mill', ['Alder Mill site walk']);
  });
  afterAll(async () => {
    await world.close();
    provider.close();
  });

  const claimsWith = (claims: object) => ({
    iss: issuer,
    aud: audience,
    sub: 'user-1',
    exp: Date.now() / 1000 + 600,
    scope: 'openid sitegraph:read',
    sites: [siteId],
    ...claims,
  });
  const bearing = async (claims: object, key = pair.privateKey) =>
    world.gateway.as(
      await new SignJWT(claimsWith(claims)).setProtectedHeader({ alg: 'ES256' }).sign(key),
    );

  it('grants the scopes and sites that it claims, downloads included', async () => {
    const user = await bearing({});
    expect(await namesIn(user, 'projects')).toEqual(['Alder Mill site walk']);
    expect(
      (await user.download(await idOf(user, 'files', 'alder-mill.rex'))).toString('latin1', 0, 4),
    ).toBe('REX1');
  });

  it('cannot be rotated here, and is told where', async () => {
    expect((await (await bearing({})).mutate('rotateApiKey', {})).userErrors).toMatchObject([
      { code: 'NOT_SUPPORTED', message: expect.stringContaining('identity provider') },
    ]);
  });

  it("is told when a cursor has expired because the token's scopes have changed", async () => {
    const wider = await bearing({ scope: 'sitegraph:read sitegraph:issues_read' });
    const { pageInfo } = (await wider.data('{ changes { pageInfo { endCursor } } }')).changes;
    const query = `{ changes(after: "${pageInfo.endCursor}") { nodes { name } } }`;
    expect((await (await bearing({})).query(query)).errors![0].message).toContain(
      "expired: the caller's scopes have changed.",
    );
  });

  it.each([
    [{ sites: undefined }, ['READ'], 0],
    [
      { scope: ['admin', 'sitegraph:READ', 'sitegraph:admin', 'sitegraph:vendor_read'] },
      ['READ'],
      1,
    ],
    [{ scope: 'sitegraph:admin', sites: '*' }, ['ADMIN'], null],
  ])('with %j has the scopes %j', async (claims, scopes, siteCount) => {
    const { viewer } = await (await bearing(claims)).data('{ viewer { scopes sites { id } } }');
    expect([viewer.scopes, viewer.sites?.length ?? null]).toEqual([scopes, siteCount]);
  });

  it("keeps one user's jobs and files from another", async () => {
    const scope = 'sitegraph:read sitegraph:convert';
    const fileId = await idOf(world.gateway, 'files', 'alder-mill.rex');
    const { job } = await (
      await bearing({ scope })
    ).mutate('convertMesh', { fileId, format: 'STL' }, 'job { id file { id } }');
    const query = `{ nodes(ids: ["${job.id}", "${job.file.id}"]) { id } }`;

    expect((await (await bearing({ scope, jti: 'later' })).data(query)).nodes).not.toContain(null);
    expect((await (await bearing({ scope, sub: 'user-2' })).data(query)).nodes).toEqual([
      null,
      null,
    ]);
  });

  it('cannot keep a copy updated, as nothing would end that', async () => {
    const user = await bearing({ scope: 'sitegraph:read sitegraph:write' });
    const fileId = await idOf(user, 'files', 'alder-mill.rex');
    const projectId = await idOf(user, 'projects', 'Alder Mill site walk');
    const input = { fileId, projectId, name: 'again', keepUpdated: true };
    expect((await user.mutate('copyFile', input)).userErrors).toMatchObject([
      { code: 'NOT_SUPPORTED', message: expect.stringContaining('Use an API key') },
    ]);
  });

  it('is refused if it is expired, for someone else, forged or unsigned', async () => {
    const callers = [
      await bearing({ exp: 1 }),
      await bearing({ exp: undefined }),
      await bearing({ aud: 'other' }),
      await bearing({ iss: 'https://other.example/' }),
      await bearing({}, (await generateKeyPair('ES256')).privateKey),
      world.gateway.as(new UnsecuredJWT(claimsWith({})).encode()),
    ];
    for (const caller of callers) expect((await caller.post('{ viewer { id } }')).status).toBe(401);
  });

  it('ends its subscriptions when it expires', async () => {
    const stream = subscribe(
      await bearing({ exp: Date.now() / 1000 - 2 }),
      'SSE',
      'subscription { changed { cursor } }',
    );
    expect((await stream.rest())[0].errors![0].message).toContain('The token expired');
  });

  it('does not sign its user out when the provider is down', async () => {
    isDown = true;
    await world.gateway.restart();
    const { errors } = await (await bearing({})).query('{ viewer { id } }');
    expect(errors![0].extensions).toMatchObject({ code: 'INTERNAL_SERVER_ERROR', retryable: true });
  });
});
