import { readdirSync, readFileSync } from 'node:fs';
import { defaultLimits } from '../../mesh/checks/limits.js';
import { readZip } from '../../mesh/io/zip.js';
import { startShapespark } from '../../sandbox/shapespark/index.js';
import { startGateway } from '../support/gateway.js';

const examples = '../shared/vendors/shapespark/examples';
const vendor = await startShapespark();
const gateway = await startGateway({ config: { sources: { tours: vendor.source } } });
const archive = readFileSync(`${examples}/archive/cubes.zip`);
const fileId = await gateway.upload('cubes.zip', archive);
const jobFields =
  'job { error { message } scene { state shapespark { panorama(name: "panorama1") { url } } } }';

afterAll(async () => {
  await gateway.close();
  await vendor.close();
});

const validate = (input: object) =>
  gateway.mutate(
    'shapesparkValidateExtras',
    input,
    'problems { code fileName path } warnings { code message }',
  );

it("finds nothing wrong with Shapespark's own archive", async () => {
  expect(await validate({ fileId })).toEqual({ problems: [], warnings: [], userErrors: [] });
});

it('imports that archive as it is', async () => {
  const { job } = await gateway.mutate(
    'shapesparkImportScene',
    { fileId, name: 'as-is' },
    jobFields,
  );

  expect(job).toMatchObject({ error: null, scene: { state: 'READY' } });
  expect((await fetch(job.scene.shapespark.panorama.url)).status).toBe(200);
});

it('publishes it with its FBX untouched and every one of its settings', async () => {
  const { shapespark } = await gateway.data('{ shapespark { user { username project { id } } } }');
  const { username, project } = shapespark.user;

  const { job } = await gateway.mutate(
    'publishScene',
    { fileId, projectId: project.id, name: 'cubes' },
    jobFields,
  );

  expect(job).toMatchObject({ error: null, scene: { state: 'READY' } });
  const { files, extras, unmatchedNames } = vendor.state.scene(username, 'cubes').lastImport!;
  const fbx = (await readZip(archive, defaultLimits)).find(({ name }) => name === 'cubes.fbx')!;
  expect(files.get('cubes.fbx')?.equals(fbx.bytes)).toBe(true);
  expect(unmatchedNames).toEqual([]);
  const { materials, lights, ...rest } = JSON.parse(
    readFileSync(`${examples}/archive/extras.json`, 'utf8'),
  );
  const including = (items: object[]) =>
    expect.arrayContaining(items.map((item) => expect.objectContaining(item)));
  expect(extras).toEqual({ ...rest, materials: including(materials), lights: including(lights) });
});

it('reports only the missing IES file of the sidecar example', async () => {
  const ids = new Map<string, string>();
  for (const name of readdirSync(`${examples}/sidecar`)) {
    ids.set(name, await gateway.upload(name, readFileSync(`${examples}/sidecar/${name}`)));
  }

  const result = await validate({
    fileId: ids.get('cubes.fbx'),
    companionFileIds: [...ids.values()],
  });

  const path = ['lights', '2', 'photometricProfile'];
  expect(result).toEqual({
    problems: [{ code: 'MISSING_FILE', fileName: 'cubes.json', path }],
    warnings: [],
    userErrors: [],
  });
});
