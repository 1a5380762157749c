import { useWorld } from '../support/world.js';
import {
  areaOf,
  fileNamesIn,
  freshProject,
  originAt,
  partnerOf,
  refusalOf,
  textOf,
  triangle,
  versionCountOf,
} from './copying.js';
import { fileOf, mtlOf, objOf, run } from './models.js';

const world = useWorld({ only: ['survey', 'ar', 'brand'], buildings: [] });

async function copy(text: string, input: object, name = 'plan.pdf') {
  const fileId = await world.gateway.upload(name, text);
  return run(world.gateway, 'copyFile', { fileId, ...input });
}
const codesOf = ({ warnings }: { warnings: { code: string }[] }) => warnings.map((it) => it.code);

describe("a copy's options", () => {
  it.each([
    ['ar', undefined, 'ramp.rex'],
    ['survey', 'GLB', 'ramp.glb'],
    ['brand', undefined, 'ramp.obj'],
  ])('apply at %s, with convertTo %s', async (source, convertTo, name) => {
    const input = { projectId: await freshProject(world, source), convertTo };
    const { file } = await copy(triangle(1), { ...input, options: { scale: 4 } }, 'ramp.obj');
    expect([file.name, await areaOf(world.gateway, file.id)]).toEqual([name, 8]);
  });

  it('are checked before any job', async () => {
    const { gateway } = world;
    const projectId = await freshProject(world, 'ar');
    const refusal = async (name: string, options: object) => {
      const fileId = await gateway.upload(name, triangle(1));
      return (await refusalOf(gateway, 'copyFile', { fileId, projectId, options })).field;
    };
    expect(await refusal('a.obj', { scale: -1 })).toEqual(['options', 'scale']);
    expect(await refusal('a.obj', { zip: true })).toEqual(['options', 'zip']);
    expect(await refusal('a.pdf', { scale: 2 })).toEqual(['options']);
  });
});

describe.each(['survey', 'ar', 'brand'])('a name that is in use at %s', (source) => {
  let place: { projectId: string; path: string[] };
  beforeEach(async () => {
    place = { projectId: await freshProject(world, source), path: ['Plans'] };
  });
  const names = () => fileNamesIn(world, source, place.projectId);
  const thrice = (onConflict: string) =>
    Promise.all(
      ['one', 'two', 'three'].map(async (text) => {
        const fileId = await world.gateway.upload('plan.pdf', text);
        const input = { fileId, ...place, onConflict, waitSeconds: 60 };
        const { job, userErrors } = await world.gateway.mutate(
          'copyFile',
          input,
          'job { status error { code } }',
        );
        return userErrors[0]?.code ?? job.error?.code ?? job.status;
      }),
    );

  it('goes to one of three copies at once, under FAIL', async () => {
    expect((await thrice('FAIL')).sort()).toEqual(['NAME_TAKEN', 'NAME_TAKEN', 'SUCCEEDED']);
    expect(await names()).toEqual(['plan.pdf']);

    const input = { fileId: await world.gateway.upload('plan.pdf', 'four'), onConflict: 'FAIL' };
    const refusal = await refusalOf(world.gateway, 'copyFile', { ...input, ...place });
    expect(refusal).toMatchObject({ code: 'NAME_TAKEN', field: ['name'] });
  });

  it('is numbered under KEEP_BOTH', async () => {
    await thrice('KEEP_BOTH');
    expect(await names()).toEqual(['plan (2).pdf', 'plan (3).pdf', 'plan.pdf']);
  });

  it('is one asset under REPLACE, where the vendor can change a file', async () => {
    const isRefused = source === 'survey';
    expect(await thrice('REPLACE')).toEqual(
      Array(3).fill(isRefused ? 'NOT_SUPPORTED' : 'SUCCEEDED'),
    );
    expect(await names()).toEqual(isRefused ? [] : ['plan.pdf']);
  });

  it('is left to the vendor without onConflict', async () => {
    expect(codesOf(await copy('one', place))).toEqual([]);
    const job = await copy('two', place);
    expect([job.error?.code, codesOf(job)]).toEqual(
      source === 'ar' ? ['NAME_TAKEN', []] : [undefined, ['NAME_IN_USE']],
    );
  });
});

