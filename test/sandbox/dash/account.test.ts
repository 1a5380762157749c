import { decodeJwt } from 'jose';
import {
  and,
  bearerOf,
  call,
  custom,
  dash,
  equals,
  everything,
  grant,
  ids,
  ok,
  page,
  refresh,
  signIn,
  statusOf,
  token,
  useDash,
} from './calls.js';

useDash();

describe('signing in', () => {
  it('refuses wrong credentials, other grants and expired tokens', async () => {
    expect(await refresh({ client_secret: 'wrong' })).toMatchObject({
      status: 401,
      body: { error: 'invalid_client' },
    });
    expect((await refresh({ refresh_token: 'wrong' })).body.error).toBe('invalid_grant');
    expect((await grant({ grant_type: 'client_credentials' })).body.error).toBe(
      'unsupported_grant_type',
    );

    dash.switches.expireTokens();
    expect((await call('GET /fields')).body).toMatchObject({
      status: 401,
      error: 'Unauthorized',
      message: null,
      path: '/fields',
    });
    await signIn();
    expect((await ok('GET /current-user')).result.id).toBe(decodeJwt(token).sub);
  });

  it('gives a code that works once, and only to a registered callback', async () => {
    const [redirect_uri] = dash.state.integration!.allowedCallbackUrls;
    const authorize = (changes = {}) => {
      const query = new URLSearchParams({
        response_type: 'code',
        client_id: dash.source.clientId,
        redirect_uri,
        audience: 'https://assetplatform.io',
        scope: `offline_access subdomain:${dash.source.subdomain}`,
        state: 'kept',
        ...changes,
      });
      return fetch(`${dash.login.url}/authorize?${query}`, { redirect: 'manual' });
    };
    expect((await authorize({ redirect_uri: `${redirect_uri}/` })).status).toBe(400);
    expect((await authorize({ audience: '' })).headers.get('location')).toContain('error=');

    const callback = new URL((await authorize()).headers.get('location')!).searchParams;
    expect(callback.get('state')).toBe('kept');
    const exchange = {
      grant_type: 'authorization_code',
      code: callback.get('code')!,
      redirect_uri,
    };
    const { refresh_token } = (await grant(exchange)).body;
    expect((await grant(exchange)).body.error).toBe('invalid_grant');

    expect((await refresh({ refresh_token })).body).not.toHaveProperty('refresh_token');
    dash.state.tokens.rotateRefreshTokens = true;
    expect((await refresh({ refresh_token })).body).toHaveProperty('refresh_token');
    expect((await refresh({ refresh_token })).body.error).toBe('invalid_grant');
    dash.state.tokens.rotateRefreshTokens = false;
  });

  it.each([
    '/theme-searches',
    '/publicly-available-account-data-searches',
    '/subdomain-availability-check',
  ])('answers %s only without a bearer token', async (path) => {
    const { subdomain } = dash.source;
    const body = { ...page(equals('SUBDOMAIN', subdomain)), subdomain };
    expect(await statusOf(`POST ${path}`, body)).toBe(400);
    expect(await statusOf(`POST ${path}`, body, null)).toBe(200);
  });

  it("shows a portal's visitor its folders alone, and only with the passcode", async () => {
    const portal = [...dash.state.portals.values()].find(({ passcode }) => passcode)!;
    const route = `GET /portals/${portal.id}/access-token`;
    expect(await statusOf(route, undefined, 'Passcode wrong')).toBe(401);
    const visitor = `Bearer ${(await ok(route, undefined, `Passcode ${portal.passcode}`)).result.accessToken}`;

    const seen = await ok('POST /asset-searches', page(), visitor);
    const inFolder = equals(custom('Folders'), portal.whitelistedFolderFieldOptionIds[0]);
    expect(seen.totalResults).toBe((await ok('POST /asset-searches', page(inFolder))).totalResults);
    expect(seen.results[0].permittedActions.map(({ action }: any) => action)).toEqual([
      'VIEW_ASSET',
    ]);
    expect(await statusOf('POST /portal-searches', page(), visitor)).toBe(403);
  });
});

