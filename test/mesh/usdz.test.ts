// These need only Node. In test/samples, OpenUSD itself judges what is written.
import sharp from 'sharp';
import { defaultLimits } from '../../mesh/checks/limits.js';
import { translation } from '../../mesh/geometry/matrix.js';
import { transformMesh } from '../../mesh/geometry/transform.js';
import { convert, writeModel, type WriteOptions } from '../../mesh/index.js';
import { readZip, writeZip } from '../../mesh/io/zip.js';
import { createMaterial, type Material } from '../../mesh/scene/material.js';
import type { Layer } from '../../mesh/scene/mesh.js';
import { createNode, createScene, type Scene } from '../../mesh/scene/scene.js';
import { listNodes } from '../../mesh/scene/walk.js';
import { cube, pixelsOf, richScene, sceneOf, TRIANGLE_OBJ } from './fixtures.js';
import { lasOf } from './scan-fixtures.js';
import { codesOf, expectNear, file, input, measure, textOf } from './scene-checker.js';
import { imageOf, mappedCube, namedScene, paintedCube, twistedScene } from './usdz-fixtures.js';

async function write(source: Scene, options?: WriteOptions) {
  const { files, warnings, scene } = await writeModel(source, 'USDZ', {
    ...options,
    withScene: true,
  });
  const [root, ...images] = await readZip(files[0].bytes, defaultLimits);
  return { files, warnings, scene: scene!, layer: textOf(root), images };
}

const paint = (parts: Partial<Material>) => write(sceneOf(paintedCube(parts)));

/** Returns the numbers of each property that has this name. */
function valuesOf(layer: string, name: string) {
  return [...layer.matchAll(new RegExp(`[ :]${name} = ([-\\d[\\]().,e ]+)`, 'g'))].map(([, text]) =>
    text.match(/-?\d[-\d.e]*/g)!.map((it) => Number(it) + 0),
  );
}

describe('the package', () => {
  it('stores the layer first, and each file at a multiple of 64 bytes', async () => {
    const { files, images } = await write(sceneOf(await mappedCube()), { name: 'stool' });
    const data = Buffer.from(files[0].bytes);
    const entries = [];
    for (let at = 0; data.toString('latin1', at, at + 4) === 'PK\x03\x04';) {
      const nameEnd = at + 30 + data.readUInt16LE(at + 26);
      const start = nameEnd + data.readUInt16LE(at + 28);
      entries.push([
        data.toString('utf8', at + 30, nameEnd),
        data.readUInt16LE(at + 8),
        start % 64,
      ]);
      at = start + data.readUInt32LE(at + 18);
    }

    expect(files.map(({ name }) => name)).toEqual(['stool.usdz']);
    expect(images).toHaveLength(6);
    expect(entries).toEqual(['model.usda', ...images.map((it) => it.name)].map((it) => [it, 0, 0]));
  });

  it('holds only PNG and JPEG images, under plain and distinct names', async () => {
    const { bytes } = await imageOf('', [1, 2, 3]);
    const webp = {
      name: '../é @.webp',
      mediaType: 'image/webp',
      bytes: await sharp(bytes).webp().toBuffer(),
    };
    const textures = {
      baseColor: { image: webp },
      emissive: { image: await imageOf('è?.png', [4, 5, 6]) },
    };
    const { images, layer } = await paint({ textures });

    expect(layer.match(/@.*@/g)).toEqual(['@e_.png@', '@e__2.png@']);
    expect((await sharp(images[0].bytes).metadata()).format).toBe('png');
  });
});

