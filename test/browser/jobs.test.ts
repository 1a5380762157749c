import type { Page } from 'playwright-core';
import { idOf } from '../support/world.js';
import { triangle, unzippedBy } from './converting.js';
import { useBrowserFixture } from './fixture.js';
import { button, downloadBy, rowsOf, sees } from './tab.js';

const fixture = useBrowserFixture();

const rowOf = (page: Page, hasText: string) => rowsOf(page, 'Jobs').filter({ hasText }).first();

async function fileOf(name: string): Promise<string> {
  const id = await idOf(fixture.graph, 'assets', name);
  const { asset } = await fixture.graph.data(`{ asset(id: "${id}") { currentFile { id } } }`);
  return asset.currentFile.id;
}

describe('jobs', () => {
  it('shows a job under way, cancels it, retries it, and times the last attempt alone', async () => {
    const fileId = await fileOf('lindenhof-library.ifc');
    const { page } = await fixture.open('/#/jobs');
    const download = fixture.demo.sandbox.cintoo.storage.switches.hold();

    const input = { fileId, format: 'PLY', waitSeconds: 0 };
    const { job } = await fixture.graph.mutate('convertMesh', input, 'job { id }');
    await download.reached;
    const row = rowOf(page, 'lindenhof-library.ifc');
    await sees(row, 'Running');
    await row.getByRole('progressbar').waitFor();
    await button(row, 'Cancel').click();
    await sees(row, /^Cancelled$/);

    download.release();
    await button(row, 'Retry').click();
    await sees(row, /^Done$/);
    await sees(row, 'lindenhof-library.ply');
    const times = (await fixture.graph.data(`{ job(id: "${job.id}") { startedAt finishedAt } }`))
      .job;
    const ms = Date.parse(times.finishedAt) - Date.parse(times.startedAt);
    await sees(row, `took ${ms < 1000 ? `${ms} ms` : `${(ms / 1000).toFixed(1)} s`}`);
  });

  it('gives a model in a zip with its companions, or one by one to a key that may not zip', async () => {
    const fileId = await fixture.graph.upload('hut.obj', triangle(2));
    await fixture.graph.mutate('convertMesh', { fileId, format: 'GLTF', waitSeconds: 60 });
    const { page } = await fixture.open('/#/jobs');
    const zip = await unzippedBy(page, button(page, 'Download hut.gltf'));
    expect(Object.keys(zip).sort()).toEqual(['hut.bin', 'hut.gltf']);

    const input = { name: 'Reader', scopes: ['READ'], allSites: true };
    const { secret } = await fixture.graph.mutate('createApiKey', input, 'secret');
    const reader = (await fixture.signIn('/#/jobs', secret)).page;
    expect((await downloadBy(reader, button(reader, 'Download hut.gltf'))).name).toBe('hut.gltf');
    expect((await downloadBy(reader, button(reader, 'hut.bin'))).bytes).toEqual(zip['hut.bin']);
  });

  it('retries the part of a batch that an outage failed, and gives all its results', async () => {
    const { switches } = fixture.demo.sandbox.cintoo.storage;
    const fileIds = [
      await fixture.graph.upload('porch.obj', triangle(3)),
      await fileOf('lindenhof-library.ifc'),
    ];
    switches.outage();
    await fixture.graph.mutate('convertMeshes', { fileIds, format: 'STL', waitSeconds: 60 });
    const { page } = await fixture.open('/#/jobs');
    const row = rowOf(page, 'Convert several models');
    await sees(row, 'In part');

    switches.reset();
    await button(row, 'Retry').click();
    await sees(row, /^Done$/);

    const zip = await unzippedBy(page, button(row, 'Download all'));
    expect(Object.keys(zip).sort()).toEqual(['lindenhof-library.stl', 'porch.stl']);
  });

  it('keeps its filter through a reload, and offers no Retry for a broken file', async () => {
    const fileId = await fixture.graph.upload(
      'torn.ply',
      'ply\nformat ascii 1.0\nelement vertex 3\n',
    );
    await fixture.graph.mutate('convertMesh', { fileId, format: 'GLB', waitSeconds: 60 });
    const { page } = await fixture.open('/#/jobs');
    await page.getByLabel('Status').selectOption('Failed');

    await page.reload();

    await sees(rowOf(page, 'torn.ply').getByRole('alert'), 'PLY');
    expect(await page.getByLabel('Status').inputValue()).toBe('FAILED');
    expect(await button(rowOf(page, 'torn.ply'), 'Retry').count()).toBe(0);
  });

  it('says that a file cannot be downloaded while its vendor is down, and gives it after', async () => {
    const id = await idOf(fixture.graph, 'assets', 'lindenhof-library.ifc');
    const { tab, page } = await fixture.open('/#/jobs');
    const { projects } = (
      await fixture.graph.data(`{ asset(id: "${id}") { projects { nodes { id } } } }`)
    ).asset;
    const copy = {
      fileId: await fixture.graph.upload('gate.obj', triangle(4)),
      projectId: projects.nodes[0].id,
      waitSeconds: 60,
    };
    await fixture.graph.mutate('copyFile', copy);
    const row = rowOf(page, 'Copy file');
    const download = row.getByRole('button', { name: 'Download' });
    tab.expectFailedRequests('50[23]');
    const { switches } = fixture.demo.sandbox.cintoo.storage;
    await download.waitFor();
    switches.outage();

    await download.click();
    await sees(row.getByRole('alert'), /cannot be downloaded now\. .*Cintoo/);

    switches.reset();
    expect(String((await downloadBy(page, download)).bytes)).toContain('v 4 0 0');
  });
});
