import sharp from 'sharp';
import type { Scene } from '../../mesh/design.js';
import type { MeshFormat } from '../../mesh/files.js';
import { compose, translation } from '../../mesh/geometry/matrix.js';
import { unifyVertices } from '../../mesh/geometry/vertices.js';
import { writeModel } from '../../mesh/index.js';
import { measureScene } from '../../mesh/inspect/measure.js';
import { type MeshOptions, optionsFor } from '../../mesh/options.js';
import { splitByMaterial } from '../../mesh/scene/layers.js';
import { createMaterial } from '../../mesh/scene/material.js';
import { createMesh, type Mesh } from '../../mesh/scene/mesh.js';
import { createNode, createScene } from '../../mesh/scene/scene.js';
import { listImages, listMaterials, listMeshes, listNodes } from '../../mesh/scene/walk.js';
import { cube, pixelsOf, richScene, sceneOf } from './fixtures.js';
import {
  codesOf,
  expectNear,
  expectValidGltf,
  gltfJson,
  measure,
  read,
  readBack,
  textOf,
} from './scene-checker.js';

async function write(source: Scene, format: MeshFormat, options: MeshOptions) {
  const written = await writeModel(source, format, optionsFor(format).parse(options));
  if (format === 'GLB' || format === 'GLTF') await expectValidGltf(written.files);
  const { scene } = await readBack(written.files);
  return { ...written, scene, meshes: listMeshes(scene), ...measure(scene) };
}

/** 1 wide, 2 high and 3 deep, from the origin. */
const brick = () => sceneOf(cube({ positions: cube().positions.map((x, i) => x * ((i % 3) + 1)) }));

/** Quads over a unit square of UVs, each point placed by `at`. */
function sheet(cells: number, at: (u: number, v: number) => number[], parts: Partial<Mesh> = {}) {
  const side = cells + 1;
  const uvs = Array.from({ length: side * side }, (_, i) => [
    (i % side) / cells,
    Math.floor(i / side) / cells,
  ]);
  const quads = Array.from({ length: cells * cells }, (_, i) => {
    const first = i + Math.floor(i / cells);
    return [first, first + 1, first + side + 1, first + side];
  });
  return createMesh({
    positions: Float64Array.from(uvs.flatMap(([u, v]) => at(u, v))),
    indices: Uint32Array.from(quads.flat()),
    polygonStarts: Uint32Array.from({ length: quads.length + 1 }, (_, i) => i * 4),
    uvSets: [{ mapping: 'controlPoint', size: 2, values: Float32Array.from(uvs.flat()) }],
    ...parts,
  });
}
const hill = (u: number, v: number) => [u, v, Math.sin(u * 3) * Math.sin(v * 3) * 0.3];

function rigged() {
  const joint = createNode({ name: 'joint', matrix: translation(0, 5, 0) });
  const four = (first: number) => ({
    mapping: 'controlPoint' as const,
    size: 4,
    values: Float32Array.from({ length: 32 }, (_, i) => (i % 4 ? 0 : first)),
  });
  const skin = { name: '', joints: [joint], inverseBindMatrices: [translation(0, 0, 0)] };
  const meshes = [cube({ attributes: { JOINTS_0: four(0), WEIGHTS_0: four(1) } })];
  const [times, values] = [Float32Array.of(0, 1), Float32Array.of(0, 5, 0, 0, 6, 0)];
  const channel = {
    node: joint,
    property: 'translation',
    interpolation: 'linear',
    times,
    values,
  } as const;
  return createScene({
    roots: [joint, createNode({ meshes, skin })],
    animations: [{ name: 'rise', channels: [channel] }],
  });
}

