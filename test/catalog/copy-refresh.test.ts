import { contentOf } from '../../sandbox/kit/content.js';
import { useWorld } from '../support/world.js';
import {
  areaOf,
  currentOf,
  fileNamesIn,
  freshProject,
  originAt,
  partnerOf,
  refusalOf,
  rexUpload,
  textOf,
  triangle,
  versionCountOf,
} from './copying.js';
import { fileOf, followChanges, mtlOf, objOf, run } from './models.js';

const world = useWorld({ only: ['survey', 'ar', 'brand'], buildings: [] });

async function copyTo(source: string, fileId: string, input: object = {}) {
  const projectId = await freshProject(world, source);
  const { file } = await run(world.gateway, 'copyFile', { fileId, projectId, ...input });
  return { projectId, fileId: file.id as string, assetId: file.asset.id as string };
}
const refresh = (fileId: string) => run(world.gateway, 'refreshCopy', { fileId });
const libraryBeside = async ({ downloadUrl }: { downloadUrl: string }) =>
  (await fetch(new URL('paint.mtl', downloadUrl))).text();

describe('refreshCopy', () => {
  it.each(['ar', 'brand'])('makes a copy at %s again by its recipe', async (source) => {
    const { gateway } = world;
    const origin = await originAt(world, { 'ramp.obj': triangle(1) });
    const recipe = { name: 'Slope', path: ['L1'], convertTo: 'REX', options: { scale: 2 } };
    const copy = await copyTo(source, origin.fileId, recipe);
    const scenes = `{ project(id: "${copy.projectId}") { scenes { nodes { placements { matrix file { id } } } } } }`;
    const placed = await gateway.data(scenes);
    await origin.change(triangle(3));
    const changes = await followChanges(gateway);

    const { file } = await refresh(copy.fileId);

    expect(file).toMatchObject({ name: 'Slope.rex', asset: { id: copy.assetId, path: ['L1'] } });
    expect(await areaOf(gateway, file.id)).toBe(18);
    expect(await currentOf(gateway, copy.assetId)).toMatchObject({
      id: file.id,
      isOutdated: false,
      isKeptUpdated: false,
      derivedFrom: { id: (await currentOf(gateway, origin.assetId)).id },
    });
    expect(await changes()).toContain(`UPDATED ${file.id}`);
    expect(await versionCountOf(gateway, file.id)).toBe(source === 'ar' ? 1 : 2);
    expect(await gateway.data(scenes)).toEqual(placed);
  });

  it('writes nothing for a copy that is current, or that would come out the same', async () => {
    const { gateway, sandbox } = world;
    const origin = await originAt(world, { 'ramp.obj': triangle(1) });
    const copy = await copyTo('ar', origin.fileId);
    sandbox.rex.requests.clear();

    expect((await refresh(copy.fileId)).file.id).toBe(copy.fileId);
    await origin.change(`# A comment\n${triangle(1)}`);
    expect((await currentOf(gateway, copy.assetId)).isOutdated).toBe(true);
    await refresh(copy.fileId);

    expect((await currentOf(gateway, copy.assetId)).isOutdated).toBe(false);
    expect(sandbox.rex.requests.count(rexUpload)).toBe(0);
  });

  it('takes a change at Cintoo that no sync has seen, into a copy that was renamed', async () => {
    const { gateway, sandbox } = world;
    const origin = await copyTo('survey', await gateway.upload('memo.txt', 'one'));
    const copy = await copyTo('ar', origin.fileId);
    await gateway.mutate('renameAsset', { id: copy.assetId, name: 'note.txt' });
    const { asset } = await fileOf(gateway, origin.fileId, 'asset { externalId }');
    const content = contentOf('memo.txt', 'text/plain', 'second');
    sandbox.cintoo.state.replaceContent(asset.externalId, content);

    expect((await refresh(copy.fileId)).file.name).toBe('note.txt');
    expect(await textOf(gateway, copy.assetId)).toBe('second');
  });

  it('repeats the conversions that led to a result, once the result has gone', async () => {
    const { gateway } = world;
    const origin = await originAt(world, { 'ramp.obj': triangle(1) });
    const convert = async (fileId: string, format: string, scale: number) =>
      (await run(gateway, 'convertMesh', { fileId, format, options: { scale } })).file.id;
    const result = await convert(await convert(origin.fileId, 'GLB', 2), 'GLTF', 3);
    const copy = await copyTo('brand', result);
    await gateway.mutate('deleteFile', { id: result });
    await origin.change(triangle(2));

    const { file } = await refresh(copy.fileId);

    expect([file.name, await areaOf(gateway, file.id)]).toEqual(['ramp.gltf', 72]);
    expect((await currentOf(gateway, copy.assetId)).isOutdated).toBe(false);
    expect(await fileNamesIn(world, 'brand', copy.projectId)).toEqual(['ramp.bin', 'ramp.gltf']);
  });

  it('asks for the copy in between to be refreshed first', async () => {
    const origin = await originAt(world, { 'memo.txt': 'one' });
    const middle = await copyTo('brand', origin.fileId);
    const last = await copyTo('ar', middle.fileId);
    await origin.change('two');

    expect((await refresh(last.fileId)).error.code).toBe('ORIGIN_OUTDATED');
    await refresh(middle.fileId);
    await refresh(last.fileId);

    expect(await textOf(world.gateway, last.assetId)).toBe('two');
    expect((await currentOf(world.gateway, last.assetId)).isOutdated).toBe(false);
  });

  describe('of a model with companions', () => {
    const [red, blue] = [mtlOf('Kd 1 0 0'), mtlOf('Kd 0 0 1')];
    const files = { 'sign.obj': objOf('paint.mtl'), 'paint.mtl': red };

    it('brings a changed library, and bins the one that it brought before', async () => {
      const origin = await originAt(world, files);
      const copy = await copyTo('brand', origin.fileId);
      await origin.change(blue, 'paint.mtl');

      const { file, warnings } = await refresh(copy.fileId);

      expect([file.id, await libraryBeside(file), warnings]).toEqual([copy.fileId, blue, []]);
      expect((await currentOf(world.gateway, copy.assetId)).isOutdated).toBe(false);
      expect(await fileNamesIn(world, 'brand', copy.projectId)).toEqual(['paint.mtl', 'sign.obj']);
    });

    it('leaves the old library to another model that loads it', async () => {
      const origin = await originAt(world, files);
      const copy = await copyTo('brand', origin.fileId);
      const input = { fileId: origin.fileId, projectId: copy.projectId, name: 'other' };
      const other = await run(world.gateway, 'copyFile', input);
      await origin.change(blue, 'paint.mtl');

      const { file, warnings } = await refresh(copy.fileId);

      expect([await libraryBeside(file), await libraryBeside(other.file)]).toEqual([blue, red]);
      expect(warnings).toMatchObject([{ code: 'COMPANION_SUPERSEDED' }]);
    });

    it('leaves the old model with its old library if the new one is refused', async () => {
      const { gateway, sandbox } = world;
      const origin = await originAt(world, files);
      const copy = await copyTo('brand', origin.fileId);
      await origin.change(blue, 'paint.mtl');
      await origin.change(`${files['sign.obj']}f 3/1 2/1 1/1\n`);
      sandbox.dash.switches.fail({ path: '/asset-upload-completions', skip: 1, status: 403 });

      expect((await refresh(copy.fileId)).status).toBe('FAILED');

      expect(await textOf(gateway, copy.assetId)).toBe(files['sign.obj']);
      expect(await libraryBeside(await fileOf(gateway, copy.fileId, 'downloadUrl'))).toBe(red);
      expect(await fileNamesIn(world, 'brand', copy.projectId)).toEqual(['paint.mtl', 'sign.obj']);
    });
  });

  it.each(['ar', 'brand'])('keeps what someone else has just put in a copy at %s', async (at) => {
    const { gateway, sandbox } = world;
    const origin = await originAt(world, { 'memo.txt': 'one' });
    const copy = await copyTo(at, origin.fileId);
    await origin.change('two');
    const { externalId } = (await fileOf(gateway, copy.fileId, 'asset { externalId }')).asset;
    if (at === 'ar')
      sandbox.rex.state.file(externalId).content = contentOf('memo.txt', 'text/plain', 'own');
    else sandbox.dash.state.replaceFile(externalId, { name: 'memo.txt', data: 'own' });

    expect((await refresh(copy.fileId)).error?.code).toBe('COPY_CHANGED');
    expect(await textOf(gateway, copy.assetId)).toBe('own');
  });

  it('says before any job why it cannot be done', async () => {
    const { gateway, sandbox } = world;
    const origin = await originAt(world, { 'memo.txt': 'one' });
    const upload = await gateway.upload('memo.txt', 'one');
    const [ofUpload, atCintoo] = [await copyTo('ar', upload), await copyTo('survey', upload)];
    const copy = await copyTo('ar', origin.fileId);
    const stranger = await partnerOf(world, [copy.projectId]);
    const why = async (fileId: string, client = gateway.as(gateway.key)) => {
      const { code, message } = await refusalOf(client, 'refreshCopy', { fileId });
      return `${code}: ${message}`;
    };

    expect(await why(atCintoo.fileId)).toMatch(/^NOT_SUPPORTED: Cintoo/);
    expect(await why(origin.fileId)).toMatch(/^NOT_A_COPY/);
    expect(await why(upload)).toMatch(/^NOT_A_COPY/);
    await gateway.mutate('deleteFile', { id: upload });
    expect(await why(ofUpload.fileId)).toMatch(/^ORIGIN_GONE.*upload.*expired/);
    const told = await why(copy.fileId, stranger);
    expect(told).toMatch(/^ORIGIN_NOT_GRANTED/);

    await gateway.mutate('deleteAsset', { id: origin.assetId });
    expect(await why(copy.fileId)).toMatch(/^ORIGIN_GONE.*in the bin/);
    sandbox.dash.state.removeAsset(origin.key);
    await gateway.sync('brand');
    expect(await why(copy.fileId)).toMatch(/^ORIGIN_GONE.*no longer at its vendor/);
    expect(await why(copy.fileId, stranger)).toBe(told);
  });
});