describe('geometry', () => {
  it('has its real size, in metres with Y up', async () => {
    const source = input('a.obj', 'v 0 0 0\nv 500 0 0\nv 0 0 2000\nf 1 2 3\n');
    const { scene, files } = await convert(source, 'USDZ', {
      sourceUnit: 'MILLIMETER',
      sourceUpAxis: 'Z',
      withScene: true,
    });

    expect(textOf(files[0])).toContain('metersPerUnit = 1\nupAxis = "Y"');
    expectNear(measure(scene!).size, [0.5, 2, 0]);
  });

  it('keeps the tree, and warns of all that it drops', async () => {
    const written = await write(await richScene());

    expect(listNodes(written.scene).map(({ name }) => name)).toEqual([
      'room',
      'left',
      'right',
      'eye',
      'lamp',
    ]);
    expect(codesOf(written)).toEqual([
      'CAMERAS_DROPPED',
      'LIGHTS_DROPPED',
      'LINES_DROPPED',
      'MATERIAL_APPROXIMATED',
      'METADATA_DROPPED',
      'VERTEX_COLORS_DROPPED',
    ]);
  });

  it('is written once for instances, even if their materials differ', async () => {
    const box = cube();
    const roots = ['red', 'blue'].map((name) =>
      createNode({ meshes: [{ ...box, materials: [createMaterial({ name })] }] }),
    );
    const { layer } = await write(createScene({ roots }));

    expect(valuesOf(layer, 'points')).toHaveLength(1);
    expect(layer.match(/(?<=material:binding = ).*/g)).toEqual([
      '</Model/Materials/red>',
      '</Model/Materials/blue>',
    ]);
  });

  it('is written for each of two shapes that share their indices', async () => {
    const box = cube();
    const { layer } = await write(sceneOf(box, transformMesh(box, translation(5, 0, 0))));

    expect(valuesOf(layer, 'extent')).toEqual([
      [0, 0, 0, 1, 1, 1],
      [5, 0, 0, 6, 1, 1],
    ]);
  });

  it('stays in place and faces out when mirrors and shear are taken from the nodes', async () => {
    const [found, wanted] = [(await write(twistedScene())).scene, twistedScene()].map(measure);

    expectNear(
      [found.volume, ...found.min, ...found.max],
      [wanted.volume, ...wanted.min, ...wanted.max],
    );
  });

  it('gives a two-sided face a back, with its corners and normals reversed', async () => {
    const triangle = cube({
      indices: Uint32Array.of(0, 1, 2),
      polygonStarts: undefined,
      materials: [createMaterial({ doubleSided: true })],
    });
    const written = await write(sceneOf(triangle));

    expect(valuesOf(written.layer, 'faceVertexIndices')).toEqual([
      [0, 1, 2],
      [0, 2, 1],
    ]);
    expect(valuesOf(written.layer, 'normals').map((it) => it.slice(0, 3))).toEqual([
      [0, 0, 1],
      [0, 0, -1],
    ]);
    expect(codesOf(written)).toEqual(['MATERIAL_APPROXIMATED']);
  });

  const far = translation(412_345.678, 250.5, -5_412_345.678);

  it.each([
    ['its points', sceneOf(transformMesh(cube(), far))],
    ['a node', createScene({ roots: [createNode({ meshes: [cube()], matrix: far })] })],
  ])('is stood on the origin if %s put it at survey coordinates', async (_, source) => {
    const { layer, scene, warnings } = await write(source);
    const [{ code, message }] = warnings;
    const offset = /\((.*)\)/.exec(message)![1].split(', ').map(Number);
    const { min } = measure(scene);

    expect([code, min[1]]).toEqual(['ORIGIN_MOVED', 0]);
    expectNear(
      min.map((part, axis) => part + offset[axis]),
      far.slice(12, 15),
    );
    expect(layer).not.toMatch(/[^\d.]\d{4}/);
  });

  it('leaves no large numbers that cancel when it is centred', async () => {
    const { layer, warnings } = await write(sceneOf(transformMesh(cube(), far)), { center: true });

    expect(warnings).toEqual([]);
    expect(layer).not.toMatch(/[^\d.]\d{4}/);
  });

  it('keeps two UV sets', async () => {
    const written = await write(sceneOf(paintedCube({}, 3)));

    expect(written.layer.match(/primvars:\w+/g)).toEqual(['primvars:st', 'primvars:st1']);
    expect(codesOf(written)).toEqual(['UVS_DROPPED']);
  });
});