describe('placing', () => {
  it.each<[MeshOptions, number[], number[]]>([
    [{ scale: 2 }, [0, 0, 0], [2, 4, 6]],
    [{ rotate: [0, 0, 90] }, [-2, 0, 0], [0, 1, 3]],
    [{ rotate: [90, 90, 0] }, [0, -3, -1], [2, 0, 0]],
    [{ center: true, scale: 2 }, [-1, -2, -3], [1, 2, 3]],
    [{ sourceUnit: 'FOOT' }, [0, 0, 0], [0.3048, 0.6096, 0.9144]],
    [{ sourceUpAxis: 'Z' }, [0, 0, -2], [1, 3, 0]],
    [{ sourceUnit: 'METER', outputUnit: 'MILLIMETER' }, [0, 0, 0], [1000, 2000, 3000]],
    [{ outputUpAxis: 'Z' }, [0, -3, 0], [1, 0, 2]],
  ])('%j moves the bounds, and leaves the faces outward', async (options, min, max) => {
    const result = await write({ ...brick(), unitless: true }, 'OBJ', options);

    expectNear([...result.min, ...result.max], [...min, ...max]);
    expect([result.volume > 0, result.warnings]).toEqual([true, []]);
  });

  it("keeps a source's own unit, and says so", async () => {
    const result = await write(brick(), 'GLB', { sourceUnit: 'INCH' });

    expect([result.size, codesOf(result)]).toEqual([[1, 2, 3], ['OPTION_IGNORED']]);
  });

  it.each<[MeshFormat, MeshOptions]>([
    ['DAE', { outputUnit: 'INCH', outputUpAxis: 'Z' }],
    ['THREE_MF', { outputUnit: 'MICROMETER' }],
  ])('declares the unit in %s, so that the size is unchanged', async (format, options) => {
    const [plain, result] = [
      await write(brick(), format, {}),
      await write(brick(), format, options),
    ];

    expectNear([...result.min, ...result.max], [0, 0, 0, 1, 2, 3]);
    expect(result.scene.roots[0].matrix).not.toEqual(plain.scene.roots[0].matrix);
  });

  it('centres on the faces, not on a point that none uses', async () => {
    const positions = Float64Array.of(...cube().positions, 99, 99, 99);

    expect((await write(sceneOf(cube({ positions })), 'STL', { center: true })).max).toEqual([
      0.5, 0.5, 0.5,
    ]);
  });

  it('scales a skinned, animated model without touching its tracks', async () => {
    const { scene, min, max } = await write(rigged(), 'GLB', { scale: 2 });

    expectNear([...min, ...max], [0, 10, 0, 2, 12, 2]);
    expect([...scene.animations[0].channels[0].values]).toEqual([0, 5, 0, 0, 6, 0]);
  });
});

describe('structure', () => {
  it('flattens instances and mirrors into meshes that stand where they stood', async () => {
    const source = await richScene();
    const result = await write(source, 'GLB', { flatten: true });
    const { nodes } = gltfJson(result.files[0]);

    expect(nodes.slice(0, 2)).toEqual([
      { name: 'left', mesh: 0 },
      { name: 'right', mesh: 1 },
    ]);
    expect(nodes[2]).toMatchObject({ camera: 0, translation: [0, 1, 0] });
    expectNear([result.volume, ...result.min], [3, ...measure(source).min]);
  });

  it('flattens a rig to its rest pose, with warnings', async () => {
    const result = await write(rigged(), 'GLB', { flatten: true });

    expect([result.min, codesOf(result)]).toEqual([
      [0, 5, 0],
      ['ANIMATION_DROPPED', 'SKINS_DROPPED'],
    ]);
  });

  it.each<MeshFormat>(['GLB', 'OBJ'])('drops materials and textures from %s', async (format) => {
    const { files, scene, triangles } = await write(await richScene(), format, {
      dropMaterials: true,
    });

    expect([files.length, listMaterials(scene), triangles]).toEqual([1, [], 24]);
  });

  it('triangulates only when asked', async () => {
    const faces = async (triangulate: boolean) =>
      textOf((await write(brick(), 'OBJ', { triangulate })).files[0]).match(/^f /gm)?.length;

    expect([await faces(false), await faces(true)]).toEqual([6, 12]);
  });

  it('keeps geometry shared among instances that differ in material', async () => {
    const box = cube();
    const roots = ['a', 'b'].map((name) =>
      createNode({ meshes: [{ ...box, materials: [createMaterial({ name })] }] }),
    );
    const { files } = await write(createScene({ roots }), 'GLB', { weld: true, normals: 'FLAT' });
    const [a, b] = gltfJson(files[0]).meshes.map((mesh: any) => mesh.primitives[0]);

    expect([a.attributes, a.material, b.material]).toEqual([b.attributes, 0, 1]);
  });
});

