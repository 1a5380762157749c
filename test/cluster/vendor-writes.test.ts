import { startCintoo } from '../../sandbox/cintoo/index.js';
import { eventually } from '../support/client.js';
import { servers } from './before-each-file.js';
import { useNodes } from './commands.js';

const nodes = useNodes();

it('makes one Cintoo work zone for copies on two workers, though one dies while making it', async () => {
  const [cintoo, stores] = await Promise.all([startCintoo({ buildings: [] }), servers.newStores()]);
  try {
    const config = {
      ...stores.config,
      sources: { survey: { ...cintoo.source, syncEvery: 'never' } },
    };
    const [gateway, doomed] = await Promise.all([
      nodes.gateway(['--no-worker'], config),
      nodes.worker(config),
    ]);
    const annex = { source: 'survey', name: 'Annex' };
    const { project } = await gateway.mutate('createProject', annex, 'project { id }');
    async function copy(name: string): Promise<string> {
      const fileId = await gateway.upload(name, '%PDF-1.4');
      const input = { fileId, projectId: project.id, path: ['Scans', 'East'], waitSeconds: 0 };
      return (await gateway.mutate('copyFile', input, 'job { id }')).job.id;
    }

    const held = cintoo.switches.hold({ method: 'POST', path: '*/workzones' });
    const ids = [await copy('a.pdf')];
    await held.reached;
    await Promise.all([nodes.worker(config), nodes.worker(config)]);
    process.kill(doomed.pid, 'SIGKILL');
    cintoo.requests.clear();
    const names = ['b.pdf', 'c.pdf', 'd.pdf'];
    ids.push(...(await Promise.all(names.map(copy))));
    await eventually(() => cintoo.requests.count({ path: '*/workzones' }) > names.length + 2);
    held.release();

    for (const id of ids) {
      const { job } = await gateway.data(`{ job(id: "${id}", waitSeconds: 60) { status } }`);
      expect(job.status).toBe('SUCCEEDED');
    }
    expect(cintoo.state.projects[0].workzones.slice(1).map(({ name }) => name)).toEqual([
      'Scans',
      'East',
    ]);
  } finally {
    await cintoo.close();
  }
});
