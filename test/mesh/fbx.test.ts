import { terrain } from '../../bench/mesh/terrain.js';
import { transformPoints } from '../../mesh/geometry/transform.js';
import { cornerIndices, pick } from '../../mesh/scene/layers.js';
import { listMaterials, listMeshes, listPlacements, walkScene } from '../../mesh/scene/walk.js';
import { binaryFbx, describeFbxMesh, type FbxNode } from './fbx-file.js';
import {
  asciiFbx,
  doubles,
  fbxForms,
  fbxTree,
  flag,
  ints,
  layer,
  model,
  object,
  properties,
  richFbx,
  triangle,
  type FbxParts,
  type Link,
} from './fbx-fixtures.js';
import { png, savedForms } from './fixtures.js';
import { codesOf, expectNear, input, measure, read, roundTrip } from './scene-checker.js';

describe.each(fbxForms)('%s', (_, encode) => {
  const load = (objects: FbxNode[], links: Link[], parts?: FbxParts) =>
    read('a.fbx', encode(fbxTree(objects, links, parts)));

  /** Where the last of a chain of nodes puts the triangle's corners: the tips of its three axes. */
  async function tips(chain: Parameters<typeof model>[1][], parts?: FbxParts) {
    const models = chain.map((values, i) => model(i + 1, values));
    const links = chain.map((_, i): Link => [i + 1, i]);
    const { scene } = await load([...models, triangle(99)], [...links, [99, chain.length]], parts);
    const [{ mesh, world }] = listPlacements(scene);
    return transformPoints(mesh.positions, world);
  }

  it.each([
    [
      'turns about X first by default',
      { 'Lcl Rotation': [90, 90, 0] },
      [0, 0, -1, 1, 0, 0, 0, -1, 0],
    ],
    [
      'turns in its own order',
      { 'Lcl Rotation': [90, 90, 0], RotationOrder: 5 },
      [0, 1, 0, 0, 0, 1, 1, 0, 0],
    ],
    [
      'turns by the pre-rotation last',
      { 'Lcl Rotation': [90, 0, 0], PreRotation: [0, 90, 0] },
      [0, 0, -1, 1, 0, 0, 0, -1, 0],
    ],
    ['inverts the post-rotation', { PostRotation: [0, 0, 90] }, [0, -1, 0, 1, 0, 0, 0, 0, 1]],
    [
      'ignores a pre-rotation that is switched off',
      { PreRotation: [0, 90, 0], RotationActive: 0 },
      [1, 0, 0, 0, 1, 0, 0, 0, 1],
    ],
    [
      'turns about its pivot',
      { 'Lcl Rotation': [0, 0, 90], RotationPivot: [1, 0, 0], RotationOffset: [0, 0, 5] },
      [1, 0, 5, 0, -1, 5, 1, -1, 6],
    ],
    [
      'scales about its pivot',
      { 'Lcl Scaling': [2, 2, 2], ScalingPivot: [1, 0, 0], ScalingOffset: [0, 5, 0] },
      [1, 5, 0, -1, 7, 0, -1, 5, 2],
    ],
  ])('a node %s', async (_, values, wanted) => {
    expectNear(await tips([values]), wanted);
  });

  it.each([
    [0, [2, 2, 0, 1, 0, 0, 2, 0, 1]],
    [1, [2, 1, 0, 0, 0, 0, 2, 0, 1]],
    [2, [2, 1, 0, 1, 0, 0, 2, 0, 1]],
  ])('inherits scale by type %d, taken from the template', async (InheritType, wanted) => {
    const child = { 'Lcl Translation': [1, 0, 0], 'Lcl Rotation': [0, 0, 90] };

    expectNear(
      await tips([{ 'Lcl Scaling': [2, 1, 1] }, child], { modelTemplate: { InheritType } }),
      wanted,
    );
  });

  it('applies the unit and the axes to translations as well as vertices', async () => {
    const settings = { UnitScaleFactor: 50, UpAxis: 2, FrontAxis: 1, FrontAxisSign: -1 };

    expectNear(
      await tips([{ 'Lcl Translation': [0, 0, 4] }], { settings }),
      [0.5, 2, 0, 0, 2, -0.5, 0, 2.5, 0],
    );
  });

  it("moves only a node's own instance by its geometric transform", async () => {
    // The two ids are the same as doubles.
    const [parent, child] = [2n ** 60n, 2n ** 60n + 1n];
    const objects = [
      triangle(1),
      model(parent, { GeometricTranslation: [10, 0, 0] }),
      model(child),
    ];
    const { scene } = await load(objects, [
      [parent, 0],
      [child, parent],
      [1, parent],
      [1, child],
    ]);

    expect(listPlacements(scene).map(({ world }) => world[12])).toEqual([10, 0]);
    expect(listMeshes(scene)).toHaveLength(1);
  });

  it.each([
    ['ByPolygonVertex', [1, 2, 3, 4, 5, 6, 7], undefined, [1, 2, 3, 4, 5, 6, 7]],
    ['ByPolygonVertex', [1, 2], [1, 1, 0, 0, 1, 0, -1], [2, 2, 1, 1, 2, 1, 0]],
    ['ByVertice', [1, 2, 3, 4, 5], undefined, [1, 2, 3, 4, 2, 5, 3]],
    ['ByControlPoint', [1, 2], [0, 0, 0, 0, 1], [1, 1, 1, 1, 1, 2, 1]],
    ['ByPolygon', [1, 2], undefined, [1, 1, 1, 1, 2, 2, 2]],
    ['AllSame', [1, 2], [1], [2, 2, 2, 2, 2, 2, 2]],
    ['ByPolygon', [1, 2, 3, 4, 5, 6, 7], undefined, [1, 2, 3, 4, 5, 6, 7]],
  ])(
    'reads a layer mapped %s with values %j and indices %j',
    async (mapping, us, indices, wanted) => {
      const arrays = [
        doubles('UV', ...us.flatMap((u) => [u, 0])),
        ...(indices ? [ints('UVIndex', ...indices)] : []),
      ];
      const { scene } = await load([flag(1, layer('UV', mapping, ...arrays)), model(2)], [[1, 2]]);

      const [mesh] = listMeshes(scene);
      const found = pick(mesh.uvSets[0].values, cornerIndices(mesh, mesh.uvSets[0]), 2);
      expect([...found.filter((_, i) => i % 2 === 0)]).toEqual(wanted);
    },
  );

  it('reads colours, the handedness of tangents and smooth edges, and survives a short layer', async () => {
    const tangentFrame = [
      layer('Normal', 'AllSame', doubles('Normals', 0, 0, 1)),
      layer('Tangent', 'AllSame', doubles('Tangents', 1, 0, 0)),
      layer('Binormal', 'AllSame', doubles('Binormals', 0, -1, 0)),
      layer('Color', 'AllSame', doubles('Colors', 0.5, 0, 1, 0.5)),
      layer('UV', 'ByPolygonVertex', doubles('UV', 0, 0)),
    ];
    const smooth = [ints('Edges', 0, 1), layer('Smoothing', 'ByEdge', ints('Smoothing', 0, 1))];
    const result = await load(
      [flag(1, ...tangentFrame), flag(2, ...smooth), model(3)],
      [
        [1, 3],
        [2, 3],
      ],
    );

    const [first, second] = listMeshes(result.scene);
    expectNear(first.tangents!.values.subarray(0, 4), [1, 0, 0, -1]);
    expectNear(first.colors!.values, [0.214041, 0, 1, 0.5]);
    expect(second.smoothingGroups![1]).toBe(second.smoothingGroups![0]);
    expect(codesOf(result)).toEqual(['ELEMENT_SKIPPED']);
  });

  it('reads materials, and prefers an embedded texture to the file of its name', async () => {
    const [embedded, beside] = [await png([255, 0, 0]), await png([0, 0, 255])];
    const { scene } = await read('a.fbx', encode(richFbx(embedded)), { 'maps/brick.png': beside });

    const [brick, glass] = listMaterials(scene);
    expect(Buffer.from(brick.textures.baseColor!.image.bytes)).toEqual(embedded);
    expect(brick).toMatchObject({
      baseColor: [0.5, 0.5, 0.5],
      textures: { baseColor: { uvSet: 1, wrapU: 'clamp', transform: { scale: [2, 3] } } },
    });
    expect(glass).toMatchObject({ shading: 'lambert', baseColor: [0, 1, 0], opacity: 0.75 });
    expect([...listMeshes(scene)[0].polygonMaterials!]).toEqual([0, 1]);
  });

  it('bakes a skin at rest, and aims cameras along +X and lights along -Y', async () => {
    const result = await roundTrip(input('a.fbx', encode(richFbx(await png([1, 2, 3])))), 'GLB');

    const aims: number[] = [];
    walkScene(result.scene, ({ camera, light }, world) => {
      if (camera ?? light) aims.push(-world[8], -world[9], -world[10]);
      if (camera?.type === 'perspective')
        expectNear([camera.verticalFov, camera.near], [Math.PI / 2, 0.5]);
      if (light) expectNear([light.intensity, light.outerConeAngle!], [2.5, Math.PI / 4]);
    });
    expectNear(aims, [1, 0, 0, 0, -1, 0]);
    expectNear(measure(result.scene).max, [4, 1, 0]);
    expect(codesOf(result)).toContain('SKINS_DROPPED');
  });

  it.each([
    ['Blender (stable FBX IO)', { ReflectionFactor: 0.25, ShininessExponent: 25 }],
    [
      'FBX SDK',
      { 'Maya|baseColor': [1, 1, 1], 'Maya|metalness': 0.25, 'Maya|specularRoughness': 0.5 },
    ],
    [
      'FBX SDK',
      {
        '3dsMax|main|basecolor': [1, 1, 1],
        '3dsMax|main|metalness': 0.25,
        '3dsMax|main|roughness': 0.5,
      },
    ],
  ])('finds the PBR values that %s stores as %j', async (creator, values) => {
    const objects = [triangle(1), model(2), object('Material', 3, '', properties(values))];
    const { scene } = await load(
      objects,
      [
        [1, 2],
        [3, 2],
      ],
      { creator },
    );

    expect(listMaterials(scene)).toMatchObject([
      { shading: 'pbr', metallic: 0.25, roughness: 0.5 },
    ]);
  });

  it("keeps loose edges and users' properties, and names what it leaves out", async () => {
    const result = await load(
      [
        object(
          'Geometry',
          1,
          'Mesh',
          doubles('Vertices', 1, 0, 0, 0, 1, 0, 0, 0, 1),
          ints('PolygonVertexIndex', 0, 1, ~2, 0, ~1),
        ),
        object('Model', 2, 'Mesh', properties({ Level: 'Roof' }, 'A+U')),
        object('Geometry', 3, 'NurbsSurface'),
        object('Deformer', 4, 'BlendShape'),
        object('AnimationCurve', 5, ''),
      ],
      [
        [1, 2],
        [3, 2],
        [4, 1],
      ],
    );

    expect(result.counts).toMatchObject({ triangles: 1, lines: 1 });
    expect(result.scene.roots[0].children[0]).toMatchObject({
      name: 'model 2',
      metadata: { Level: 'Roof' },
    });
    expect(codesOf(result)).toEqual(['ANIMATION_DROPPED', 'MORPHS_DROPPED', 'UNSUPPORTED_CONTENT']);
  });

  it('refuses an index out of range, a circle of parents and a file cut short', async () => {
    const stray = object(
      'Geometry',
      1,
      'Mesh',
      doubles('Vertices', 0, 0, 0),
      ints('PolygonVertexIndex', 0, 0, ~7),
    );
    const whole = encode(fbxTree([triangle(1), model(2)], [[1, 2]]));

    await expect(load([stray, model(2)], [[1, 2]])).rejects.toThrow(
      /^FBX, (line|byte) \d+: "geometry 1" uses vertex 7, but has only 1\.$/,
    );
    await expect(
      load(
        [model(1), model(2)],
        [
          [1, 2],
          [2, 1],
        ],
      ),
    ).rejects.toThrow('circle of parents');
    await expect(read('a.fbx', whole.subarray(0, -150))).rejects.toThrow(/^FBX, (line|byte) \d+: /);
  });
});