describe('onConflict', () => {
  it('numbers a converted model', async () => {
    const input = { projectId: await freshProject(world, 'ar'), onConflict: 'KEEP_BOTH' };
    await copy(triangle(1), input, 'ramp.obj');
    expect((await copy(triangle(2), input, 'ramp.obj')).file.name).toBe('ramp (2).rex');
  });

  it('replaces content at REX in place, but not from another folder', async () => {
    const input = { projectId: await freshProject(world, 'ar'), onConflict: 'REPLACE' };
    const first = await copy('one', { ...input, path: ['A'] });
    const second = await copy('two', { ...input, path: ['A'] });
    const third = await copy('three', { ...input, path: ['B'] });

    expect(second.file.id).toBe(first.file.id);
    expect(third.error).toEqual({ code: 'NAME_TAKEN', message: expect.stringContaining('in "A"') });
    expect(await textOf(world.gateway, first.file.asset.id)).toBe('two');
  });

  it('goes by what the vendor holds now, and not by the last sync', async () => {
    const { state } = world.sandbox.dash;
    const { projectId, folderId, key } = await originAt(world, { 'old.pdf': 'gone soon' });
    state.removeAsset(key);
    state.addAsset({ name: 'plan.pdf', folderIds: [folderId] });

    const failing = { projectId, onConflict: 'FAIL' };
    expect((await copy('x', failing, 'old.pdf')).status).toBe('SUCCEEDED');
    expect((await copy('x', failing)).error.code).toBe('NAME_TAKEN');
    const { file } = await copy('new', { projectId, onConflict: 'REPLACE' });
    expect(await versionCountOf(world.gateway, file.id)).toBe(2);
  });

  it('does not guess which of two namesakes to replace, or override assetId', async () => {
    const { gateway } = world;
    const projectId = await freshProject(world, 'brand');
    const assetId = (await copy('one', { projectId })).file.asset.id;
    await copy('two', { projectId });
    const input = { fileId: await gateway.upload('plan.pdf', 'three'), projectId };

    const twins = await refusalOf(gateway, 'copyFile', { ...input, onConflict: 'REPLACE' });
    const both = await refusalOf(gateway, 'copyFile', { ...input, assetId, onConflict: 'FAIL' });

    expect(twins.message).toContain('2 files named');
    expect(both).toMatchObject({ code: 'INVALID_INPUT', field: ['onConflict'] });
  });

  it('does not let a limited key replace an asset that has just been shared outside its sites', async () => {
    const { state } = world.sandbox.dash;
    const { projectId, folderId, key, assetId } = await originAt(world, { 'plan.pdf': 'ours' });
    const partner = await partnerOf(world, [projectId]);
    state.moveAsset(key, [folderId, state.addFolder('Another client')]);

    const input = { fileId: await partner.upload('plan.pdf', 'x'), onConflict: 'REPLACE' };
    const refusal = await refusalOf(partner, 'copyFile', { ...input, projectId });

    expect(refusal.code).toBe('ASSET_SHARED');
    expect(await textOf(world.gateway, assetId)).toBe('ours');
  });

  it('applies in the subfolder that a model is sent to', async () => {
    const { gateway } = world;
    const { projectId } = await originAt(world, { 'paint.mtl': mtlOf('Kd 0 0 1') });
    const companionFileIds = [await gateway.upload('paint.mtl', mtlOf('Kd 1 0 0'))];
    const input = { projectId, companionFileIds, onConflict: 'REPLACE' };

    const first = await copy(objOf('paint.mtl'), input, 'sign.obj');
    const second = await copy(`${objOf('paint.mtl')}# again\n`, input, 'sign.obj');

    expect(second.file.asset).toEqual({ id: first.file.asset.id, path: ['sign'] });
  });

  it('does not take its own copy for a namesake when it is retried', async () => {
    const { gateway, sandbox } = world;
    const projectId = await freshProject(world, 'ar');
    const creation = { method: 'POST', path: /\/projectFiles\/?$/ };
    sandbox.rex.switches.fail({ ...creation, when: 'after', status: 'reset' });
    sandbox.rex.switches.outage({ method: 'DELETE' });
    const { id, status } = await copy('one', { projectId, onConflict: 'KEEP_BOTH' });
    sandbox.rex.switches.reset();

    const { job } = await gateway.mutate('retryJob', { id }, 'job { file { id } }');

    expect(status).toBe('FAILED');
    expect(await fileOf(gateway, job.file.id, 'name size')).toEqual({ name: 'plan.pdf', size: 3 });
  });
});