describe('File.copies', () => {
  const page = 'totalCount nodes { name } pageInfo { hasNextPage endCursor }';

  it('pages the copies that the caller sees, from any version of the origin', async () => {
    const { gateway } = world;
    const origin = await originAt(world, { 'ramp.obj': triangle(1) });
    const result = await run(gateway, 'convertMesh', { fileId: origin.fileId, format: 'GLB' });
    const a = await copyTo('brand', origin.fileId, { name: 'a' });
    const b = await copyTo('ar', origin.fileId, { name: 'b' });
    await copyTo('survey', result.file.id, { name: 'c' });
    await gateway.mutate('deleteAsset', { id: (await copyTo('brand', origin.fileId)).assetId });
    await origin.change(triangle(2));
    await refresh(a.fileId);
    const { id } = await currentOf(gateway, origin.assetId);

    const { copies } = await fileOf(gateway, id, `copies(first: 2) { ${page} }`);
    const after = copies.pageInfo.endCursor;
    expect(copies).toMatchObject({
      totalCount: 3,
      nodes: [{ name: 'a.obj' }, { name: 'b.rex' }],
      pageInfo: { hasNextPage: true },
    });
    expect(
      await fileOf(gateway, origin.fileId, `copies(after: "${after}") { ${page} }`),
    ).toMatchObject({
      copies: { totalCount: 3, nodes: [{ name: 'c.glb' }], pageInfo: { hasNextPage: false } },
    });
    const partner = await partnerOf(world, [origin.projectId, b.projectId]);
    expect(
      await fileOf(partner, id, 'copies { totalCount nodes { name } sources { name } }'),
    ).toEqual({
      copies: {
        totalCount: 1,
        nodes: [{ name: 'b.rex' }],
        sources: [{ name: 'ar' }, { name: 'brand' }],
      },
    });
  });
});
