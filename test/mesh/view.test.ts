import sharp from 'sharp';
import { AnimationMixer } from 'three';
import { convert, makeView } from '../../mesh/index.js';
import { writeZip } from '../../mesh/io/write-zip.js';
import { png, TEXTURED_OBJ, TRIANGLE_OBJ } from './fixtures.js';
import { GltfBuilder, riggedGltf } from './gltf-builder.js';
import { codesOf, expectNear, file, gltfJson, input, measure, readBack } from './scene-checker.js';
import { bytesOf, largestNumber, load, type Opened, openView, pointsOf } from './viewer.js';

const open = (...parts: Parameters<typeof input>) => openView(input(...parts));
const SURVEY = [512_000.25, 310.5, -5_403_000.75];

/** Each three points are a triangle. */
function obj(points: number[][]) {
  const faces = points.filter((_, i) => i % 3 === 0).map((_, i) => [1, 2, 3].map((n) => i * 3 + n));
  return [
    ...points.map((it) => `v ${it.join(' ')}`),
    ...faces.map((it) => `f ${it.join(' ')}`),
  ].join('\n');
}

const triangleAt = ([x, y, z]: number[], side: number) => [
  [x, y, z],
  [x + side, y, z + side],
  [x, y + side, z],
];

/** Expects each point to have a counterpart, since compression may change their order. */
function expectPoints(found: number[][], wanted: number[][], tolerance: number) {
  const gap = (a: number[], b: number[]) => Math.max(...a.map((it, i) => Math.abs(it - b[i])));
  expect(found).toHaveLength(wanted.length);
  expect(wanted.filter((a) => !found.some((b) => gap(a, b) <= tolerance))).toEqual([]);
}

describe('a view', () => {
  it('is a compressed GLB, named after the model, that we can read again', async () => {
    const progress: number[] = [];
    const view = await makeView(input('shed.obj', TRIANGLE_OBJ), {
      onProgress: (done) => progress.push(done),
    });

    expect(view).toMatchObject({ file: { name: 'shed.glb' }, offset: [0, 0, 0], warnings: [] });
    expect(gltfJson(view.file).extensionsRequired).toEqual(['EXT_meshopt_compression']);
    expect(measure((await readBack([view.file])).scene)).toMatchObject({ triangles: 1, area: 0.5 });
    expect(progress).toEqual(progress.toSorted((a, b) => a - b));
    expect(progress.at(-1)).toBe(1);
  });

  it('says why a model cannot be shown', async () => {
    const limits = { triangles: 0 };

    await expect(open('a.obj', 'v 0 0 0\nf 1 2 x')).rejects.toMatchObject({ name: 'MeshError' });
    await expect(makeView(input('a.obj', TRIANGLE_OBJ), { limits })).rejects.toMatchObject({
      code: 'LIMIT_EXCEEDED',
    });
  });

  it('keeps lines and coloured points', async () => {
    const ply = `ply\nformat ascii 1.0\nelement vertex 2
${['x', 'y', 'z'].map((it) => `property float ${it}`).join('\n')}
${['red', 'green', 'blue'].map((it) => `property uchar ${it}`).join('\n')}
end_header\n0 0 0 255 0 0\n1 2 3 0 0 255\n`;
    const cloud = await open('a.ply', ply);
    const path = await open('a.obj', 'v 0 0 0\nv 1 0 0\nv 1 2 0\nl 1 2 3');

    expect(pointsOf(cloud).flat()).toEqual([0, 0, 0, 1, 2, 3]);
    expect([0, 1].map((i) => cloud.draws[0].geometry.attributes.color.getZ(i))).toEqual([0, 1]);
    expect([cloud, path].map(({ draws }) => draws[0].type)).toEqual(['Points', 'LineSegments']);
    expect([...path.draws[0].geometry.index.array]).toEqual([0, 1, 1, 2]);
  });

  it('leaves out what is hidden, as a thumbnail does', async () => {
    const gltf = new GltfBuilder();
    const hidden = { extensions: { KHR_node_visibility: { visible: false } }, children: [2] };
    const primitive = { attributes: { POSITION: gltf.triangle() } };
    const nodes = [{ mesh: 0, name: 'shown' }, hidden, { mesh: 0 }];
    const showing = (...roots: number[]) =>
      open('a.gltf', gltf.build(primitive, { nodes, scenes: [{ nodes: roots }] }));

    expect((await showing(0, 1)).draws.map(({ name }) => name)).toEqual(['shown']);
    await expect(showing(1)).rejects.toThrow('All of the model is hidden.');
  });
});

