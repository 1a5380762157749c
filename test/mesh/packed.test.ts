// Small meshes take short cuts through the readers and writers. These hold them to the long way.
import fc from 'fast-check';
import { boxes } from '../../bench/mesh/boxes.js';
import { terrain } from '../../bench/mesh/terrain.js';
import { scaling, translation } from '../../mesh/geometry/matrix.js';
import { triangulate } from '../../mesh/geometry/triangulate.js';
import {
  convert,
  MeshError,
  readModel,
  writeModel,
  type MeshFile,
  type MeshFormat,
  type ModelInput,
  type Scene,
} from '../../mesh/index.js';
import { readZip, writeZip } from '../../mesh/io/zip.js';
import { defaultLimits } from '../../mesh/limits.js';
import { readModelFor } from '../../mesh/pipeline/read-model.js';
import { cornerIndices } from '../../mesh/scene/layers.js';
import { createMaterial } from '../../mesh/scene/material.js';
import { createMesh, materialOf, type Layer } from '../../mesh/scene/mesh.js';
import { createNode, createScene } from '../../mesh/scene/scene.js';
import { listMeshes, listPlacements } from '../../mesh/scene/walk.js';
import { SHOW, SKINNED, VERTEX } from './collada-fixtures.js';
import { damage, randomSource, RUNS, SEED } from './damage.js';
import { png } from './fixtures.js';
import {
  expectNear,
  expectValidGltf,
  file,
  gltfJson,
  input,
  measure,
  readBack,
  textOf,
} from './scene-checker.js';

/** Every corner as it is drawn, with all that it carries. */
function drawn(scene: Scene) {
  // Adding 0 makes -0 the same as 0.
  const round = (value: number) => Math.round(value * 1e6) / 1e6 + 0;
  return listPlacements(scene).map(({ mesh: whole, node, world }) => {
    const mesh = triangulate(whole);
    const valuesOf = (values: ArrayLike<number>, size: number, indices: Uint32Array) =>
      [...indices].flatMap((at) =>
        Array.from({ length: size }, (_, i) => round(values[at * size + i])),
      );
    const layer = (it?: Layer) => it && valuesOf(it.values, it.size, cornerIndices(mesh, it));
    const material = materialOf(mesh, 0);
    return {
      names: [node.name, mesh.name, material?.name],
      textures: Object.keys(material?.textures ?? {}),
      world: world.map(round),
      positions: valuesOf(mesh.positions, 3, mesh.indices),
      normals: layer(mesh.normals),
      uvs: layer(mesh.uvSets[0]),
    };
  });
}

async function countPacked(model: ModelInput, target: MeshFormat = 'GLB') {
  return (await readModelFor(target, model, {})).packed.length;
}

const modelOf = ([main, ...companions]: MeshFile[]): ModelInput => ({ ...main, companions });

/** Converts both ways, and expects one result. */
async function expectSameUnpacked(model: ModelInput, target: MeshFormat) {
  const quick = await convert(model, target, { name: 'a' });
  const read = await readModel(model);
  const slow = await writeModel(read.scene, target, { name: 'a' });

  const [found, wanted] = [await readBack(quick.files), await readBack(slow.files)];
  expect(drawn(found.scene)).toEqual(drawn(wanted.scene));
  expect(listMeshes(found.scene).map((it) => it.positions.length)).toEqual(
    listMeshes(wanted.scene).map((it) => it.positions.length),
  );
  expect(quick.warnings).toEqual([...read.warnings, ...slow.warnings]);
  expect(quick.counts).toEqual(slow.counts);
  return quick.files;
}

const image = { name: 'a.png', mediaType: 'image/png' as const, bytes: await png([1, 2, 3]) };
const MATERIALS = [
  createMaterial({ name: 'plain' }),
  createMaterial({ name: 'shiny', metallic: 1 }),
  createMaterial({ name: 'painted', textures: { baseColor: { image } } }),
  createMaterial({ name: 'shaded', textures: { occlusion: { image } } }),
  createMaterial({
    name: 'tiled',
    textures: { baseColor: { image, transform: { offset: [0, 0], scale: [2, 2], rotation: 0 } } },
  }),
];

const names = fc.constantFrom('', 'wall', 'Wall', 'Tür "3" \\ <&>', '壁');

