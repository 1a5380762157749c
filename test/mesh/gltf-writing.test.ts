import { NodeIO } from '@gltf-transform/core';
import sharp from 'sharp';
import { compose, multiply, rotation, scaling } from '../../mesh/geometry/matrix.js';
import { convert, writeModel } from '../../mesh/index.js';
import { createMaterial } from '../../mesh/scene/material.js';
import { createMesh } from '../../mesh/scene/mesh.js';
import { createNode, createScene } from '../../mesh/scene/scene.js';
import { listMaterials, listMeshes } from '../../mesh/scene/walk.js';
import { cube, pixelsOf, png, richScene, sceneOf, TEXTURED_OBJ } from './fixtures.js';
import { riggedGltf } from './gltf-builder.js';
import {
  codesOf,
  expectNear,
  expectValidGltf,
  gltfJson,
  input,
  measure,
  read,
  readBack,
  roundTrip,
} from './scene-checker.js';

describe('a rigged model', () => {
  const rigged = async () => input('a.gltf', riggedGltf(await png([1, 2, 3])));

  it.each(['GLB', 'GLTF'] as const)(
    'keeps skins, morphs, animation and material extensions in %s',
    async (format) => {
      const { files, warnings, scene } = await roundTrip(await rigged(), format);

      const json = gltfJson(files[0]);
      expect(warnings).toEqual([]);
      expect(json).toMatchObject({
        nodes: [
          { skin: 0, extras: { id: 7 } },
          { name: 'hip' },
          { name: 'knee', scale: [1, 1, -1] },
        ],
        skins: [{ joints: [1, 2] }],
        meshes: [{ weights: [0.5], extras: { targetNames: ['wide'] } }],
        animations: [
          {
            name: 'kick',
            samplers: [{ interpolation: 'STEP' }],
            channels: [{ target: { node: 2, path: 'rotation' } }],
          },
          { name: 'grow', channels: [{ target: { node: 0, path: 'weights' } }] },
        ],
        materials: [
          {
            extensions: {
              KHR_materials_clearcoat: {
                clearcoatFactor: 0.7,
                clearcoatNormalTexture: { scale: 2 },
              },
            },
          },
          { name: 'dark' },
        ],
        images: [{}],
      });
      expectNear(
        json.materials[0].pbrMetallicRoughness.baseColorTexture.extensions.KHR_texture_transform
          .offset,
        [0.25, 0.5],
      );
      expect([...listMeshes(scene)[0].attributes!._HEAT.values]).toEqual([1, 2, 3]);
      expect([...scene.animations[0].channels[0].values]).toEqual([0, 0, 0, 1, 1, 0, 0, 0]);
    },
  );

  it('is placed by its joints and its default weights in a static format, with warnings', async () => {
    const result = await roundTrip(await rigged(), 'OBJ');

    expect(measure(result.scene)).toMatchObject({ min: [0, 0, 5], max: [2, 3, 5] });
    expect(codesOf(result)).toEqual(
      expect.arrayContaining([
        'ANIMATION_DROPPED',
        'MORPHS_DROPPED',
        'SKINS_DROPPED',
        'VERTEX_DATA_DROPPED',
      ]),
    );
  });

  it('has its texture transform baked into the UVs of a format that has none', async () => {
    const { scene } = await roundTrip(await rigged(), 'OBJ');

    // KHR_texture_transform's own formula, and then V turned over.
    const [cos, sin] = [Math.cos(0.5), Math.sin(0.5)];
    const expected = [
      [0, 0],
      [1, 0],
      [0, 1],
    ].flatMap(([u, v]) => [
      0.25 + cos * 2 * u + sin * 3 * v,
      1 - (0.5 - sin * 2 * u + cos * 3 * v),
    ]);
    expectNear(listMeshes(scene)[0].uvSets[0].values, expected);
  });
});

