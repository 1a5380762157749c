import {
  existsSync,
  mkdirSync,
  mkdtempSync,
  readFileSync,
  rmSync,
  symlinkSync,
  writeFileSync,
} from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { createGateway } from '../../gateway/index.js';
import { Callers } from '../../platform/access/callers.js';
import { signJobsAgain } from '../../platform/jobs/renew-tickets.js';
import { Secrets } from '../../platform/access/secrets.js';
import { SignedUrls } from '../../platform/files/signed-urls.js';
import { resealSourceSecrets } from '../../platform/vendor/source-secrets.js';
import { buildings } from '../../sandbox/buildings/index.js';
import { adminKey } from '../support/client.js';
import { runCommand } from '../support/command.js';
import { idOf, startWorld } from '../support/world.js';

const good = 'sixteen-letters!';
const short = good.slice(1);

describe('a start', () => {
  let dataDir: string;
  beforeEach(() => void (dataDir = mkdtempSync(join(tmpdir(), 'sitegraph-secret-'))));
  afterEach(() => rmSync(dataDir, { recursive: true }));
  const open = async (env: Record<string, string>) =>
    (await createGateway({ config: {}, dataDir, env })).close();

  it.each([
    { env: { SITEGRAPH_ADMIN_KEY: short }, fault: 'SITEGRAPH_ADMIN_KEY is too short' },
    { env: { SITEGRAPH_SECRET: short }, fault: 'SITEGRAPH_SECRET is too short' },
    { env: { SITEGRAPH_SECRET: 'a'.padEnd(20) }, fault: 'SITEGRAPH_SECRET is too short' },
    {
      env: { SITEGRAPH_SECRET: short, SITEGRAPH_PREVIOUS_SECRET: good },
      fault: 'SITEGRAPH_SECRET is too short',
    },
    { env: {}, file: '', fault: 'secret is empty' },
    { env: {}, file: ' \n', fault: 'secret is empty' },
    { env: {}, file: '\0'.repeat(43), fault: 'secret is empty' },
    { env: {}, file: short, fault: 'secret is too short' },
    { env: { SITEGRAPH_SECRET: good }, file: '', fault: 'secret is empty' },
    { env: { SITEGRAPH_SECRET: good }, file: short, fault: 'secret is too short' },
  ])('is refused when $fault, and opens no database (case $#)', async ({ env, file, fault }) => {
    if (file !== undefined) writeFileSync(join(dataDir, 'secret'), file);
    const message = await open(env).catch((error) => error.message);
    expect(message).toContain(fault);
    expect(message).not.toContain(short);
    expect(existsSync(join(dataDir, 'sitegraph.db'))).toBe(false);
  });

  it.each([
    ['a folder', (path: string) => mkdirSync(path)],
    ['a broken link', (path: string) => symlinkSync('nowhere', path)],
  ])('is refused if the secret is %s', async (_, make) => {
    make(join(dataDir, 'secret'));
    await expect(open({})).rejects.toThrow('secret cannot be read');
  });

  it('takes sixteen characters, and generates a secret for a blank variable', async () => {
    await open({ SITEGRAPH_ADMIN_KEY: good, SITEGRAPH_SECRET: good });
    await open({ SITEGRAPH_SECRET: ' ' });
    expect(readFileSync(join(dataDir, 'secret'))).toHaveLength(43);
  });

  it.each([
    ['serve --port 0', 'SITEGRAPH_SECRET'],
    ['subgraph admin --port 0', 'SITEGRAPH_SECRET'],
    ['key list', 'SITEGRAPH_SECRET'],
    ['demo --port 0', 'SITEGRAPH_ADMIN_KEY'],
    ['worker', 'SITEGRAPH_ADMIN_KEY'],
  ])('of "sitegraph %s" is refused with a short %s', async (words, name) => {
    expect(
      await runCommand(words.split(' '), { cwd: dataDir, env: { [name]: 'a' } }),
    ).toMatchObject({
      code: 2,
      stderr: expect.stringContaining(`error: ${name} is too short: expected at least 16`),
    });
  });
});

describe('an installation that has used', () => {
  it.each([
    { what: 'a short secret', old: 'a', during: [good, 'a'], after: [good] },
    { what: 'an empty file', old: '', during: [], after: [] },
  ])(
    '$what keeps its tokens and jobs, and takes no URL signed with it',
    async ({ old, during, after }) => {
      const own = 'the-secret-of-the-first-start';
      const options = { buildings: buildings.slice(0, 1), secrets: [own] };
      const { gateway, sandbox, close } = await startWorld({ ...options, only: ['survey'] });
      try {
        const fileId = await gateway.upload('notes.pdf', '%PDF');
        const projectId = await idOf(gateway, 'projects', buildings[0].projectNames.cintoo);
        const held = sandbox.cintoo.storage.switches.hold({ times: Infinity });
        const copy = { fileId, projectId, waitSeconds: 0 };
        const { job } = await gateway.mutate('copyFile', copy, 'job { id }');
        await held.reached;

        // No gateway starts with such a secret now, so what is stored is moved to it by hand.
        const { db, keys } = gateway.gateway.platform;
        const weak = new Secrets([old, own]);
        const callers = new Callers(keys, weak, { adminKey });
        await resealSourceSecrets(db, weak);
        await signJobsAgain(db, callers);
        const admin = await callers.authenticate(`Bearer ${adminKey}`);
        const file = { id: fileId, name: 'notes.pdf' };
        const download = async (secrets: Secrets) => {
          const path = new SignedUrls(secrets, callers).pathOf('files', admin, file);
          return (await fetch(gateway.url + path)).status;
        };

        await gateway.restart({ secrets: during });
        expect(await download(weak)).toBe(403);
        expect(await download(gateway.gateway.platform.secrets)).toBe(200);

        await gateway.restart({ secrets: after });
        held.release();
        const ended = await gateway.data(`{ job(id: "${job.id}", waitSeconds: 60) { status } }`);
        expect(ended.job.status).toBe('SUCCEEDED');
        // The configured refresh token is spent, so only its stored successor can do this.
        sandbox.cintoo.switches.expireTokens();
        expect((await gateway.sync('survey')).status).toBe('SUCCEEDED');
      } finally {
        await close();
      }
    },
  );
});