/** A strip of quads or triangles, which may be far away, or wide, or have a flaw. */
const strips = fc
  .record({
    name: names,
    cells: fc.integer({ min: 1, max: 3 }),
    start: fc.constantFrom(0, 0, 9000.123, 5412345.678),
    step: fc.constantFrom(1, 1, 0.001, 70_000.001),
    isQuads: fc.boolean(),
    normals: fc.constantFrom(undefined, 'controlPoint', 'controlPoint', 'polygon'),
    uvs: fc.constantFrom(undefined, 'controlPoint', 'controlPoint', 'corner'),
    flaw: fc.constantFrom('', '', '', '', 'zero normal', 'spare point'),
    material: fc.option(fc.constantFrom(...MATERIALS)),
  })
  .map(({ name, cells, start, step, isQuads, normals, uvs, flaw, material }) => {
    const controlPoint = cells * 2 + (flaw === 'spare point' ? 3 : 2);
    const pattern = isQuads ? [0, 2, 3, 1] : [0, 2, 3, 0, 3, 1];
    const indices = Array.from({ length: cells }, (_, i) => pattern.map((it) => it + i * 2)).flat();
    const counts = { controlPoint, corner: indices.length, polygon: isQuads ? cells : cells * 2 };
    const layer = (mapping: Layer['mapping'], size: number, least: number) => ({
      mapping,
      size,
      values: Float32Array.from({ length: counts[mapping] * size }, (_, i) =>
        i < size ? least : ((i % 7) + 1) / 8,
      ),
    });
    return createMesh({
      name,
      positions: Float64Array.from(
        Array.from({ length: controlPoint }, (_, i) => [
          start + (i >> 1) * step,
          i % 2,
          i / 8,
        ]).flat(),
      ),
      indices: Uint32Array.from(indices),
      polygonStarts: isQuads ? Uint32Array.from({ length: cells + 1 }, (_, i) => i * 4) : undefined,
      normals: normals && layer(normals, 3, flaw === 'zero normal' ? 0 : 1),
      uvSets: uvs ? [layer(uvs, 2, 0)] : [],
      materials: material ? [material] : [],
    });
  });

/** Nodes may share a mesh, or its geometry, and one may be inside another as well as at the top. */
const scenes = fc
  .record({
    meshes: fc.array(strips, { minLength: 1, maxLength: 5 }),
    nodes: fc.array(
      fc.record({
        name: names,
        picks: fc.array(fc.nat(4), { minLength: 1, maxLength: 2, size: 'xsmall' }),
        matrix: fc.constantFrom(undefined, undefined, translation(0.1, 0, -2), scaling(-2)),
        more: fc.constantFrom('', '', '', 'other material', 'child', 'metadata'),
      }),
      { minLength: 1, maxLength: 5 },
    ),
  })
  .map(({ meshes, nodes }) => {
    const roots = nodes.map(({ name, picks, matrix, more }) =>
      createNode({
        name,
        matrix,
        meshes: picks
          .slice(0, picks[0] === 0 ? 2 : 1)
          .map((pick) => meshes[pick % meshes.length])
          .map((it) => (more === 'other material' ? { ...it, materials: [MATERIALS[0]] } : it)),
        metadata: more === 'metadata' ? { id: 7 } : undefined,
      }),
    );
    nodes.forEach(({ more }, i) => i > 0 && more === 'child' && roots[i].children.push(roots[0]));
    return createScene({ roots });
  });

describe.each(['OBJ', 'GLB', 'THREE_MF', 'DAE'] as const)('small meshes from %s', (source) => {
  it.each(['GLB', 'OBJ'] as const)('reach %s as they would unpacked', async (target) => {
    let packed = 0;
    await fc.assert(
      fc.asyncProperty(scenes, async (scene) => {
        const model = modelOf((await writeModel(scene, source)).files);
        packed += await countPacked(model, target);
        const files = await expectSameUnpacked(model, target);
        if (target === 'GLB') await expectValidGltf(files);
      }),
      { seed: SEED, numRuns: Math.ceil(RUNS / 5) },
    );

    expect(packed).toBeGreaterThan(0);
  });
});