describe('weld', () => {
  const halves = async (gap: number) =>
    (
      await read(
        'a.obj',
        `v 0 0 0\nv 1 0 0\nv 0 1 0\nv 1 0 ${gap}\nv 1 1 0\nv 0 1 ${-gap}\nvt 0 0\nvt 1 1\nf 1/1 2/1 3/1\nf 4/2 5/2 6/2\nf 2/1 4/1 5/1\n`,
      )
    ).scene;

  it.each<[number, MeshOptions, number, number]>([
    // OBJ lists equal points once even without the option, but keeps the face that collapses.
    [0, {}, 4, 3],
    [0, { weld: true }, 4, 2],
    [0.001, { weld: true }, 6, 3],
    [0.001, { weld: true, weldTolerance: 0.002 }, 4, 2],
    [0.001, { weld: true, weldTolerance: 0.002, scale: 10 }, 6, 3],
  ])(
    'across a gap of %d with %j leaves %d points and %d faces',
    async (gap, options, points, faces) => {
      const { files, triangles, meshes } = await write(await halves(gap), 'OBJ', options);

      expect([textOf(files[0]).match(/^v /gm)?.length, triangles]).toEqual([points, faces]);
      expect([...unifyVertices(meshes[0]).uvSets[0].values].slice(0, 12).join('')).toBe(
        '000000111111',
      );
    },
  );
});

describe('normals and tangents', () => {
  const shade = async (mesh: Mesh, options: MeshOptions, format: MeshFormat = 'GLB') =>
    unifyVertices((await write(sceneOf(mesh), format, options)).meshes[0]);

  it('keeps long normals unless told to normalise them', async () => {
    const long = sheet(1, (u, v) => [u, v, 0], {
      normals: { mapping: 'polygon', size: 3, values: Float32Array.of(0, 3, 4) },
    });

    expectNear(
      (await shade(long, { normals: 'KEEP' }, 'OBJ')).normals!.values.slice(0, 3),
      [0, 3, 4],
    );
    expectNear(
      (await shade(long, { normals: 'NORMALIZE' }, 'OBJ')).normals!.values.slice(0, 3),
      [0, 0.6, 0.8],
    );
  });

  it.each<[MeshOptions, number, number]>([
    [{ normals: 'FLAT' }, 24, 0.5],
    [{ normals: 'SMOOTH' }, 24, 0.5],
    [{ normals: 'SMOOTH', creaseAngle: 100 }, 8, Math.sqrt(0.75)],
  ])('%j gives a cube %d vertices that face outward', async (options, count, reach) => {
    const { positions, normals } = await shade(cube(), options);
    const outward = Array.from({ length: count }, (_, i) =>
      [0, 1, 2].reduce(
        (sum, k) => sum + (positions[i * 3 + k] - 0.5) * normals!.values[i * 3 + k],
        0,
      ),
    );

    expect(positions).toHaveLength(count * 3);
    expectNear(
      outward,
      outward.map(() => reach),
      1e-5,
    );
  });

  it('smooths a surface at survey coordinates, and keeps its quads', async () => {
    const far = sheet(8, (u, v) => hill(u, v).map((part) => part + 5e6));
    const [near, result] = [
      await shade(sheet(8, hill), { normals: 'SMOOTH' }, 'OBJ'),
      await shade(far, { normals: 'SMOOTH' }, 'OBJ'),
    ];

    expect([result.positions.length, result.polygonStarts?.length]).toEqual([81 * 3, 65]);
    expectNear(result.normals!.values, near.normals!.values, 1e-4);
  });

  it.each([
    ['plain', (u: number, v: number) => [u, v, 0], [1, 0, 0, 1]],
    ['turned', (u: number, v: number) => [-v, u, 0], [0, 1, 0, 1]],
  ])(
    'points tangents along U on a %s sheet, with the binormal up the image',
    async (_, at, tangent) => {
      expectNear(
        (await shade(sheet(1, at), { tangents: true })).tangents!.values.slice(0, 4),
        tangent,
      );
    },
  );

  it('gives mirrored UVs the other sign', async () => {
    const mesh = sheet(1, (u, v) => [u, v, 0]);
    mesh.uvSets[0].values = mesh.uvSets[0].values.map((part, i) => (i % 2 ? part : 1 - part));

    expectNear(
      (await shade(mesh, { tangents: true })).tangents!.values.slice(0, 4),
      [-1, 0, 0, -1],
    );
  });

  it('says that a mesh without UVs gets no tangents', async () => {
    expect(codesOf(await write(brick(), 'GLB', { tangents: true }))).toEqual(['OPTION_IGNORED']);
  });
});