describe('materials', () => {
  it('bakes into images what RealityKit would ignore, and leaves one image packed', async () => {
    const { images, warnings } = await write(sceneOf(await mappedCube()));
    const pixel = async (name: string) =>
      (await pixelsOf(images.find((it) => it.name === name)!)).slice(0, 3);

    expect(await pixel('surface.png')).toEqual([0, 100, 200]);
    expect(await pixel('colour_a.png')).toEqual([77, 77, 77]);
    expect(await pixel('shade_faded_r.png')).toEqual([155, 155, 155]);
    // A slope of 1 has become one of -0.5.
    expectNear(await pixel('normal_scaled.png'), [70.5, 127.5, 241.5], 1);
    expect(warnings).toEqual([]);
  });

  it.each([
    [undefined, 77, 'opacity.connect = </Model/Materials/paint/opacity.outputs:a>'],
    [undefined, 255, 'opacity = 0.5'],
    ['opaque', 77, 'opacity = 1'],
  ] as const)('in the mode %s, with an alpha of %d, has %s', async (alphaMode, alpha, wanted) => {
    const baseColor = { image: await imageOf('a.png', [1, 2, 3, alpha]) };

    expect((await paint({ alphaMode, opacity: 0.5, textures: { baseColor } })).layer).toContain(
      wanted,
    );
  });

  it('moves a texture transform into the UVs', async () => {
    const transform = { offset: [10, 20], scale: [2, 2], rotation: 0 } as any;
    const { layer } = await paint({
      textures: { baseColor: { image: await imageOf('a.png', [1, 2, 3]), transform } },
    });

    expect(valuesOf(layer, 'st')[0].slice(0, 2)).toEqual([10, 21]);
  });

  it('leaves out a texture whose UVs the mesh lacks', async () => {
    const written = await paint({
      textures: { baseColor: { image: await imageOf('a.png', [1, 2, 3]), uvSet: 1 } },
    });

    expect([written.images, codesOf(written)]).toEqual([[], ['TEXTURES_DROPPED']]);
  });

  it('makes an unlit material glow', async () => {
    const written = await paint({ unlit: true, baseColor: [1, 0.5, 0] });

    expect(written.layer).toContain(
      'diffuseColor = (0, 0, 0)\ncolor3f inputs:emissiveColor = (1, 0.5, 0)',
    );
    expect(codesOf(written)).toEqual(['MATERIAL_APPROXIMATED']);
  });

  it('multiplies vertex colours by the base colour, and has the surface read them', async () => {
    const colors: Layer = {
      mapping: 'controlPoint',
      size: 4,
      values: Float32Array.from({ length: 32 }, (_, i) => [1, 0.5, 0.25, 1][i % 4]),
    };
    const written = await write(sceneOf({ ...paintedCube({ baseColor: [0.5, 0.5, 1] }), colors }));

    expect(valuesOf(written.layer, 'displayColor')[0].slice(-3)).toEqual([0.5, 0.25, 0.25]);
    expect(written.layer).toMatch(/diffuseColor.connect = <.*\/displayColor.outputs:result>/);
    expect(written.warnings).toMatchObject([{ message: expect.stringContaining('Quick Look') }]);
  });
});

it('gives each prim a distinct identifier, and keeps its name as text', async () => {
  const { layer } = await write(namedScene());

  expect(layer.match(/(?<=^def Xform ")[^"]*/gm)).toEqual([
    'Model',
    '_2nd_floor',
    'Tur',
    'Tur_2',
    'Xform',
    'Materials_2',
    'a_def_Sphere_b_doc_',
    'C_new_x41_',
    '_other_usda_Model_1',
  ]);
  expect(layer).toContain('displayName = "階段 🚪"');
  expect(layer).toContain(String.raw`displayName = "a\x22\x0a)\x0a{\x0a}\x0adef Sphere \x22b\x22`);
});

it('refuses a point cloud', async () => {
  await expect(convert(input('scan.obj', 'v 0 0 0\nv 1 1 1\n'), 'USDZ')).rejects.toMatchObject({
    code: 'NO_GEOMETRY',
    message: expect.stringMatching(/point.*USDZ/),
  });
});

it('refuses a scan as a point cloud, however many points it has', async () => {
  const converting = convert(input('a.las', lasOf({})), 'USDZ', { limits: { scanPoints: 1 } });

  await expect(converting).rejects.toMatchObject({
    code: 'NO_GEOMETRY',
    message: '"a.las" is a point cloud, and USDZ needs a model with faces.',
  });
});

describe('as input', () => {
  const usdz = async () => (await write(sceneOf(cube()))).files[0].bytes;

  it.each(['a.usdz', 'a.zip', 'a.glb'])('is refused under the name %s', async (name) => {
    await expect(convert(input(name, await usdz()), 'GLB')).rejects.toMatchObject({
      code: 'UNSUPPORTED',
      message: expect.stringMatching(/^USDZ can be written, but not read/),
    });
  });

  it('is passed over in a zip that also holds a model that can be read', async () => {
    const zip = await writeZip([file('a.usdz', await usdz()), file('source/b.obj', TRIANGLE_OBJ)]);

    expect(await convert(input('a.zip', zip), 'GLB')).toMatchObject({
      sourceFormat: 'OBJ',
      warnings: [],
    });
  });
});
