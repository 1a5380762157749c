import { listMeshes } from '../../mesh/scene/walk.js';
import { GltfBuilder } from './gltf-builder.js';
import { read } from './scene-checker.js';

const TRIANGLE = [0, 0, 0, 1, 0, 0, 0, 1, 0];

function triangleFile(first = {}) {
  const gltf = new GltfBuilder();
  const text = gltf.build({ attributes: { POSITION: gltf.triangle() } });
  return JSON.stringify({ ...first, ...JSON.parse(text) });
}

async function positionsOf(text: string) {
  return [...listMeshes((await read('a.gltf', text)).scene)[0].positions];
}

describe('the accessors of a glTF file', () => {
  it.each([
    ['a fraction', '"count":3.0'],
    ['an exponent', '"count":0.3e1'],
    ['an escape in a key', '"\\u0063ount":3'],
    ['a key given twice', '"count":9,"count":3'],
    ['a quote in a name', '"count":3,"name":"a\\",\\"count\\":9"'],
    ['extras', '"count":3,"extras":{"count":9}'],
    ['a null', '"count":3,"byteOffset":null'],
    ['NaN in its bounds', '"count":3,"min":[NaN,0,0]'],
  ])('may hold %s', async (_, text) => {
    expect(await positionsOf(triangleFile().replace('"count":3', text))).toEqual(TRIANGLE);
  });

  it('are not mistaken for a list of that name in extras', async () => {
    const extras = { accessors: [{ bufferView: 0, componentType: 5121, type: 'VEC3', count: 3 }] };
    const text = triangleFile({ extras });

    expect(await positionsOf(text)).toEqual(TRIANGLE);
    expect((await read('a.gltf', text)).scene.metadata).toEqual(extras);
  });

  it.each([
    ['"count":03', /glTF, JSON: /],
    ['"count":3,', /glTF, JSON: /],
    ['"count":3,"normalized":falsy', /glTF, JSON: /],
    ['"count":-3', /accessors\[0\]: expected a whole number for "count" but found -3/],
    ['"count":4', /accessors\[0\]: its 4 elements end at byte 48/],
    ['"count":4294967299', /accessors\[0\]: its 4294967299 elements end at/],
    ['"count":3,"bufferView":1', /accessors\[0\]: "bufferView" is 1, but the file has 1 /],
    ['"count":3,"type":"VEC2"', /accessors\[0\]: expected a type that suits POSITION/],
    ['"count":3,"componentType":5124', /accessors\[0\]: expected one of 5120/],
  ])('are refused with %s', async (text, message) => {
    await expect(positionsOf(triangleFile().replace('"count":3', text))).rejects.toThrow(message);
  });

  it.each([',', '1,', ',1', '1,,2', '1 2', '-', '+1', '01', '1.', '.5', '1e', '1e+', '1.2.3'])(
    'are refused with the bounds [%s], which are not JSON',
    async (bounds) => {
      const text = triangleFile().replace('"count":3', `"count":3,"min":[${bounds}]`);

      await expect(positionsOf(text)).rejects.toThrow(/glTF, JSON: /);
    },
  );

  it('may be very many in a file with very many names of attributes', async () => {
    const gltf = new GltfBuilder();
    const POSITION = gltf.triangle();
    const accessors = gltf.json.accessors.concat(Array(400_000).fill({ count: 1 }));
    // A slot for each accessor under each name would take about 10 GB.
    const primitives = Array.from({ length: 3000 }, (_, i) => ({
      attributes: { POSITION, [`_A${i}`]: POSITION },
    }));

    const { counts } = await read(
      'a.gltf',
      gltf.build({}, { accessors, meshes: [{ primitives }] }),
    );

    expect(counts.triangles).toBe(3000);
  });

  it('are refused wherever the file is cut among them', async () => {
    const text = triangleFile().replace('"count":3', '"normalized":false,"name":"a","min":[0]');

    for (let end = text.indexOf('"accessors"'); end < text.indexOf('"bufferViews"'); end++)
      await expect(positionsOf(text.slice(0, end))).rejects.toThrow(/glTF, JSON: /);
  });
});