describe('simplify', () => {
  const strays = ({ positions: p, indices }: Mesh) =>
    Math.max(
      ...Array.from({ length: indices.length / 3 }, (_, t) => {
        const [x, y, z] = [0, 1, 2].map((k) =>
          [0, 1, 2].reduce((sum, c) => sum + p[indices[t * 3 + c] * 3 + k] / 3, 0),
        );
        return Math.abs(z - hill(x, y)[2]);
      }),
    );

  it('keeps the share asked for, and reports an error of the true order, in metres', async () => {
    const result = await write(sceneOf(sheet(40, hill)), 'GLB', { simplify: 0.1 });
    const larger = await write(sceneOf(sheet(40, hill)), 'GLB', { simplify: 0.1, scale: 100 });
    const { error, sourceTriangleCount } = result.simplification!;

    expect([sourceTriangleCount, result.warnings]).toEqual([3200, []]);
    expectNear(result.triangles, 315, 5);
    expectNear(Math.log2(strays(result.meshes[0]) / error), 0, 1.5);
    expectNear(larger.simplification!.error, error * 100);
  });

  it('stops at the error allowed, with a warning', async () => {
    const result = await write(sceneOf(sheet(40, hill)), 'GLB', {
      simplify: 0.01,
      simplifyMaxError: 0.001,
    });

    expect([result.triangles > 320, result.triangles < 3200, codesOf(result)]).toEqual([
      true,
      true,
      ['SIMPLIFY_LIMITED'],
    ]);
    expect(result.simplification!.error).toBeLessThanOrEqual(0.001);
  });

  it('gets past the hard edges of a flat-shaded GLB', async () => {
    const { scene } = await write(sceneOf(sheet(40, hill)), 'GLB', { normals: 'FLAT' });

    expect((await write(scene, 'GLB', { simplify: 0.25 })).triangles).toBeLessThanOrEqual(800);
  });

  const twoTone = () =>
    sheet(20, hill, {
      materials: ['south', 'north'].map((name) => createMaterial({ name })),
      polygonMaterials: Uint32Array.from({ length: 400 }, (_, i) => +(i >= 200)),
    });

  it('keeps the border between two materials where it was', async () => {
    const { meshes, triangles } = await write(sceneOf(twoTone()), 'GLB', { simplify: 0.2 });
    const spans = meshes.flatMap(splitByMaterial).map((mesh) => {
      const { min, max } = measure(sceneOf(mesh));
      return [mesh.materials[0].name, min[1], max[1]];
    });

    expect(triangles).toBeLessThanOrEqual(160);
    expect(spans).toEqual([
      ['south', 0, 0.5],
      ['north', 0.5, 1],
    ]);
  });

  it('opens no crack between meshes that meet', async () => {
    const { scene, triangles } = await write(sceneOf(...splitByMaterial(twoTone())), 'GLB', {
      simplify: 0.3,
    });

    expect([triangles <= 240, measureScene(scene).openEdgeCount]).toEqual([true, 80]);
  });

  it('leaves a box a box', async () => {
    expectNear((await write(brick(), 'STL', { simplify: 0.1 })).volume, 6);
  });
});

describe('compression', () => {
  const cases = [
    ['MESHOPT', 'GLB', 'EXT_meshopt_compression'],
    ['MESHOPT', 'GLTF', 'EXT_meshopt_compression'],
    ['DRACO', 'GLB', 'KHR_draco_mesh_compression'],
    ['DRACO', 'GLTF', 'KHR_draco_mesh_compression'],
  ] as const;
  const sizeOf = ({ files }: { files: { bytes: Uint8Array }[] }) =>
    files.reduce((sum, it) => sum + it.bytes.length, 0);

  it.each(cases)(
    '%s makes a %s under a third of the size, of the same shape',
    async (compression, format, extension) => {
      const source = sceneOf(sheet(60, hill));
      const plain = await write(source, format, { normals: 'SMOOTH' });
      const packed = await write(source, format, { normals: 'SMOOTH', compression });

      expect(gltfJson(packed.files[0]).extensionsRequired).toContain(extension);
      expect(sizeOf(packed)).toBeLessThan(sizeOf(plain) / 3);
      expectNear(
        [packed.triangles, packed.area, ...packed.max],
        [7200, plain.area, ...plain.max],
        1e-4,
      );
    },
  );

  it.each(cases)(
    '%s in %s keeps textures, lines, lights, flags, skins and animation',
    async (compression, format) => {
      const [room, rig] = [await richScene(), rigged()];
      const hidden = createNode({
        name: 'hidden',
        visible: false,
        meshes: [cube()],
        matrix: compose({ scale: [2, 2, 2] }),
      });
      const source = { ...rig, name: 'é 1', roots: [...room.roots, ...rig.roots, hidden] };
      const { scene, lines, max, warnings } = await write(source, format, { compression });
      const nodes = listNodes(scene);

      expect([lines, listImages(scene).length, scene.animations.length]).toEqual([1, 1, 1]);
      expect(warnings.map(({ message }) => message)).toEqual(
        compression === 'DRACO' ? [expect.stringContaining('lines and points stay plain')] : [],
      );
      expect([nodes.some((it) => it.light), nodes.some((it) => it.visible === false)]).toEqual([
        true,
        true,
      ]);
      expectNear(max, measure(source).max, 1e-4);
    },
  );

  it('leaves a point cloud readable under Draco', async () => {
    const cloud = sceneOf(createMesh({ kind: 'points', positions: cube().positions }));
    const result = await write(cloud, 'GLB', { compression: 'DRACO' });

    expect([result.points, codesOf(result)]).toEqual([8, ['OPTION_IGNORED']]);
  });
});

