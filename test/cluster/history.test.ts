import { cpSync } from 'node:fs';
import { useCalendar } from '../history/calendar.js';
import { adminKey, Client, eventually, TestGateway } from '../support/gateway.js';
import { fetchMetrics, scrape } from '../support/metrics.js';
import { folderStores } from '../support/stores.js';
import { servers } from './before-each-file.js';
import { useNodes } from './commands.js';

const nodes = useNodes();
const setClock = useCalendar();

describe('a worker', () => {
  it('serves its health, and its metrics to an admin, on the port that it is given', async () => {
    const { config } = await servers.newStores();
    const [gateway, portless, worker] = await Promise.all([
      nodes.gateway(['--no-worker'], config),
      nodes.worker(config),
      nodes.worker(config, ['--port', '0']),
    ]);
    const { origin, port } = new URL(await worker.url());
    const admin = new Client(() => origin, adminKey);
    const reader = admin.as((await gateway.withNewKey(['READ'])).key);
    await gateway.upload('notes.txt', 'Notes');

    expect(portless.output.stdout).toBe('Sitegraph is running jobs\n');
    const answers = await Promise.all([
      fetch(`${origin}/healthz`),
      fetch(`${origin}/readyz`),
      fetchMetrics(admin.as(null)),
      fetchMetrics(reader),
      admin.post('{ viewer { id } }'),
    ]);
    expect(answers.map(({ status }) => status)).toEqual([200, 200, 401, 403, 404]);
    expect(await answers[4].text()).toContain('This is a worker.');
    expect(await scrape(admin)).toMatchObject({ 'sitegraph_stored_bytes{source="(gateway)"}': 5 });

    const { stderr } = await nodes.run(['worker', '--port', port], config);
    expect(stderr).toContain(`Cannot listen on port ${port} of 127.0.0.1: it is in use.`);
    for (const node of [worker, portless]) expect((await node.stop()).code).toBe(0);
  });
});

describe('history', () => {
  it('is saved by a gateway that nobody asks for it', async () => {
    const { config, sql } = await servers.newStores();
    const gateway = await nodes.gateway(['--no-worker'], config);
    await gateway.data('{ viewer { id } }');

    const saved = async () => (await sql('select caller_id from caller_activity'))[0];
    expect(await eventually(saved)).toEqual({ caller_id: 'admin' });
  });

  it('is carried from one machine into a cluster', async () => {
    const query = `{
      usageHistory(period: DAY, groupBy: [KIND], to: "2026-01-01T00:00:00Z") { at usage { kind size } }
      activity(period: DAY, to: "2026-01-01T00:00:00Z") { at callerId requestCount cost }
      apiKeys { nodes { lastUsedAt } } }`;
    const single = new TestGateway({});
    single.stores = await folderStores(single.dataDir);
    setClock('2025-03-01T12:10:00Z');
    await single.start();
    await (await single.withNewKey(['CONVERT'])).upload('notes.txt', 'Notes');
    await single.gateway.close(0);
    setClock('2026-02-01T12:10:00Z');
    await single.restart({ isWorker: false });
    const before = await single.data(query);
    await single.gateway.close(0);
    // SQLite's driver may hold the file until this process ends, so a copy is migrated.
    const dataDir = nodes.newFolder();
    cpSync(single.dataDir, dataDir, { recursive: true });
    await single.close();

    const { config } = await servers.newStores();
    expect((await nodes.run(['migrate', '--data', dataDir], config)).code).toBe(0);
    const gateway = await nodes.gateway(['--no-worker'], config);

    expect(before).toMatchObject({
      usageHistory: [{ usage: [{ size: 5 }] }],
      activity: [{ requestCount: 1 }, { requestCount: 1 }],
      apiKeys: { nodes: [{ lastUsedAt: expect.stringMatching(/^2025-03-01/) }] },
    });
    expect(await gateway.data(query)).toEqual(before);
  });
});
