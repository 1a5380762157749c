// Readers take what is spelt plainly straight from the bytes. These hold them to the long way.
import fc from 'fast-check';
import { boxes } from '../../bench/mesh/boxes.js';
import { terrain } from '../../bench/mesh/terrain.js';
import { defaultLimits } from '../../mesh/checks/limits.js';
import { MeshError } from '../../mesh/errors.js';
import type { MeshFormat } from '../../mesh/files.js';
import { translation } from '../../mesh/geometry/matrix.js';
import { convert, type ModelInput, writeModel } from '../../mesh/index.js';
import { readZip, writeZip } from '../../mesh/io/zip.js';
import { damage, randomSource, RUNS, SEED } from './damage.js';
import { file, input, readBack, textOf } from './scene-checker.js';
import { countPacked, drawn, MATERIALS, scenes } from './small-meshes.js';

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
    ['have wide gaps in their lists', /(?<=<(p|float_array [^>]*)>[^<]*) /g, ' \t\r\n ', 4],
    ['have gaps around their lists', /(<(?:p|float_array [^>]*)>)([^<]*)/g, '$1\n  $2\n  ', 4],
    ['have indices of many digits', /<p>/g, '<p>000000000', 0],
  ])('may %s', async (_, before, after, packed) => {
    const { text, save, bar } = await texts.COLLADA();
    const changed = text.replace(before, after);

    expect(changed).not.toBe(text);
    expect(await countPacked(await save(changed))).toBe(packed);
    expect(await outcome(await save(changed))).toEqual(await outcome(await save(bar(changed))));
  });
});

describe('a COLLADA list that follows three that are alike', () => {
  it.each([
    // A file that is refused has no count.
    ['is alike too', /$/, '', 4],
    ['has other indices', /<p>0 (\d) (\d)(?!.*<p>)/s, '<p>$1 $2 0', 4],
    ['has a last index that goes on', /<\/p>(?!.*<\/p>)/s, '9</p>', undefined],
    ['has a last UV that goes on', /<\/float_array>(?!.*<\/float_array>)/s, '.5$&', 4],
    ['has one number more', /<\/p>(?!.*<\/p>)/s, ' 1</p>', undefined],
    ['is said to be shorter', /<triangles count="2"(?!.*<triangles)/s, '<triangles count="1"', 3],
  ])('is read as it stands if it %s', async (_, before, after, packed) => {
    const { text, save, bar } = await texts.COLLADA();
    const changed = text.replace(before, after);

    expect([new Set(text.match(/<p>[^<]*/g)).size, before.test(text)]).toEqual([1, true]);
    expect(await countPacked(await save(changed)).catch(() => undefined)).toBe(packed);
    expect(await outcome(await save(changed))).toEqual(await outcome(await save(bar(changed))));
  });
});

describe('plain glTF nodes', () => {
  it.each([
    ['be inside another', { children: [0, 1, 2, 3] }, [4]],
    ['be at the top and inside another', { children: [1], translation: [1, 0, 0] }, [0, 1, 4]],
    ['share a mesh with one that is not plain', { mesh: 1, weights: [] }, [0, 1, 4, 2]],
    ['be beside one whose mesh is missing', { mesh: 9 }, [0, 1, 4]],
  ])('may %s', async (_, node, roots) => {
    const { text, save, bar } = await texts.glTF();
    const json = JSON.parse(text);
    json.nodes.push(node);
    json.scenes[0].nodes = roots;
    const changed = JSON.stringify(json);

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

describe('plain 3MF objects', () => {
  it.each(['<mesh>', '<mesh >'])('give way to one with %s that follows the build', async (tag) => {
    const { text, save, bar } = await texts['3MF']();
    const [first] = /<object .*?<\/object>/s.exec(text)!;
    const twin = first.replace('tile_0', 'twin').replace('<mesh>', tag);
    const changed = text.replace('</build>', `$&<resources>${twin}</resources>`);
    const found = await outcome(await save(changed));

    expect(found.drawn?.map(({ names }) => names[0])).toEqual([
      'twin',
      'tile_1',
      'tile_2',
      'tile_3',
    ]);
    expect(found).toEqual(await outcome(await save(bar(changed))));
  });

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

  it.each([0, 1, 2])(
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