async function tilesAs(format: MeshFormat, tiles = 4, scene = terrain(tiles * 2, tiles)) {
  scene.roots[1].meshes[0].materials = [MATERIALS[0]];
  scene.roots[2].matrix = translation(0.5, 2, -3);
  return (await writeModel(scene, format, { name: 'a' })).files;
}

/** The text of some tiles, how to make a file of such a text, and how to bar the short cut in it. */
const texts = {
  async COLLADA(tiles?: number) {
    return {
      text: textOf((await tilesAs('DAE', tiles))[0]),
      save: async (text: string) => input('a.dae', Buffer.from(text, 'latin1')),
      bar: (text: string) => text.replace(/(?<=<geometry [^<>]*">\s*)<mesh>/g, '<mesh >'),
    };
  },
  async 'COLLADA polylists'() {
    return { ...(await this.COLLADA()), text: textOf((await tilesAs('DAE', 4, boxes(4)))[0]) };
  },
  async '3MF'(tiles?: number) {
    const entries = await readZip((await tilesAs('THREE_MF', tiles))[0].bytes, defaultLimits);
    const others = entries.filter(({ name }) => !name.endsWith('.model'));
    const main = entries.find(({ name }) => name.endsWith('.model'))!;
    return {
      text: textOf(main),
      save: async (text: string) =>
        input('a.3mf', await writeZip([...others, file(main.name, Buffer.from(text, 'latin1'))])),
      bar: (text: string) => text.replace(/(?<=<object [^<>]*">\s*)<mesh>/g, '<mesh >'),
    };
  },
  async glTF(tiles?: number) {
    const [main, buffer] = await tilesAs('GLTF', tiles);
    return {
      text: textOf(main),
      save: async (text: string) =>
        input('a.gltf', Buffer.from(text, 'latin1'), { [buffer.name]: buffer.bytes }),
      bar: (text: string) =>
        text
          .replace('"accessors"', '"\\u0061ccessors"')
          .replace('"meshes"', '"\\u006deshes"')
          .replace('"bufferViews"', '"\\u0062ufferViews"'),
    };
  },
};

/** A fault's message goes without what a change of spelling moves. */
async function outcome(model: ModelInput) {
  try {
    const { files, warnings } = await convert(model, 'GLB');
    return { drawn: drawn((await readBack(files)).scene), warnings };
  } catch (error) {
    if (!(error instanceof MeshError)) throw error;
    return { fault: error.message.replace(/(?<=^glTF, JSON).*/s, '') };
  }
}

describe.each(['COLLADA', 'COLLADA polylists', '3MF', 'glTF'] as const)(
  'the short cut through %s',
  (label) => {
    it('packs every plain mesh, with any line ends, and none once it is barred', async () => {
      const { text, save, bar } = await texts[label]();
      const respaced = text.replaceAll('\n', '\r\n\t');

      expect(await countPacked(await save(text))).toBe(4);
      expect(await countPacked(await save(respaced))).toBe(4);
      expect(await countPacked(await save(bar(text)))).toBe(0);
      expect(await outcome(await save(respaced))).toEqual(await outcome(await save(bar(text))));
    });

    it('meets damage just as the long way does', async () => {
      const { text, save, bar } = await texts[label]();
      const random = randomSource(SEED);
      let refused = 0;
      for (let run = 0; run < RUNS; run++) {
        const damaged = damage(Buffer.from(text), random).toString('latin1');
        const found = await outcome(await save(damaged));

        expect({ damaged, ...found }).toEqual({
          damaged,
          ...(await outcome(await save(bar(damaged)))),
        });
        if (found.fault) refused++;
      }

      expect(refused).toBeGreaterThan(0);
      expect(refused).toBeLessThan(RUNS);
    });
  },
);

describe('plain COLLADA meshes', () => {
  it.each([
    [
      'lend a source to another',
      'source="#geometry-2-0" offset',
      'source="#geometry-0-0" offset',
      3,
    ],
    ['share an id', '<geometry id="geometry-3"', '<geometry id="geometry-0"', 3],
    ['be named by an entity', '<geometry id="geometry-1"', '<geometry id="geometry&#45;1"', 0],
    ['be named without a hash', 'url="#geometry-1"', 'url="geometry-1"', 3],
    ['have two sources of one id', /geometry-2-0\b/g, 'geometry-2-positions', 3],
    ['have exponents and decimal commas', /0\.012347/g, '1,2e-2', 4],
  ])('may %s', async (_, before, after, packed) => {
    const { text, save, bar } = await texts.COLLADA();
    const changed = text.replace(before, after);

    expect(changed).not.toBe(text);
    expect(await countPacked(await save(changed))).toBe(packed);
    expect(await outcome(await save(changed))).toEqual(await outcome(await save(bar(changed))));
  });
});

describe('plain COLLADA nodes', () => {
  const AGAIN = '<node name="again"><instance_node url="#node-2"/></node>';
  const SECOND = '<node name="second"><instance_geometry url="#geometry-1"/></node>';
  const TILES = ['tile_0', 'tile_1', 'tile_2', 'tile_3'];

  it.each([
    ['be named by a later node', '</visual_scene>', `${AGAIN}$&`, [...TILES, 'tile_2']],
    ['be named by an earlier node', '<node id="node-0"', `${AGAIN}$&`, ['tile_2', ...TILES]],
    ['give one mesh two materials', '</visual_scene>', `${SECOND}$&`, [...TILES, 'second']],
    ['take turns with others', /<node (?=id="node-[13]")/g, '<node layer="a" ', TILES],
    ['be inside another', /<node id="node-1".*?<\/node>/s, '<node>$&</node>', TILES],
    ['have a matrix on several lines', /(?<=<matrix>[^<]*) /g, '\r\n', TILES],
    ['have no name', ' name="tile_2">\n<matrix>', '><matrix sid="m">', TILES.with(2, 'node-2')],
    [
      'come before their geometries',
      /(<library_geometries>.*?<\/geometry>)(.*)(<library_visual_scenes>.*<\/library_visual_scenes>)/s,
      '$1</library_geometries>$3<library_geometries>$2',
      TILES,
    ],
  ])('may %s', async (_, before, after, nodes) => {
    const { text, save, bar } = await texts.COLLADA();
    const changed = text.replace(before, after);
    const found = await outcome(await save(changed));

    expect(changed).not.toBe(text);
    expect(found.drawn?.map(({ names }) => names[0])).toEqual(nodes);
    expect(found).toEqual(await outcome(await save(bar(changed))));
  });
});

it.each([
  ['DAE', 'COLLADA'],
  ['THREE_MF', '3MF'],
] as const)(
  'places and dresses small meshes from %s as the long way does',
  async (format, label) => {
    const { save, bar } = await texts[label]();
    await fc.assert(
      fc.asyncProperty(scenes, async (scene) => {
        const [main, ...images] = (await writeModel(scene, format)).files;
        const parts = format === 'DAE' ? [main] : await readZip(main.bytes, defaultLimits);
        const text = Buffer.from(parts.find(({ name }) => /dae$|model$/.test(name))!.bytes);
        const outcomeOf = async (it: string) =>
          outcome({ ...(await save(it)), companions: images });
        const found = await outcomeOf(text.toString('latin1'));

        expect(found.fault).toBeUndefined();
        expect(found).toEqual(await outcomeOf(bar(text.toString('latin1'))));
      }),
      { seed: SEED, numRuns: Math.ceil(RUNS / 5) },
    );
  },
);

it('keeps the numbers of the points of a plain COLLADA mesh that has a skin', async () => {
  const quad = `<polylist count="1">${VERTEX}<vcount>4</vcount><p>3 0 1 2</p></polylist>`;
  const text = SKINNED.replace(/<polygons>.*<\/tristrips>/, quad).replace(
    '"points-array"',
    '$& count="24"',
  );

  expect(
    await countPacked(
      input(
        'a.dae',
        text
          .replace(/<library_controllers>.*<\/library_controllers>/s, '')
          .replace(/<instance_controller.*<\/instance_controller>/s, SHOW),
      ),
    ),
  ).toBe(1);
  await expectSameUnpacked(input('a.dae', text), 'GLB');
});

describe('plain 3MF objects', () => {
  it('are read whole where the inflated pieces of a part cut them', async () => {
    const { text, save, bar } = await texts['3MF'](600);
    const long = text.replaceAll('\n', `\n${' '.repeat(301)}`);
    const packed = await countPacked(await save(long));

    expect(packed).toBeGreaterThan(590);
    expect(packed).toBeLessThan(600);
    expect(await outcome(await save(long))).toEqual(await outcome(await save(bar(text))));
  });

  it('keep the order of the build where plain items take turns with others', async () => {
    const { text, save, bar } = await texts['3MF']();
    let count = 0;
    const changed = text.replace(/<item /g, (tag) => (count++ % 2 ? tag : `${tag}partnumber="a" `));
    const found = await outcome(await save(changed));

    expect(found.drawn?.map(({ names }) => names[0])).toEqual([0, 1, 2, 3].map((n) => `tile_${n}`));
    expect(found).toEqual(await outcome(await save(bar(changed))));
  });

  it.each([0, 1])(
    'give way to a later one of the same id, if number %i is not plain',
    async (n) => {
      const { text, save, bar } = await texts['3MF']();
      const [first, second] = [...text.matchAll(/<object id="(\d+)"/g)].map((it) => it[1]);
      let count = 0;
      const changed = text
        .replace(`<object id="${second}"`, `<object id="${first}"`)
        .replace(`<item objectid="${second}"/>`, '')
        .replaceAll('<mesh>', (tag) => (count++ === n ? '<mesh >' : tag));
      const found = await outcome(await save(changed));

      expect(found.drawn?.map(({ names }) => names[0])).toEqual(['tile_1', 'tile_2', 'tile_3']);
      expect(found).toEqual(await outcome(await save(bar(changed))));
    },
  );
});

describe('a small OBJ mesh that is bound for glTF', () => {
  const SQUARE = 'v 0 0 0\nv 1 0 0\nv 1 1 0\nv 0 1 0\n';
  const obj = (text: string) => input('a.obj', text);

  it('has one vertex for corners whose normals are the same but are listed twice', async () => {
    const model = obj(`${SQUARE}vn 0 0 1\nvn 0 0 1\ns 1\nf 1//1 2//1 3//1\nf 1//2 3//2 4//2\n`);
    const [glb] = await expectSameUnpacked(model, 'GLB');

    expect(await countPacked(model)).toBe(1);
    expect(gltfJson(glb).accessors.map(({ count }: any) => count)).toEqual([4, 4, 6]);
  });

  it('is cut inside a concave outline, but keeps its polygons when bound for OBJ', async () => {
    const model = obj(`${SQUARE}v 0.5 0.2 0\nf 1 2 3 5 4\n`);
    await expectSameUnpacked(model, 'GLB');

    expect(await countPacked(model)).toBe(1);
    expect(textOf((await convert(model, 'OBJ')).files[0])).toContain('f 1 2 3 5 4\n');
  });

  it('keeps its millimetres far away, though it has a point at zero that it does not use', async () => {
    const model = obj('v 5412345.678 0 0\nv 0 0 0\nv 5412346.001 0 0\nv 5412346 1 0\nf 1 3 4\n');
    const { scene } = await readBack(await expectSameUnpacked(model, 'GLB'));

    expectNear(measure(scene).min, [5412345.678, 0, 0], 1e-4);
  });

  const fan = Array.from({ length: 200 }, (_, i) => `vn 1 ${i} 0\nf 1//-1 2//-1 3//-1\n`).join('');
  it.each([
    ['smoothing groups in place of normals', 's 1\nf 1 2 3 4\n'],
    ['a corner with no UV', 'vt 0 0\nf 1/1 2 3/1 4/1\n'],
    ['a normal that the file lacks', 'vn 0 0 1\nf 1//1 2//1 3//1 4//9\n'],
    ['a normal of no length', 'vn 0 0 0\nf 1//1 2//1 3//1 4//1\n'],
    ['a normal that is no number', 'vn nan 0 1\nf 1//1 2//1 3//1 4//1\n'],
    ['two materials', 'usemtl a\nf 1 2 3\nusemtl b\nf 1 3 4\n'],
    ['a line as well', 'f 1 2 3 4\nl 1 2\n'],
    ['very many normals at one point', fan],
  ])('is left unpacked if it has %s', async (_, faces) => {
    await expectValidGltf(await expectSameUnpacked(obj(SQUARE + faces), 'GLB'));

    expect(await countPacked(obj(SQUARE + faces))).toBe(0);
  });
});
