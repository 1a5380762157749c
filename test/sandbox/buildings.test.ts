import sharp from 'sharp';
import { IfcAPI, IFCBUILDINGSTOREY, IFCELEMENT, IFCSPACE } from 'web-ifc';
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