it('keeps every bit of far 32-bit coordinates in a meshopt conversion', async () => {
  const points = triangleAt([5_000_000.5, 0, 0], 1);
  const { files } = await convert(input('a.obj', obj(points)), 'GLB', { compression: 'MESHOPT' });

  expectPoints(pointsOf(await load(files[0])), points, 0);
});

describe('the up axis of a view', () => {
  /** A pyramid of height 5 on a flat base, with Z or Y up. */
  function pyramid(up: 'Y' | 'Z') {
    const points = [[0, 0, 0], [2, 0, 0], [0, 3, 0], [0.5, 0.5, 5]]; // prettier-ignore
    const turned = points.map(([x, y, z]) => (up === 'Z' ? [x, y, z] : [x, z, -y]));
    return obj([0, 2, 1, 0, 1, 3, 1, 2, 3, 2, 0, 3].map((i) => turned[i]));
  }

  it.each([
    ['STL', 'Z'],
    ['STL', 'Y'],
    ['OBJ', 'Z'],
    ['OBJ', 'Y'],
    ['PLY', 'Z'],
  ] as const)('stands %s with %s up on its base', async (format, up) => {
    const { files } = await convert(input('a.obj', pyramid(up)), format);
    const view = await openView(files[0]);
    const { min, max } = measure((await readBack([view.file])).scene);

    expectNear([...min, ...max], [0, 0, -3, 2, 5, 0]);
    expect(view.warnings).toEqual([]);
  });

  it.each([
    ['STL', [1, 3, -2]],
    ['OBJ', [1, 2, 3]],
  ] as const)('follows the custom of %s if there is no base', async (format, corner) => {
    const { files } = await convert(input('a.obj', obj(triangleAt([1, 2, 3], 1))), format);

    expectNear(pointsOf(await openView(files[0]))[0], corner);
  });
});