describe('textures', () => {
  async function painted(kind: 'png' | 'jpeg') {
    const background = { r: 200, g: 100, b: 0, alpha: 0.5 };
    const bytes = await sharp({ create: { width: 64, height: 32, channels: 4, background } })
      .toFormat(kind)
      .toBuffer();
    const image = { name: `paint.${kind}`, mediaType: `image/${kind}`, bytes };
    return sceneOf(
      sheet(1, hill, {
        materials: [createMaterial({ name: 'paint', textures: { baseColor: { image } } })],
      }),
    );
  }

  it.each<['png' | 'jpeg', MeshFormat, MeshOptions, object]>([
    ['png', 'GLB', { maxTextureSize: 16 }, { format: 'png', width: 16, height: 8 }],
    ['jpeg', 'OBJ', { maxTextureSize: 16 }, { format: 'jpeg', width: 16, height: 8 }],
    ['png', 'GLB', { maxTextureSize: 4096 }, { format: 'png', width: 64, height: 32 }],
    ['png', 'GLTF', { webp: true, maxTextureSize: 32 }, { format: 'webp', width: 32, height: 16 }],
  ])(
    'a %s in %s with %j becomes %j, in the same colour',
    async (kind, format, options, expected) => {
      const source = await painted(kind);
      const [image] = listImages((await write(source, format, options)).scene);

      expect(await sharp(Buffer.from(image.bytes)).metadata()).toMatchObject(expected);
      expectNear(
        (await pixelsOf(image)).slice(0, 4),
        (await pixelsOf(listImages(source)[0])).slice(0, 4),
        4,
      );
    },
  );
});

describe('checking', () => {
  it.each<[MeshFormat, object, string]>([
    ['GLB', { scale: 0 }, 'Expected a number from'],
    ['GLB', { simplify: 1.5 }, 'above 0 and up to 1'],
    ['GLB', { rotate: [1, 2] }, 'three angles'],
    ['GLB', { maxTextureSize: 1.5 }, 'whole number'],
    ['GLB', { creaseAngle: 0 }, 'smooth normals'],
    ['GLB', { weldTolerance: 1 }, 'without weld'],
    ['GLB', { simplifyMaxError: 1 }, 'without simplify'],
    ['GLB', { outputUpAxis: 'Z' }, 'GLB leaves no such choice'],
    ['GLB', { ascii: true }, 'GLB leaves no such choice'],
    ['OBJ', { compression: 'DRACO' }, 'These do: glTF, GLB'],
    ['THREE_MF', { outputUpAxis: 'Y' }, '3MF leaves no such choice'],
  ])('refuses %s with %j', (format, options, message) => {
    const [issue] = optionsFor(format).safeParse(options).error!.issues;

    expect(issue).toMatchObject({
      path: Object.keys(options),
      message: expect.stringContaining(message),
    });
  });

  it('takes options that ask for nothing as none', () => {
    const idle = {
      scale: 1,
      rotate: [0, 0, 0],
      weld: false,
      compression: 'NONE',
      outputUnit: 'METER',
    };

    expect(optionsFor('REX').parse(idle)).toEqual({});
  });
});
