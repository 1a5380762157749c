import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import * as timers from 'node:timers/promises';
import { jest } from '@jest/globals';
import { type CintooStandIn, startCintoo } from '../../sandbox/cintoo/index.js';
import type { TestGateway } from '../support/gateway.js';

const HOUR = 3_600_000;

/** Each of these ends one wait of an hour. Shorter waits take their real time. */
const hourly: (() => void)[] = [];
jest.unstable_mockModule('node:timers/promises', () => ({
  ...timers,
  setTimeout: (ms: number, value: unknown, options: object) => {
    const real = timers.setTimeout(ms, value, options);
    if (ms !== HOUR) return real;
    return Promise.race([real, new Promise((resolve) => hourly.push(() => resolve(value)))]);
  },
}));
const { eventually, startGateway } = await import('../support/gateway.js');

let cintoo: CintooStandIn;
let gateway: TestGateway;

const configWith = (settings: object = {}) => ({
  config: { sources: { survey: { ...cintoo.source, ...settings } } },
});
const grants = () => cintoo.requests.list({ path: '/oauth/token' });
const ask = () => gateway.query('{ cintoo { isSignedIn } }');
const signedIn = { data: { cintoo: { isSignedIn: true } } };

beforeEach(async () => {
  hourly.length = 0;
  cintoo = await startCintoo({ buildings: [] });
  gateway = await startGateway(configWith());
  cintoo.requests.clear();
});

afterEach(async () => {
  jest.restoreAllMocks();
  await gateway.close();
  await cintoo.close();
});

it('refreshes once for 50 requests that meet an expired token', async () => {
  cintoo.switches.expireTokens();
  const answers = await Promise.all(Array.from({ length: 50 }, ask));

  expect(answers).toEqual(Array(50).fill(signedIn));
  expect(grants()).toMatchObject([{ status: 200, body: { grant_type: 'refresh_token' } }]);
});

it('refreshes once for two gateways that share their data', async () => {
  const second = await startGateway({ ...configWith(), dataDir: gateway.dataDir });
  cintoo.switches.expireTokens();
  const answers = await Promise.all([ask(), second.query('{ cintoo { isSignedIn } }')]);
  await second.close();

  expect(answers).toEqual([signedIn, signedIn]);
  expect(grants()).toHaveLength(1);
});

it('stores the new refresh token before it uses the new access token', async () => {
  const stored = () =>
    gateway.gateway.platform.db.read.selectFrom('source_secrets').select('sealed').execute();
  const before = await stored();
  cintoo.switches.expireTokens();
  const secondTry = cintoo.switches.hold({ path: '/api/isLogged', skip: 1 });
  const answer = ask();
  await secondTry.reached;

  expect(await stored()).not.toEqual(before);
  secondTry.release();
  expect(await answer).toEqual(signedIn);
});

it('is not locked out by a restart, though the configured token is spent', async () => {
  cintoo.switches.expireTokens();
  await gateway.restart();

  expect(await ask()).toEqual(signedIn);
  expect(grants()).toMatchObject([{ status: 200 }]);
  expect(grants()[0].body).not.toMatchObject({ refresh_token: cintoo.source.refreshToken });
});

it('keeps its tokens off the disk and out of the log, except encrypted', async () => {
  const issue = jest.spyOn(cintoo.state.tokens, 'issue');
  cintoo.switches.expireTokens();
  await ask();
  const { access_token, refresh_token } = issue.mock.results[0].value as Record<string, string>;
  const files = readdirSync(gateway.dataDir, { recursive: true, withFileTypes: true }).filter(
    (entry) => entry.isFile(),
  );
  const written = [
    ...files.map((file) => readFileSync(join(file.parentPath, file.name), 'latin1')),
    ...gateway.logs,
  ].join('');

  expect(written).toContain('surveyoauth');
  for (const token of [access_token, refresh_token, cintoo.source.refreshToken])
    expect(written.includes(token)).toBe(false);
});

it('starts a new chain when the configured token changes', async () => {
  const { refresh_token: refreshToken } = cintoo.state.tokens.issue(cintoo.state.account.users[2]);
  await gateway.restart(configWith({ refreshToken }));
  const { cintoo: seen } = await gateway.data('{ cintoo { account { permissions { isOwner } } } }');

  expect(grants()).toMatchObject([{ body: { refresh_token: refreshToken } }]);
  expect(seen.account.permissions.isOwner).toBe(false);
});