describe('the place of a view', () => {
  const site = (origin: number[]) =>
    [0, 1, 2, 3, 4, 5].flatMap((i) =>
      triangleAt([origin[0] + i * 100.0013, origin[1], origin[2] + i * 70.0007], 0.005),
    );

  it('is unchanged near the origin, and keeps 5 mm on a site of 500 m', async () => {
    const view = await open('a.obj', obj(site([300, 0, 0])));

    expect([view.offset, view.scene.userData.offset].flat()).toEqual([0, 0, 0, 0, 0, 0]);
    expectPoints(pointsOf(view), site([300, 0, 0]), 5e-5);
  });

  it('is moved from survey coordinates by whole metres', async () => {
    const view = await open('a.obj', obj(site(SURVEY)));

    expect(view.offset.every(Number.isInteger)).toBe(true);
    expect(view.scene.userData.offset).toEqual(view.offset);
    expect(largestNumber(view)).toBeLessThan(500);
    expectPoints(pointsOf(view), site(SURVEY), 5e-5);
  });

  it.each([
    ['a surveyed site', site(SURVEY), [0, 0, 0], 5e-5],
    ['a part of 1 cm', site([0, 0, 0]).map((it) => it.map((n) => n / 50_000)), SURVEY, 1e-6],
  ])('follows %s and not a stray face in its mesh', async (_, points, stray, tolerance) => {
    const view = await open('a.obj', obj([...points, ...triangleAt(stray, 1)]));
    const isNear = (point: number[]) => Math.abs(point[0] - view.offset[0]) < 1000;

    expectPoints(pointsOf(view).filter(isNear), points, tolerance);
  });

  it('leaves no large number in nested, turned and scaled nodes, and still shares meshes', async () => {
    const gltf = new GltfBuilder();
    const POSITION = gltf.accessor('VEC3', triangleAt([4e6, 0, 0], 1000).flat());
    const nodes = [
      { scale: [0.001, 0.001, 0.001], rotation: [0, 0.6, 0, 0.8], children: [1] },
      { translation: [5e8, 0, 3e9], children: [2, 3] },
      { mesh: 0 },
      { mesh: 0, translation: [0, 2500.5, 0] },
    ];
    const source = input('a.gltf', gltf.build({ attributes: { POSITION } }, { nodes }));
    const view = await openView(source);

    expectPoints(
      pointsOf(view),
      pointsOf(await load((await convert(source, 'GLB')).files[0])),
      1e-4,
    );
    expect(largestNumber(view)).toBeLessThan(5000);
    expect(view.json.meshes).toHaveLength(1);
  });

  it('gives the view of a view an offset of its own', async () => {
    const again = await openView((await open('a.obj', obj(site(SURVEY)))).file);

    expect((await readBack([again.file])).scene.metadata.offset).toEqual([0, 0, 0]);
  });

  it.each([
    ['near the origin', [0, 0, 0]],
    ['far from it', SURVEY],
  ])('poses and animates a rigged model %s as its plain GLB does', async (_, place) => {
    const json = JSON.parse(riggedGltf(await png([1, 2, 3, 255])));
    const gltf = new GltfBuilder();
    Object.assign(gltf.json, json);
    const [x, y, z] = place.map(Math.round);
    const sampler = {
      input: gltf.accessor('SCALAR', [0, 2]),
      output: gltf.accessor('VEC3', [0, 0, 0, x, y, z, 1, 0, 0, 0, 3, 0, x + 4, y, z, 0, 0, 0]),
      interpolation: 'CUBICSPLINE',
    };
    json.nodes[1].translation = place;
    json.animations.push({
      samplers: [sampler],
      channels: [{ sampler: 0, target: { node: 1, path: 'translation' } }],
    });
    const source = input('a.gltf', JSON.stringify(json));
    const view = await openView(source);
    const plain = await load((await convert(source, 'GLB')).files[0]);
    const poseAt = (model: typeof plain, time: number) => {
      const mixer = new AnimationMixer(model.scene);
      for (const clip of model.animations) mixer.clipAction(clip).play();
      mixer.setTime(time);
      model.scene.updateMatrixWorld(true);
      const points = pointsOf(model);
      mixer.stopAllAction();
      return points;
    };

    expectPoints(pointsOf(view), pointsOf(plain), 1e-3);
    // three.js blends keys in 32 bits, so the far original is itself right only to half a metre.
    const moving = poseAt(plain, 0.9);
    expectPoints(poseAt(view, 0.9), moving, place === SURVEY ? 0.3 : 1e-3);
    expect(Math.abs(moving[0][0] - place[0])).toBeGreaterThan(1);
    expect(view.animations).toHaveLength(3);
    expect(largestNumber(view)).toBeLessThan(200);
  });
});