describe('the account', () => {
  it('ignores null in a PATCH, and clears only what is wrapped', async () => {
    const { id } = (
      await ok('POST /portals', {
        name: 'Tender',
        slug: 'tender',
        whitelistedFolderFieldOptionIds: [],
        welcomeMessage: {},
        showRecentlyAddedAssets: false,
        passcode: 'open',
      })
    ).result;
    const route = `PATCH /portals/${id}`;
    expect(await statusOf(route, { passcode: 'plain' })).toBe(400);
    await ok(route, { name: null, passcode: null, slug: 'bids' });
    expect((await ok(`GET /portals/${id}`)).result).toMatchObject({
      name: 'Tender',
      passcode: 'open',
      currentSlug: 'bids',
      slugs: ['bids', 'tender'],
    });
    expect((await ok(route, { passcode: { value: null } })).result.passcode).toBeNull();
    await ok('POST /portal-emails', { portalId: id, email: 'bids@example.com' });
    expect(dash.state.emails.at(-1)!.to).toBe('bids@example.com');
    await ok(`DELETE /portals/${id}`);
    expect(ids(await ok('POST /portal-searches', page()))).not.toContain(id);

    const field = `/fields/${custom('Location').fieldId}`;
    await ok(`PATCH ${field}`, { name: null, defaultSortField: { value: null } });
    expect((await ok(`GET ${field}`)).result).toMatchObject({
      name: 'Location',
      defaultSortField: null,
    });
  });

  it("keeps a user's collections and saved searches from other users", async () => {
    const marketing = await bearerOf('Marketing Desk');
    const client = await bearerOf('Client Contact');
    const collection = (await ok('POST /collections', { name: 'Mine' }, marketing)).result;
    const rename = (as: string) =>
      statusOf(`PATCH /collections/${collection.id}`, { name: 'Ours' }, as);
    expect([await rename(client), await rename(marketing)]).toEqual([403, 200]);
    const associated = page(
      { type: 'ASSOCIATED_WITH_USER', userId: collection.creatorId },
      { sorts: [{ field: 'NAME', order: 'ASC' }] },
    );
    expect((await ok('POST /collection-searches', associated)).results).toMatchObject([
      { result: { name: 'Ours' } },
      { result: { name: 'Press kit' } },
    ]);

    const saved = await ok(
      'POST /saved-searches',
      { name: 'All', emailUserOnNewUploads: false, criterion: everything, sorts: [] },
      marketing,
    );
    await ok(`PATCH /saved-searches/${saved.id}`, { name: 'Any', criterion: and() }, marketing);
    expect(await statusOf(`GET /saved-searches/${saved.id}`, undefined, client)).toBe(404);
    const { results } = await ok(
      'POST /saved-search-searches',
      page(equals('CREATOR_ID', saved.creatorId)),
    );
    expect(results).toMatchObject([{ result: { name: 'Any', criterion: everything } }]);
  });

  it('invites a user, who is found by email or by an encoded id', async () => {
    const [{ result: group }] = await ok('GET /groups');
    const invitation = { type: 'IN_GROUPS', email: 'surveyor@example.com', groupIds: [group.id] };
    const { id } = (await ok('POST /users', invitation)).result;
    expect(await statusOf('POST /users', invitation)).toBe(400);
    expect(await statusOf(`GET /users/${id}`)).toBe(400);
    for (const key of [id, invitation.email]) {
      expect((await ok(`GET /users/${encodeURIComponent(key)}`)).result.id).toBe(id);
    }
    expect((await ok('GET /groups'))[0].result.numberOfUsers).toBe(group.numberOfUsers + 1);
  });

  it('serves its settings, in the other known shape when asked to', async () => {
    const { fieldId } = (await ok('GET /folder-settings')).result;
    expect((await ok('GET /field-views'))[0].result.fields[0]).toMatchObject({
      id: fieldId,
      hierarchical: true,
    });
    await ok('PUT /corebook-settings', { enabled: true, corebookUrl: 'https://example.com' });
    expect((await ok('GET /corebook-settings')).result.enabled).toBe(true);

    const view = await ok('GET /search-filter-view');
    dash.state.variantShapes = true;
    expect((await ok('GET /search-filter-view')).result).toEqual(view);
    dash.state.variantShapes = false;
  });

  it('locks its client out once the integration is deleted', async () => {
    const path = '/custom-integration-settings';
    const settings = (await ok(`PATCH ${path}`, { allowedLogoutUrls: ['https://example.com'] }))
      .result;
    await ok(`DELETE ${path}`);
    expect(await statusOf(`GET ${path}`)).toBe(404);
    expect((await ok(`POST ${path}`, settings)).result.clientId).not.toBe(settings.clientId);
    expect((await refresh()).body.error).toBe('invalid_client');
  });
});