describe('writing glTF', () => {
  const painted = async (mtl: string, images: Record<string, Uint8Array | string>) => {
    const result = await roundTrip(
      input('a.obj', TEXTURED_OBJ, { 'a.mtl': `newmtl paint\n${mtl}`, ...images }),
      'GLB',
    );
    return { ...result, material: listMaterials(result.scene)[0] };
  };

  it('turns V over, as another reader sees it', async () => {
    const { files } = await convert(input('a.obj', TEXTURED_OBJ), 'GLB');

    const [primitive] = (await new NodeIO().readBinary(new Uint8Array(files[0].bytes)))
      .getRoot()
      .listMeshes()[0]
      .listPrimitives();
    expect([...primitive.getAttribute('TEXCOORD_0')!.getArray()!]).toEqual([0, 1, 1, 1, 0, 0.75]);
  });

  it.each([
    [65_535, 5123],
    [65_538, 5125],
  ])('gives %d vertices indices of type %d', async (count, componentType) => {
    const { files } = await writeModel(
      sceneOf(createMesh({ positions: new Float64Array(count * 3) })),
      'GLB',
    );

    expect(gltfJson(files[0]).accessors).toContainEqual(
      expect.objectContaining({ type: 'SCALAR', componentType }),
    );
  });

  it('stays valid with empty meshes, normals of any length and triangles of no area', async () => {
    const normals = {
      mapping: 'corner',
      size: 3,
      values: Float32Array.of(0, 0, 0, 0, 0, 9, 1e-9, 0, 0),
    } as const;
    const meshes = [
      createMesh({ positions: new Float64Array() }),
      createMesh({ positions: new Float64Array(9).fill(0.1), normals }),
    ];

    const { files } = await writeModel(sceneOf(...meshes), 'GLB');

    await expectValidGltf(files);
    expect(gltfJson(files[0]).meshes[0].primitives).toHaveLength(1);
  });

  it('gives each of thousands of meshes bounds that the validator finds exact', async () => {
    const meshes = Array.from({ length: 2500 }, (_, i) =>
      cube({ positions: cube().positions.map((it) => (it - i) / 3) }),
    );

    await expectValidGltf((await writeModel(sceneOf(...meshes), 'GLB')).files);
  });

  it.each([128, 129, 300])('keeps each of %i meshes with its own node', async (count) => {
    const names = Array.from({ length: count }, (_, i) => `Tür ${i}`);
    const roots = names.map((name) => createNode({ name, meshes: [cube({ name })] }));

    const { nodes, meshes } = gltfJson((await writeModel(createScene({ roots }), 'GLB')).files[0]);

    expect(nodes.map(({ mesh }: any) => meshes[mesh].name)).toEqual(names);
  });

  it('writes geometry once for instances that differ only in their materials', async () => {
    const box = cube();
    const roots = ['red', 'blue'].map((name) =>
      createNode({ meshes: [{ ...box, materials: [createMaterial({ name })] }] }),
    );

    const json = gltfJson((await writeModel(createScene({ roots }), 'GLB')).files[0]);

    expect([json.meshes.length, json.accessors.length]).toEqual([2, 2]);
  });

  it('keeps a sheared or flattened node exactly, though glTF has no such transform', async () => {
    const sheared = multiply(
      multiply(scaling(1, -3, 2), rotation([1, 2, 3], 1)),
      compose({ translation: [1, 2, 3] }),
    );
    for (const matrix of [
      sheared,
      multiply(rotation([1, 1, 0], 1), scaling(2, 0, 1)),
      multiply(scaling(1, 0, 1), sheared),
    ]) {
      const scene = createScene({ roots: [createNode({ matrix, meshes: [cube()] })] });

      const { files } = await writeModel(scene, 'GLB');

      await expectValidGltf(files);
      const [found, wanted] = [measure((await readBack(files)).scene), measure(scene)];
      expectNear(
        [found.area, ...found.min, ...found.max],
        [wanted.area, ...wanted.min, ...wanted.max],
        1e-9,
      );
    }
  });

  it.each([
    ['TGA', async () => Buffer.from('000002000000000000000000010001001800' + '1e140a', 'hex')],
    [
      'BMP',
      async () =>
        Buffer.from(
          '424d3a00000000000000360000002800000001000000010000000100180000000000040000000000000000000000' +
            '0000000000000000' +
            '1e140a00',
          'hex',
        ),
    ],
    [
      'GIF',
      async () =>
        sharp(await png([10, 20, 30]))
          .gif()
          .toBuffer(),
    ],
    [
      'TIFF',
      async () =>
        sharp(await png([10, 20, 30]))
          .tiff({ compression: 'none' })
          .toBuffer(),
    ],
  ])('re-encodes a %s that is named as a JPEG', async (_, make) => {
    const { image } = (await painted('map_Kd a.jpg', { 'a.jpg': await make() })).material.textures
      .baseColor!;

    expect([image.mediaType, await pixelsOf(image)]).toEqual(['image/png', [10, 20, 30, 255]]);
  });

  it.each([
    ['no image', async () => 'version https://git-lfs'],
    ['a broken GIF', async () => 'GIF89a...'],
    ['a PNG that is cut short', async () => (await png([1, 2, 3])).subarray(0, 20)],
    [
      'a JPEG that is cut short',
      async () =>
        (
          await sharp(await png([1, 2, 3]))
            .jpeg()
            .toBuffer()
        ).subarray(0, 30),
    ],
  ])('leaves out %s, with a warning', async (_, make) => {
    const result = await painted('map_Kd a.png', { 'a.png': await make() });

    expect([result.material.textures, codesOf(result)]).toEqual([{}, ['UNREADABLE_TEXTURE']]);
  });

  it('packs opacity into alpha, and occlusion, roughness and metalness into red, green and blue', async () => {
    const grey = (level: number) => png([level, level, level]);
    const { material } = await painted(
      'map_Kd c.png\nmap_d d.png\nmap_ao o.png\nmap_Pr r.png\nmap_Pm m.png',
      {
        'c.png': await png([1, 2, 3], [4, 5, 6]),
        ...{
          'd.png': await grey(40),
          'o.png': await grey(10),
          'r.png': await grey(20),
          'm.png': await grey(30),
        },
      },
    );

    const { baseColor, occlusion, roughness } = material.textures;
    expect([material.alphaMode, await pixelsOf(baseColor!.image)]).toEqual([
      'blend',
      [1, 2, 3, 40, 4, 5, 6, 40],
    ]);
    expect(await pixelsOf(roughness!.image)).toEqual([10, 20, 30, 255]);
    expect(occlusion!.image).toBe(roughness!.image);
  });

  it('gives tangents to a mesh whose only normal map is that of its clear coat', async () => {
    const json = JSON.parse(riggedGltf(await png([1, 2, 3])));
    delete json.materials[0].normalTexture;

    const { scene } = await roundTrip(input('a.gltf', JSON.stringify(json)), 'GLB');

    expectNear(listMeshes(scene)[0].tangents!.values.subarray(0, 3), [1, 0, 0]);
  });

  it('mends repeated joints, keys out of order and rotations of any length', async () => {
    const { scene } = await read('a.gltf', riggedGltf(await png([1, 2, 3])));
    const { JOINTS_0, WEIGHTS_0 } = listMeshes(scene)[0].attributes!;
    JOINTS_0.values.set([1, 1, 0, 9]);
    WEIGHTS_0.values.set([0.5, 1, 0.5, 0]);
    Object.assign(scene.animations[0].channels[0], {
      times: Float32Array.of(-1, 2, 2),
      values: Float32Array.of(0, 0, 0, 2, 0, 0, 0, 0, 3, 0, 0, 4),
    });

    const { files } = await writeModel(scene, 'GLB');

    await expectValidGltf(files);
    const back = (await readBack(files)).scene;
    const { times, values } = back.animations[0].channels[0];
    expectNear(listMeshes(back)[0].attributes!.WEIGHTS_0.values.subarray(0, 4), [0.75, 0, 0.25, 0]);
    expectNear(times, [0, 2, 2], 1e-5);
    expectNear(values, [0, 0, 0, 1, 0, 0, 0, 1, 0.6, 0, 0, 0.8]);
  });

  it('leaves a texture off a mesh that has no UVs for it', async () => {
    const source = input('a.obj', `${TEXTURED_OBJ}o bare\nf 1 2 3`, {
      'a.mtl': 'newmtl paint\nmap_Kd a.png',
      'a.png': await png([1, 2, 3]),
    });

    const result = await roundTrip(source, 'GLB');

    expect(listMaterials(result.scene).map(({ textures }) => Object.keys(textures))).toEqual([
      ['baseColor'],
      [],
    ]);
    expect(codesOf(result)).toEqual(['TEXTURES_DROPPED']);
  });

  it('keeps cameras, lights, node flags and metadata', async () => {
    const scene = await richScene();
    Object.assign(scene.roots[0].children[0], {
      visible: false,
      castsShadows: false,
      metadata: { floor: 2 },
    });
    scene.metadata.copyright = 'Acme';

    const back = (await readBack((await writeModel(scene, 'GLB')).files)).scene;

    const [left, , { camera }, { light }] = scene.roots[0].children;
    expect(back.metadata).toEqual({ title: 'Room', copyright: 'Acme' });
    expect(back.roots[0].children).toMatchObject([
      { name: left.name, visible: false, castsShadows: false, metadata: { floor: 2 } },
      {},
      { camera },
      { light },
    ]);
  });
});
