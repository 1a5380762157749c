import { expectNear } from '../../mesh/scene-checker.js';
import type { TestGateway } from '../../support/gateway.js';
import { useMeshGateway } from './gateway.js';
import { buildGlb, cube, JOB, png, rows, square, squareUvs } from './models.js';
import { wrongDesigns } from './wrong-designs.js';

const { PI, SQRT1_2 } = Math;

describe('buildMesh', () => {
  const gateway = useMeshGateway();
  const build = (input: object) => buildGlb(gateway(), input);
  const upload = async (name: string, width: number, pixels: string) => ({
    fileId: await gateway().upload(name, await png(width, rows(pixels))),
  });
  const attempt = (input: object, client = gateway() as Pick<TestGateway, 'mutate'>) =>
    client.mutate('buildMesh', { name: 'model', format: 'GLB', ...input }, `job { id ${JOB} }`);

  it('makes a solid from control points and polygons, and takes null for left out', async () => {
    const { job } = await build({ meshes: [{ ...cube, key: null, box: null }], nodes: null });

    expect(job).toMatchObject({ status: 'SUCCEEDED', warnings: [], file: { name: 'model.glb' } });
    expect(job.mesh).toEqual({
      triangleCount: 12,
      surfaceArea: 6,
      volume: 1,
      watertight: true,
      bounds: { min: [0, 0, 0], max: [1, 1, 1] },
    });
  });

  it('keeps a concave polygon whole where the format can, and its material beside it', async () => {
    const shape = {
      controlPoints: rows('2 1 0, 1 1 0, 1 2 0, 0 2 0, 0 0 0, 2 0 0'),
      polygons: rows('0 1 2 3 4 5'),
    };
    const input = {
      meshes: [{ ...shape, materialKeys: ['red'] }],
      materials: [{ key: 'red', lambert: { diffuse: [1, 0, 0] } }],
    };
    expect((await build(input)).job.mesh.surfaceArea).toBe(3);

    const { job } = await attempt({ ...input, format: 'OBJ' });
    expect(String(await gateway().download(job.file.id))).toContain('f 1 2 3 4 5 6');
    const { file } = await gateway().data(`{ file(id: "${job.file.id}") { companions { name } } }`);
    expect(file.companions).toEqual([{ name: 'model.mtl' }]);
  });

  it.each([
    ['box', { box: { width: 2, height: 3, depth: 4 } }, 24, [1, 1.5, 2]],
    ['sphere', { sphere: { radius: 2, segments: 128 } }, (32 * PI) / 3, [2, 2, 2]],
    [
      'cylinder',
      { cylinder: { radiusTop: 1, radiusBottom: 2, height: 3, segments: 128 } },
      7 * PI,
      [2, 1.5, 2],
    ],
    [
      'cone',
      { cylinder: { radiusTop: 0, radiusBottom: 1, height: 3, segments: 128 } },
      PI,
      [1, 1.5, 1],
    ],
  ])(
    'makes a watertight %s whose faces and normals point outward',
    async (_, mesh, volume, max) => {
      const { job, corners } = await build({ meshes: [mesh] });

      expectNear(job.mesh.volume, volume, volume * 0.002);
      expectNear(job.mesh.bounds.max, max);
      const [points, normals] = [corners('POSITION'), corners('NORMAL')];
      const astray = normals.filter((normal, i) => {
        const [a, b, c] = [0, 1, 2].map((k) => points[i - (i % 3) + k]);
        const [u, v] = [b, c].map((point) => point.map((part, k) => part - a[k]));
        const face = u.map(
          (_, k) => u[(k + 1) % 3] * v[(k + 2) % 3] - u[(k + 2) % 3] * v[(k + 1) % 3],
        );
        const along = (other: number[]) => face.reduce((sum, part, k) => sum + part * other[k], 0);
        return along(normal) < 0.99 * Math.hypot(...face) || along(a) <= 0;
      });
      expect(astray).toEqual([]);
      expect(
        corners('TEXCOORD_0')
          .flat()
          .filter((it) => it < 0 || it > 1),
      ).toEqual([]);
    },
  );

  const two = { ...square, polygons: rows('0 1 2, 0 2 3') };
  const [R, G, B] = rows('1 0 0, 0 1 0, 0 0 1');
  it.each([
    ['CONTROL_POINT', [R, G, B, R], undefined, [R, G, B, R, B, R]],
    ['CONTROL_POINT', [R, G], [1, 0, 0, 1], [G, R, R, G, R, G]],
    ['POLYGON_VERTEX', [R, G, B, B, G, R], undefined, [R, G, B, B, G, R]],
    ['POLYGON_VERTEX', [R, B], [0, 0, 1, 1, 0, 1], [R, R, B, B, R, B]],
    ['POLYGON', [G, B], undefined, [G, G, G, B, B, B]],
    ['POLYGON', [R, G, B], [2, 0], [B, B, B, R, R, R]],
  ])(
    'maps every layer by %s, with the values %j and indices %j',
    async (mapping, values, indices, expected) => {
      const layer = { mapping, values, indices };
      const uvSets = [{ ...layer, values: values.map((it) => it.slice(0, 2)) }];
      const { corners } = await build({
        meshes: [{ ...two, normals: layer, tangents: layer, colors: layer, uvSets }],
      });

      expect(corners('NORMAL')).toEqual(expected);
      expect(corners('TANGENT')).toEqual(expected.map((it) => [...it, 1]));
      expect(corners('COLOR_0')).toEqual(expected.map((it) => [...it, 1]));
      expect(corners('TEXCOORD_0')).toEqual(expected.map(([u, v]) => [u, 1 - v]));
    },
  );

  it("turns binormals into the tangents' signs", async () => {
    const layer = (text: string) => ({ mapping: 'POLYGON', values: rows(text) });
    const layers = {
      normals: layer('0 0 5, 0 0 5'),
      tangents: layer('1 0 0, 1 0 0'),
      binormals: layer('0 1 0, 0 -1 0'),
    };
    const { corners } = await build({ meshes: [{ ...two, ...layers }] });

    expect(corners('TANGENT').map((it) => it[3])).toEqual([1, 1, 1, -1, -1, -1]);
  });

  it.each([
    [{ mapping: 'POLYGON', values: [1, 1] }, true],
    [{ mapping: 'POLYGON', values: [1, 2] }, false],
    [{ mapping: 'POLYGON', values: [0, 7], indices: [1, 1] }, true],
    [{ mapping: 'CONTROL_POINT', values: [1, 0, 0, 0] }, true],
    [{ mapping: 'CONTROL_POINT', values: [0, 1, 1, 1] }, false],
    [{ mapping: 'POLYGON_VERTEX', values: [3, 0, 0, 3, 0, 0] }, true],
    [{ mapping: 'POLYGON_VERTEX', values: [3, 1, 1, 4, 1, 1] }, false],
  ])('shades a fold by the smoothing groups %j', async (smoothingGroups, isSmooth) => {
    const fold = {
      controlPoints: rows('0 0 0, 1 0 0, 0 1 0, 0 0 1'),
      polygons: rows('0 1 2, 0 2 3'),
    };
    const { corners } = await build({ meshes: [{ ...fold, smoothingGroups }] });

    expectNear(corners('NORMAL')[0], isSmooth ? [SQRT1_2, 0, SQRT1_2] : [0, 0, 1], 1e-4);
  });

  it('builds a node tree with instances, flags, a camera and lights', async () => {
    const { json, job } = await build({
      meshes: [
        { key: 'leg', box: {} },
        { key: 'knob', sphere: { segments: 4 } },
        { key: 'spare', box: {} },
      ],
      nodes: [
        {
          name: 'Table',
          translation: [10, 0, 0],
          eulerDegrees: [0, 90, 0],
          children: [
            { key: 'a', meshKeys: ['leg'], translation: [2, 0, 0], castsShadows: false },
            {
              key: 'b',
              meshKeys: ['leg'],
              rotation: [0, 0, 0, 2],
              scale: [1, 4, 1],
              visible: false,
            },
            { key: 'c', meshKeys: ['leg', 'knob'], receivesShadows: false },
          ],
        },
        {
          key: 'eye',
          camera: { verticalFovDegrees: 90, far: 50 },
          eulerDegrees: [90, 90, 0],
          eulerOrder: 'YXZ',
        },
        { key: 'plan', camera: { type: 'ORTHOGRAPHIC', height: 4, aspectRatio: 2 } },
        {
          key: 'lamp',
          light: { type: 'SPOT', color: [1, 0.5, 0], intensity: 40, outerConeDegrees: 30 },
        },
      ],
    });
    const node = (name: string) => json.nodes.find((it: any) => it.name === name);

    expectNear([...job.mesh.bounds.min, ...job.mesh.bounds.max], [9.5, -2, -2.5, 10.5, 2, 0.5]);
    expect(node('a').mesh).toBe(node('b').mesh);
    expect(json.meshes[node('c').mesh].primitives).toHaveLength(2);
    expect(node('a').extras).toEqual({ castsShadows: false });
    expect(node('c').extras).toEqual({ receivesShadows: false });
    expect(node('b').extensions).toEqual({ KHR_node_visibility: { visible: false } });
    expectNear(node('eye').rotation, [0.5, 0.5, 0.5, 0.5]);
    expect(json.cameras).toMatchObject([
      { perspective: { yfov: PI / 2, znear: 0.1, zfar: 50 } },
      { orthographic: { xmag: 4, ymag: 2 } },
    ]);
    expect(json.extensions.KHR_lights_punctual.lights).toMatchObject([
      { type: 'spot', color: [1, 0.5, 0], intensity: 40, spot: { outerConeAngle: PI / 6 } },
    ]);
    expect(job.warnings).toEqual([
      { code: 'ELEMENT_SKIPPED', message: 'The mesh "spare" is left out, as no node names it.' },
    ]);
  });

  it('writes named clips, in which 0 to 360 degrees is a full turn', async () => {
    const spin = [
      { time: 0, eulerDegrees: [0, 0, 0] },
      { time: 4, eulerDegrees: [0, 360, 0] },
    ];
    const hop = [
      { time: 0, translation: [0, 0, 0], scale: [1, 1, 1] },
      { time: 1, translation: [0, 2, 0] },
    ];
    const { json, accessor } = await build({
      meshes: [{ key: 'fan', box: {} }],
      animations: [
        { name: 'Spin', tracks: [{ nodeKey: 'fan', keyframes: spin }] },
        { name: 'Hop', tracks: [{ nodeKey: 'fan', interpolation: 'STEP', keyframes: hop }] },
      ],
    });

    expect(json.animations).toMatchObject([
      { name: 'Spin', channels: [{ target: { node: 0, path: 'rotation' } }] },
      {
        name: 'Hop',
        channels: [{ target: { path: 'translation' } }, { target: { path: 'scale' } }],
      },
    ]);
    const [turn, move] = json.animations.map((it: any) => it.samplers[0]);
    const angles = accessor(turn.input).flatMap(([t]) => [
      0,
      Math.sin((t * PI) / 4),
      0,
      Math.cos((t * PI) / 4),
    ]);
    expect(accessor(turn.input).length).toBeGreaterThan(4);
    expectNear(accessor(turn.output).flat(), angles, 1e-4);
    expect([move.interpolation, accessor(move.output)]).toEqual(['STEP', rows('0 0 0, 0 2 0')]);
  });

  it('gives each polygon its Lambert, Phong or PBR material', async () => {
    const { json, corners } = await build({
      meshes: [
        { box: {}, materialKeys: ['matt', 'glossy', 'sign'], polygonMaterials: [0, 0, 1, 0, 2, 0] },
      ],
      materials: [
        { key: 'matt', lambert: { diffuse: [1, 0, 0], opacity: 0.5 }, doubleSided: true },
        { key: 'glossy', phong: { shininess: 30 } },
        {
          key: 'sign',
          name: 'Exit',
          pbr: { baseColor: [0, 1, 0], unlit: true },
          alphaCutoff: 0.25,
        },
      ],
    });

    expect(json.materials).toMatchObject([
      {
        name: 'matt',
        alphaMode: 'BLEND',
        doubleSided: true,
        pbrMetallicRoughness: {
          baseColorFactor: [1, 0, 0, 0.5],
          metallicFactor: 0,
          roughnessFactor: 1,
        },
      },
      { name: 'glossy', pbrMetallicRoughness: { roughnessFactor: 0.5 } },
      {
        name: 'Exit',
        alphaMode: 'MASK',
        alphaCutoff: 0.25,
        extensions: { KHR_materials_unlit: {} },
      },
    ]);
    expect(corners('NORMAL', json.meshes[0].primitives[1])).toEqual(Array(6).fill([0, 1, 0]));
  });

  it('packs occlusion, roughness and metalness into one image, and opacity into alpha', async () => {
    const pbr = {
      baseColorTexture: await upload('colour.png', 2, '200 10 20, 30 40 250'),
      opacityTexture: await upload('opacity.png', 2, '255, 60'),
      occlusionTexture: await upload('ao.png', 2, '11, 12'),
      roughnessTexture: await upload('rough.png', 2, '21, 22'),
      metallicTexture: { ...(await upload('mask.png', 2, '31 0 0, 32 9 9')), channel: 'RED' },
      normalTexture: await upload('normal.png', 1, '128 128 255'),
      emissiveTexture: await upload('glow.png', 1, '1 2 3'),
      ...{ roughness: 0.75, normalScale: 2, occlusionStrength: 0.5, emissiveStrength: 5 },
    };
    const { json, texture } = await build({
      meshes: [{ box: {}, materialKeys: ['m'] }],
      materials: [{ key: 'm', pbr }],
    });
    const [material] = json.materials;
    const { baseColorTexture, metallicRoughnessTexture } = material.pbrMetallicRoughness;

    expect((await texture(baseColorTexture)).all).toEqual(rows('200 10 20 255, 30 40 250 60'));
    expect((await texture(metallicRoughnessTexture)).all).toEqual(
      rows('11 21 31 255, 12 22 32 255'),
    );
    expect((await texture(material.emissiveTexture)).all).toEqual(rows('1 2 3 255'));
    expect(material).toMatchObject({
      alphaMode: 'BLEND',
      pbrMetallicRoughness: { metallicFactor: 1, roughnessFactor: 0.75 },
      occlusionTexture: { index: metallicRoughnessTexture.index, strength: 0.5 },
      normalTexture: { scale: 2 },
      emissiveFactor: [1, 1, 1],
      extensions: { KHR_materials_emissive_strength: { emissiveStrength: 5 } },
    });
  });

  it('lays each texture by the UV set that its mesh binds to the slot', async () => {
    const image = await upload('grey.png', 1, '90');
    const { json } = await build({
      meshes: [[squareUvs, { ...squareUvs, slots: ['OCCLUSION'] }], [squareUvs]].map((uvSets) => ({
        ...square,
        uvSets,
        materialKeys: ['m'],
      })),
      materials: [
        {
          key: 'm',
          pbr: {
            baseColorTexture: { ...image, wrapU: 'CLAMP', scale: [2, 3] },
            occlusionTexture: image,
          },
        },
      ],
    });

    expect(json.materials.map((it: any) => it.occlusionTexture.texCoord)).toEqual([1, undefined]);
    const { texCoord, extensions } = json.materials[0].pbrMetallicRoughness.baseColorTexture;
    expect([texCoord, extensions.KHR_texture_transform.scale]).toEqual([undefined, [2, 3]]);
    expect([json.images.length, json.samplers[0].wrapS]).toEqual([1, 33071]);
  });

  it.each(wrongDesigns)('refuses a wrong %s, and starts no job', async (path, input, message) => {
    const { job, userErrors } = await attempt(input);

    expect(job).toBeNull();
    expect(userErrors).toEqual([
      {
        code: expect.any(String),
        field: path.split('.'),
        message: expect.stringContaining(message),
      },
    ]);
  });

  it("refuses a texture that is another's or no image, and a caller who may not convert", async () => {
    const textured = (baseColorTexture: object) => ({
      meshes: [{ box: {}, materialKeys: ['m'] }],
      materials: [{ key: 'm', pbr: { baseColorTexture } }],
    });
    const field = ['materials', '0', 'pbr', 'baseColorTexture', 'fileId'];
    const stranger = await gateway().withNewKey(['CONVERT']);
    expect(await attempt(textured(await upload('mine.png', 1, '0')), stranger)).toMatchObject({
      job: null,
      userErrors: [{ code: 'NOT_FOUND', field }],
    });
    const fileId = await gateway().upload('page.png', '<html>Not found</html>');
    expect((await attempt(textured({ fileId }))).userErrors).toMatchObject([
      { code: 'INVALID_INPUT', field },
    ]);
    await expect(attempt({ meshes: [cube] }, await gateway().withNewKey(['READ']))).rejects.toThrow(
      'FORBIDDEN',
    );
  });

  it('gives the same job for the same idempotency key', async () => {
    const input = { meshes: [cube], idempotencyKey: 'cube' };
    expect((await attempt(input)).job.id).toBe((await attempt(input)).job.id);
  });
});
