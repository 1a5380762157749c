import { validateBytes } from 'gltf-validator';
import sharp from 'sharp';
import { IfcAPI, IFCBUILDINGSTOREY, IFCELEMENT, IFCSPACE } from 'web-ifc';
import { readModel } from '../../mesh/index.js';
import { startSandbox } from '../../sandbox/index.js';
import { buildings } from '../../sandbox/buildings/index.js';

const files = [...new Set(buildings.flatMap((building) => Object.values(building.files).flat()))];
const named = (name: string) => files.find((file) => file.name === name)!.bytes();

it('gives every image the type and size that it declares', async () => {
  const images = files.filter(({ kind }) => kind === 'image');
  expect(images.length).toBeGreaterThan(10);
  for (const { bytes, mediaType, dimensions } of images) {
    const { format, width, height } = await sharp(await bytes()).metadata();
    expect([`image/${format}`, { width, height }]).toEqual([mediaType, dimensions]);
  }
}, 60_000);

it.each(buildings)(
  'writes an IFC of $name whose every element web-ifc builds',
  async ({ key, floors }) => {
    const api = new IfcAPI();
    await api.Init();
    const model = api.OpenModel(await named(`${key}.ifc`));
    const names = (type: number) =>
      [...api.GetLineIDsWithType(model, type)].map((id) => api.GetLine(model, id).Name.value);
    let built = 0;
    api.StreamAllMeshes(model, (mesh) => (built += mesh.geometries.size() > 0 ? 1 : 0));

    expect(names(IFCBUILDINGSTOREY)).toEqual([...floors.map(({ name }) => name), 'Roof']);
    expect(names(IFCSPACE)).toEqual(floors.flatMap(({ zones }) => zones));
    expect(built).toBeGreaterThan(50);
    expect(built).toBe(api.GetLineIDsWithType(model, IFCELEMENT, true).size());
  },
);

it.each(files.filter(({ name }) => name.endsWith('.glb')))(
  'writes $name as valid glTF',
  async ({ bytes }) => {
    const { issues, info } = await validateBytes(new Uint8Array(await bytes()));
    expect([issues.numErrors, issues.numWarnings]).toEqual([0, 0]);
    expect(info.materialCount).toBeGreaterThan(8);
  },
);

it('holds the same triangles in each format, and 20,000 points in a scan', async () => {
  const count = async (name: string) =>
    (await readModel({ name, bytes: await named(name) })).counts;
  const triangles = (await named('casa-miramar.stl')).readUInt32LE(80);
  expect(triangles).toBeGreaterThan(2000);
  expect(await count('casa-miramar.obj')).toMatchObject({ triangles });
  expect(await count('casa-miramar.rex')).toMatchObject({ triangles });
  expect(await count('casa-miramar-scan.ply')).toMatchObject({ points: 20_000 });
});

it('keeps the materials of an OBJ beside it', async () => {
  const [obj, mtl] = [
    String(await named('casa-miramar.obj')),
    String(await named('casa-miramar.mtl')),
  ];
  const names = (text: string, keyword: string) =>
    new Set(text.match(new RegExp(`(?<=^${keyword} ).*`, 'gm')));
  expect(names(obj, 'mtllib')).toEqual(new Set(['casa-miramar.mtl']));
  expect(names(obj, 'usemtl')).toContain('Glass');
  expect(names(mtl, 'newmtl')).toEqual(names(obj, 'usemtl'));
});

it('gives each building a project of its own at each source', async () => {
  const sandbox = await startSandbox();
  await sandbox.close();
  expect(Object.values(sandbox.sources).map(({ vendor }) => vendor)).toEqual([
    'cintoo',
    'rex',
    'dash',
    'shapespark',
  ]);
  expect(sandbox.buildings[0].projects).toEqual([
    { source: 'survey', externalId: expect.stringMatching(/^urn:/) },
    { source: 'ar', externalId: expect.stringMatching(/^robotic-eyes:project:\d+$/) },
    { source: 'brand', externalId: expect.any(String) },
    { source: 'tours', externalId: 'harbour-point' },
  ]);
  const ids = sandbox.buildings.flatMap(({ projects }) =>
    projects.map(({ externalId }) => externalId),
  );
  expect(new Set(ids).size).toBe(16);
});

it.each([-1, 0.5, 1_000_001])('refuses a size of %d', async (size) => {
  await expect(startSandbox({ size })).rejects.toThrow('from 0 to 1000000');
});