describe('the textures of a view', () => {
  const flat = (width: number, height: number, red = 200, alpha = 1) =>
    sharp({ create: { width, height, channels: 4, background: { r: red, g: 9, b: 9, alpha } } });
  const textured = (name: string, image: Uint8Array) =>
    open('a.obj', TEXTURED_OBJ, { 'a.mtl': `newmtl paint\nmap_Kd ${name}`, [name]: image });
  const imagesOf = ({ file, json }: Opened) =>
    Promise.all<sharp.Metadata>(
      json.images.map((it: any) =>
        sharp(bytesOf(file, json.bufferViews[it.bufferView])).metadata(),
      ),
    );

  /** A glTF with a triangle for each image. */
  function withImages(uris: string[], material = {}, more = {}) {
    const gltf = new GltfBuilder();
    const TEXCOORD_0 = gltf.accessor('VEC2', [0, 0, 1, 0, 0, 1]);
    const attributes = { POSITION: gltf.triangle(), TEXCOORD_0 };
    return gltf.build(
      {},
      {
        meshes: [{ primitives: uris.map((_, i) => ({ attributes, material: i })) }],
        materials: uris.map((_, index) => ({ emissiveTexture: { index }, ...material })),
        textures: uris.map((_, source) => ({ source })),
        images: uris.map((uri) => ({ uri })),
        ...more,
      },
    );
  }

  it('are taken from a zip, and a small one is left as it is', async () => {
    const image = await png([1, 2, 3, 255], [4, 5, 6, 255]);
    const zip = await writeZip([
      file('a.obj', TEXTURED_OBJ),
      file('a.mtl', 'newmtl paint\nmap_Kd a.png'),
      file('a.png', image),
    ]);
    const { file: glb, json } = await open('house.zip', zip);

    expect(glb.name).toBe('house.glb');
    expect(bytesOf(glb, json.bufferViews[json.images[0].bufferView]).equals(image)).toBe(true);
  });

  it('have at most 2,048 pixels a side, and keep their proportions and alpha', async () => {
    const view = await textured(
      'a.tiff',
      await flat(4096, 64, 200, 0.5).tiff({ compression: 'lzw' }).toBuffer(),
    );

    expect(await imagesOf(view)).toMatchObject([
      { format: 'png', width: 2048, height: 32, hasAlpha: true },
    ]);
    expect(view.json.materials[0].alphaMode).toBe('BLEND');
  });

  it('are smaller still if there are many', async () => {
    const image = await flat(2048, 2048).jpeg().toBuffer();
    const files = Object.fromEntries([...'abcdefghi'].map((it) => [`${it}.jpg`, image]));
    const view = await open('a.gltf', withImages(Object.keys(files)), files);

    expect((await imagesOf(view)).map(({ width }) => width)).toEqual(Array(9).fill(1024));
  });

  it('are JPEG if they are photographs', async () => {
    let seed = 1;
    const noise = Buffer.alloc(512 * 512 * 3).map(
      () => 100 + ((seed = (seed * 16_807) % 2_147_483_647) % 16),
    );
    const image = sharp(noise, { raw: { width: 512, height: 512, channels: 3 } });

    expect(await imagesOf(await textured('a.png', await image.png().toBuffer()))).toMatchObject([
      { format: 'jpeg', width: 512 },
    ]);
  });

  it('leave out, with a warning, what a browser could not show', async () => {
    const ktx2 = Buffer.concat([Buffer.from('«KTX 20»\r\n\x1a\n', 'latin1'), Buffer.alloc(80)]);
    const files = {
      'a.ktx2': ktx2,
      'b.png': (await flat(64, 64).png().toBuffer()).subarray(0, 70),
    };
    const view = await open('a.gltf', withImages(Object.keys(files)), files);

    expect(view.json.images).toBeUndefined();
    expect(codesOf(view)).toEqual(['TEXTURES_DROPPED', 'UNREADABLE_TEXTURE']);
  });

  it('never lead elsewhere, and nothing unread passes through', async () => {
    const uri = 'http://127.0.0.1:9/secret.png';
    const extensions = {
      EXT_materials_acme: { uri },
      KHR_materials_ior: { ior: 1.4, extensions: { ACME_link: { uri } } },
    };
    const text = withImages([uri], { extensions }, { extensions: { ACME_link: { uri } } });
    const view = await open('a.gltf', text);

    expect(Buffer.from(view.file.bytes).toString('latin1')).not.toMatch(/secret|acme/i);
    expect(view.json.materials[0].extensions).toEqual({ KHR_materials_ior: { ior: 1.4 } });
    expect(codesOf(view)).toContain('MISSING_COMPANION');
  });

  it('keep their place when UVs span little of the image', async () => {
    const uvs = [0, 0, 0.00123, 0, 0, 0.00077];
    const gltf = new GltfBuilder();
    const attributes = { POSITION: gltf.triangle(), TEXCOORD_0: gltf.accessor('VEC2', uvs) };
    const view = await open('a.gltf', gltf.build({ attributes }));

    expectNear(view.draws[0].geometry.attributes.uv.array, uvs, 2e-7);
  });
});
