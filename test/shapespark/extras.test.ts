import { readExtrasFile } from '../../subgraphs/shapespark/extras/json-file.js';
import { asInput, everySetting, room, roomFiles } from './models.js';
import { gateway, uploadZip, vendor } from './world.js';

const fields = 'isValid problems { code message fileName path } warnings { code message }';
const validate = (input: object) => gateway.mutate('shapesparkValidateExtras', input, fields);
const summaryOf = ({ problems }: any) =>
  problems.map(({ code, path }: any) => `${code} ${path.join('.')}`);

async function validateFile(content: unknown, more: object = {}) {
  const text = typeof content === 'string' ? content : JSON.stringify(content);
  return validate({ extrasFileId: await gateway.upload('extras.json', text), ...more });
}

describe('extras', () => {
  let fileId: string;
  beforeAll(async () => {
    fileId = await uploadZip(roomFiles);
  });

  it("takes every setting, with the liberties of Shapespark's own examples, and calls no API", async () => {
    const clean = { isValid: true, problems: [], warnings: [], userErrors: [] };

    expect(await validate({ fileId, extras: asInput(everySetting) })).toEqual(clean);
    expect(await validateFile(everySetting, { fileId })).toEqual(clean);
    expect(vendor.requests.count()).toBe(0);
  });

  it('reports every value out of its range, each with its path', async () => {
    const result = await validateFile({
      authorHref: 'example.org',
      materials: [
        {
          name: 'Oak',
          roughness: 1.1,
          metallic: -1,
          bumpScale: 0.3,
          emissionStrength: -1,
          baseColor: '#ff0000',
          opacity: 2,
          opacityForBaking: 2,
        },
      ],
      views: [
        {
          mode: 'orbit',
          rotation: [0],
          fov: 180,
          target: [0, 0, 0],
          distance: 0,
          maxDistance: 0,
          minUpAngle: -91,
          maxUpAngle: 91,
        },
      ],
      camera: { fov: 0, exposure: 4 },
      lights: [
        {
          name: 'a',
          type: 'laser',
          strength: -1,
          color: [0, 0, 255],
          angle: 181,
          width: 6,
          height: 0,
          size: 1,
        },
      ],
      sky: { strength: 101, texture: { fileName: 'sky.jpg', yawRotation: -1 } },
      ambientOcclusion: { distance: 0 },
      bake: { quality: 'best' },
      panoramas: [{ name: 'Front Door', rotation: [0, 0], width: 99, height: 100.5 }],
    });

    const within = (path: string, keys: string) =>
      keys.split(' ').map((key) => `INVALID_VALUE ${path}${key}`);
    expect(summaryOf(result)).toEqual([
      'INVALID_VALUE authorHref',
      ...within(
        'materials.0.',
        'roughness metallic bumpScale emissionStrength baseColor opacity opacityForBaking',
      ),
      ...within('views.0.', 'rotation fov distance maxDistance minUpAngle maxUpAngle'),
      ...within('camera.', 'fov exposure'),
      ...within('lights.0.', 'type strength color.2 angle width height size'),
      ...within('', 'sky.strength sky.texture.yawRotation ambientOcclusion.distance bake.quality'),
      ...within('panoramas.0.', 'name rotation width height'),
    ]);
    expect(result.problems[1].message).toBe(
      'extras.json, materials[0].roughness: Expected a number from 0 to 1.',
    );
  });

  it('reports what each kind of view, light and trigger needs, beside faults of other kinds', async () => {
    const result = await validateFile({
      titel: 'Loft',
      materials: ['Oak', { bumpTexture: {} }],
      views: [{}, { mode: 'top', rotation: [0, 0] }],
      lights: ['sun', 'point', 'spot'].map((type) => ({ name: 'a', type, instances: [{}] })),
      materialPickers: [
        { name: 'a', options: [{ toReplace: 'a', toUse: 'b' }, [{ toUse: 'b' }]] },
        { name: 'b', options: [], trigger: { type: 'node' }, triggers: [{ type: 'sphere' }] },
      ],
    });

    const missing = `materials.1.name materials.1.bumpTexture.fileName views.0.rotation views.0.position
      views.1.target views.1.distance materialPickers.0.options.1.0.toReplace materialPickers.0.triggers
      materialPickers.1.trigger.nodeType materialPickers.1.triggers.0.position lights.0.instances.0.rotation
      lights.1.instances.0.position lights.2.instances.0.position lights.2.instances.0.rotation`;
    expect(summaryOf(result).sort()).toEqual(
      [
        'UNKNOWN_SETTING titel',
        'INVALID_VALUE materials.0',
        'INVALID_VALUE materialPickers.0.options.0',
        'DUPLICATE_NAME lights.1.name',
        'DUPLICATE_NAME lights.2.name',
        ...missing.split(/\s+/).map((path) => `MISSING_SETTING ${path}`),
      ].sort(),
    );
  });

  it('reports names that the model lacks and files that the archive lacks', async () => {
    const extras = asInput({
      materials: [{ name: 'óak.', bumpTexture: { fileName: 'lamp.ies' } }],
      lights: [{ name: 'New', photometricProfile: 'gone.ies' }],
      sky: { texture: { fileName: 'sky.jpg' } },
      materialPickers: [
        {
          name: 'a',
          options: [[{ toReplace: 'Oak', toUse: 'Ash' }]],
          triggers: [{ type: 'node', nodeType: 'Sofa' }],
        },
      ],
    });

    expect(
      (await validate({ fileId, extras })).problems.map(({ message }: any) => message),
    ).toEqual([
      'extras.lights[0].type: It is required for a light that the model lacks.',
      'extras.lights[0].instances: It is required for a light that the model lacks.',
      'extras.materials[0].name: The model has no material "óak.", but has "Oak".',
      'extras.materialPickers[0].options[0][0].toUse: The model has no material "Ash", but has "Oak", "Plaster".',
      'extras.materialPickers[0].triggers[0].nodeType: The model has no object "Sofa", but has "Floor", "Wall".',
      'extras.materials[0].bumpTexture.fileName: "lamp.ies" is not a whole image of a known kind.',
      `extras.sky.texture.fileName: "sky.jpg" is not among the model's files.`,
      `extras.lights[0].photometricProfile: "gone.ies" is not among the model's files.`,
    ]);
  });

  it('warns of settings that others silence', async () => {
    const views = [{ rotation: [0, 0], position: [0, 0, 0], distance: 2 }];
    const camera = { position: [1, 1, 1], exposure: 1, autoExposure: true };

    const { isValid, warnings } = await validate({ extras: { views, camera } });

    expect(isValid).toBe(true);
    expect(warnings.map(({ message }: any) => message)).toEqual([
      'extras.views[0].distance has no effect: an fps view has none.',
      'extras.camera.exposure has no effect: autoExposure is on.',
      'extras.camera.position has no effect: the first view places the camera.',
    ]);
  });

  it.each(['extras.json', 'room.json'])('finds %s with the model', async (name) => {
    const zip = await uploadZip({ ...room, [name]: '{ "camera": { "fov": 0 } }' });

    expect((await validate({ fileId: zip })).problems).toMatchObject([
      { fileName: name, path: ['camera', 'fov'] },
    ]);
  });

  it("leaves out another program's JSON that has the model's name", async () => {
    const zip = await uploadZip({ ...room, 'room.json': '{ "storeys": [] }' });

    expect(await validate({ fileId: zip })).toMatchObject({
      isValid: true,
      warnings: [{ code: 'SETTING_IGNORED' }],
    });
  });

  const text = JSON.stringify(everySetting, null, 2);
  it.each([
    ['a byte-order mark and CRLF', Buffer.from(`\ufeff${text.replaceAll('\n', '\r\n')}`)],
    ['UTF-16', Buffer.from(`\ufeff${text}`, 'utf16le')],
    ['Windows-1252 and a closing Ctrl-Z', Buffer.from(`${text}\x1a`, 'latin1')],
    ['comments and a trailing comma', Buffer.from(`// Loft\n${text.slice(0, -1)}, /* end */ }`)],
    [
      '$schema and an unset key',
      Buffer.from(
        `{ "$schema": "extras", ${text.slice(1).replace('"fov": 60', '"position": null, "fov": 60')}`,
      ),
    ],
    [
      "the older manual's rougnessTexture",
      Buffer.from(text.replace('roughnessTexture', 'rougnessTexture')),
    ],
  ])('reads a file with %s as it reads a clean one', (_, bytes) => {
    const { extras, problems } = readExtrasFile('extras.json', bytes);

    expect({ extras, problems }).toEqual({ extras: everySetting, problems: [] });
  });

  it.each([
    ['', 'extras.json: It is empty.'],
    [
      '{\n "title": "Loft"\n "author": "Acme" }',
      `extras.json: It is not JSON: invalid character '\\"' at line 3, column 2.`,
    ],
    [
      '{ “title”: 1 }',
      "extras.json: It is not JSON: invalid character '“' at line 1, column 3. Use straight quotation marks.",
    ],
    ['[]', 'extras.json: Expected an object.'],
    [
      `{ "title": ${'['.repeat(50_000)}${']'.repeat(50_000)} }`,
      'extras.json, title: Expected text.',
    ],
    [' '.repeat(2 ** 20 + 1), 'extras.json: It is larger than 1 MiB.'],
  ])('names the fault of unreadable file %#', (content, message) => {
    expect(readExtrasFile('extras.json', Buffer.from(content)).problems).toMatchObject([
      { message },
    ]);
  });
});
