import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { parseDocument } from 'yaml';
import { adminKey, Client, eventually } from '../support/client.js';
import { runCommand, startCommand } from '../support/command.js';
import { createSite } from '../support/world.js';
import { useBrowserFixture } from './fixture.js';
import { region, sees } from './tab.js';

const fixture = useBrowserFixture();
const argumentsOf = (command: string) => command.replace(/^(npx )?sitegraph /, '').split(' ');

let cwd: string;
beforeEach(() => void (cwd = mkdtempSync(join(tmpdir(), 'sitegraph-first-run-'))));
afterEach(() => rmSync(cwd, { recursive: true, force: true }));

describe('the first run', () => {
  it('gives an admin commands that, run as written, end in a synced source', async () => {
    const { page } = await fixture.signIn(fixture.bare.url, adminKey);
    await sees(page, 'SITEGRAPH_ADMIN_KEY');
    const commands = await region(page, 'No sources yet').locator('code').allTextContents();
    const [init, check, createKey, serve] = commands.map(argumentsOf);
    const run = async (args: string[]) => {
      const result = await runCommand(args, { cwd });
      expect(result).toMatchObject({ code: 0 });
      return result.stdout.trim();
    };

    await run(init);
    const file = join(cwd, 'sitegraph.yaml');
    const config = parseDocument(readFileSync(file, 'utf8'));
    config.set('sources', { ar: fixture.demo.sandbox.sources.ar });
    writeFileSync(file, String(config));
    await run(check);
    const key = await run(createKey);
    const gateway = startCommand([...serve, '--port', '0'], { cwd });
    try {
      const { page: next } = await fixture.signIn(new URL(await gateway.url()).origin, key);
      await sees(region(next, 'Source ar'), 'Fresh');
      await next.close();
    } finally {
      await gateway.stop();
    }
  });

  it('names a command that makes a key wherever one is asked for', async () => {
    const gateway = startCommand(['serve', '--port', '0'], { cwd });
    try {
      const url = await gateway.url();
      const { tab, page } = await fixture.open(new URL(url).origin);
      tab.expectFailedRequests('401');
      const refusal = await new Client(() => new URL(url).origin, null).query('{ viewer { id } }');
      const commands = await Promise.all([
        page.getByText('sitegraph key create').last().textContent(),
        /"(sitegraph key [^"]+)"/.exec(refusal.errors![0].message)![1],
        eventually(
          () => /sitegraph key [^"\\]+/.exec(gateway.output.stdout + gateway.output.stderr)?.[0],
        ),
      ]);
      expect(new Set(commands.map((each) => String(argumentsOf(each!)))).size).toBe(1);

      const { stdout } = await runCommand(argumentsOf(commands[0]!), { cwd });
      await page.getByLabel('API key').fill(stdout.trim());
      await page.keyboard.press('Enter');
      await sees(page, 'No sources yet');
      await page.close();
    } finally {
      await gateway.stop();
    }
  });

  it('tells a partner with an empty site nothing about settings', async () => {
    const siteId = await createSite(fixture.graph, 'Empty plot', []);
    const { key } = await fixture.graph.withNewKey(['READ'], [siteId]);
    const { page } = await fixture.signIn('/', key);

    await sees(page, 'Nothing is shared with you yet');
    expect(await page.getByRole('main').textContent()).not.toMatch(/sitegraph/);
  });
});