it('outlasts 30 idle days under syncEvery: never, and touches no project', async () => {
  const now = Date.now.bind(Date);
  const clock = jest.spyOn(Date, 'now');
  for (let days = 2; days <= 30; days += 2) {
    clock.mockImplementation(() => now() + days * 24 * HOUR);
    await eventually(() => {
      for (const wake of hourly.splice(0)) wake();
      return grants().filter(({ status }) => status).length === days / 2;
    });
    // The refresh must be on record before the clock moves on.
    await gateway.gateway.platform.sources.get('survey').adapter.keepAlive!();
  }

  expect(cintoo.requests.list().map(({ path, status }) => `${path} ${status}`)).toEqual(
    Array(15).fill('/oauth/token 200'),
  );
  expect(await ask()).toEqual(signedIn);
});

it('does not repeat a refresh whose answer was lost, and then says to log in', async () => {
  cintoo.switches.expireTokens();
  cintoo.switches.fail({ path: '/oauth/token', when: 'after', status: 'reset' });

  expect((await ask()).errors).toMatchObject([{ extensions: { code: 'SOURCE_UNAVAILABLE' } }]);
  expect(grants()).toHaveLength(1);
  expect((await ask()).errors).toMatchObject([
    {
      message: expect.stringContaining('sitegraph login survey'),
      extensions: { code: 'SOURCE_NEEDS_LOGIN' },
    },
  ]);
});

it('does not take a 404 from the token route for a record that is missing', async () => {
  cintoo.switches.expireTokens();
  cintoo.switches.outage({ path: '/oauth/token', status: 404 });

  expect((await ask()).errors).toMatchObject([
    {
      message: expect.stringContaining('the sign-in with HTTP 404'),
      extensions: { code: 'SOURCE_BAD_RESPONSE' },
    },
  ]);
});

it('keeps the next refresh token from a reply that gives no lifetime', async () => {
  const change = (reply: any) => ({ ...reply, expires_in: undefined });
  cintoo.switches.changeShape({ path: '/oauth/token', change });

  for (const _ of [1, 2]) {
    cintoo.switches.expireTokens();
    expect(await ask()).toEqual(signedIn);
  }
});

it('takes up a sign-in made by another process, though its own token is still good', async () => {
  const other = await startGateway({ ...configWith(), dataDir: gateway.dataDir });
  const { tokens } = other.gateway.platform.sources.get('survey').adapter.login as any;
  const reply = cintoo.state.tokens.issue(cintoo.state.account.users[2]);
  await tokens.adopt(reply);
  await other.close();
  const now = Date.now.bind(Date);
  jest.spyOn(Date, 'now').mockImplementation(() => now() + 2000);

  await ask();

  const [{ headers }] = cintoo.requests.list({ path: '/api/isLogged' });
  expect(headers.authorization).toBe(`Bearer ${reply.access_token}`);
});

it("signs in with PKCE in Cintoo's spelling, and stays signed in", async () => {
  await gateway.restart(configWith({ refreshToken: undefined }));
  expect(await gateway.data('{ sources { health problem } }')).toEqual({
    sources: [{ health: 'NEEDS_LOGIN', problem: expect.stringContaining('is not signed in') }],
  });

  const callbackUrl = `${cintoo.url}/callback`;
  const { url, finish } = gateway.gateway.platform.sources
    .get('survey')
    .adapter.login!.begin({ callbackUrl, state: 'a1' });
  const approval = await fetch(url, { method: 'POST', redirect: 'manual' });
  await finish(new URL(approval.headers.get('location')!).searchParams.get('code')!);
  await gateway.restart();

  expect(new URL(url).searchParams.get('code_challenge_method')).toBe('SHA256');
  expect(grants()).toMatchObject([
    {
      body: {
        redirect_uri: callbackUrl,
        authorization_code: callbackUrl,
        code_verifier: expect.any(String),
      },
    },
  ]);
  expect(await ask()).toEqual(signedIn);
});