const plain = fbxTree([triangle(1), model(2)], [[1, 2]]);

it('says that version 6 is not read', async () => {
  for (const old of [binaryFbx(plain, 6100), asciiFbx(plain).replace('7400', '6100')]) {
    await expect(read('a.fbx', old)).rejects.toThrow('version 6.1 is not read');
  }
});

it("checks an array's count before allocating", async () => {
  const binary = Buffer.from(binaryFbx(plain, 7400));
  binary.writeUInt32LE(4e9, binary.indexOf('Verticesd') + 9);

  await expect(read('a.fbx', binary)).rejects.toThrow('declares 4000000000 numbers, which its');
  await expect(read('a.fbx', asciiFbx(plain).replace('*9', '*4000000000'))).rejects.toThrow(
    'declares 4000000000 numbers but holds 9',
  );
});

it('inflates large arrays ahead of their use, and still notices a damaged one', async () => {
  const [source] = listMeshes(terrain(100_000));
  const bytes = Buffer.from(binaryFbx(describeFbxMesh(source), 7500));
  const [mesh] = listMeshes((await read('a.fbx', bytes)).scene);
  const middle = bytes.indexOf('Normalsd') + 100_000;

  expect(Buffer.from(mesh.indices.buffer).equals(Buffer.from(source.indices.buffer))).toBe(true);
  expectNear(mesh.normals!.values.subarray(-3), source.normals!.values.subarray(-3), 0);
  await expect(read('a.fbx', bytes.fill(0, middle, middle + 9))).rejects.toThrow(
    'the array "Normals" does not inflate',
  );
});

// Commas separate FBX's numbers, and its names are told apart by their case and their spaces.
it.each([
  ...savedForms.filter(([form]) => !/commas|upper-case|spaces/.test(form)),
  [
    'blanks around every mark',
    (text: string) => Buffer.from(text.replace(/[,{}]|:(?= )/g, ' \t$&  ')),
  ] as const,
])('reads ASCII saved with %s', async (_, save) => {
  const text = asciiFbx(richFbx(await png([1, 2, 3])));
  const [{ scene }, wanted] = [await read('a.fbx', save(text)), await read('a.fbx', text)];

  expect(measure(scene)).toEqual(measure(wanted.scene));
  expect(listMeshes(scene)[0].uvSets[0].name).toBe('Büro');
});
