// A file means the same however its text is spaced and its parts are ordered.
import { boxes } from '../../bench/mesh/boxes.js';
import { terrain } from '../../bench/mesh/terrain.js';
import { defaultLimits } from '../../mesh/checks/limits.js';
import { MeshError } from '../../mesh/errors.js';
import type { MeshFormat } from '../../mesh/files.js';
import { translation } from '../../mesh/geometry/matrix.js';
import { convert, type ModelInput, writeModel } from '../../mesh/index.js';
import { readZip, writeZip } from '../../mesh/io/zip.js';
import { file, input, readBack, textOf } from './scene-checker.js';
import { drawn, MATERIALS } from './small-meshes.js';

async function tilesAs(format: MeshFormat, tiles = 4, scene = terrain(tiles * 2, tiles)) {
  scene.roots[1].meshes[0].materials = [MATERIALS[0]];
  scene.roots[2].matrix = translation(0.5, 2, -3);
  return (await writeModel(scene, format, { name: 'a' })).files;
}

/** For each format, this gives the text of some tiles, how to make a file of such a text, and another way to spell it. */
const texts = {
  async COLLADA(tiles?: number) {
    return {
      text: textOf((await tilesAs('DAE', tiles))[0]),
      save: async (text: string) => input('a.dae', Buffer.from(text, 'latin1')),
      respell: (text: string) => text.replace(/(?<=<geometry [^<>]*">\s*)<mesh>/g, '<mesh >'),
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
      respell: (text: string) => text.replace(/(?<=<object [^<>]*">\s*)<mesh>/g, '<mesh >'),
    };
  },
  async glTF(tiles?: number) {
    const [main, buffer] = await tilesAs('GLTF', tiles);
    return {
      text: textOf(main),
      save: async (text: string) =>
        input('a.gltf', Buffer.from(text, 'latin1'), { [buffer.name]: buffer.bytes }),
      respell: (text: string) =>
        text
          .replace('"accessors"', '"\\u0061ccessors"')
          .replace('"meshes"', '"\\u006deshes"')
          .replace('"bufferViews"', '"\\u0062ufferViews"'),
    };
  },
};

async function outcome(model: ModelInput) {
  try {
    const { files, warnings } = await convert(model, 'GLB');
    return { drawn: drawn((await readBack(files)).scene), warnings };
  } catch (error) {
    if (!(error instanceof MeshError)) throw error;
    return { fault: error.code };
  }
}

it.each(['COLLADA', 'COLLADA polylists', '3MF', 'glTF'] as const)(
  'reads %s alike with other line ends and another spelling',
  async (label) => {
    const { text, save, respell } = await texts[label]();
    const wanted = await outcome(await save(text));

    expect(wanted.drawn).toHaveLength(4);
    expect(respell(text)).not.toBe(text);
    expect(await outcome(await save(text.replaceAll('\n', '\r\n\t')))).toEqual(wanted);
    expect(await outcome(await save(respell(text)))).toEqual(wanted);
  },
);

describe('COLLADA meshes', () => {
  it.each([
    ['be named by an entity', '<geometry id="geometry-1"', '<geometry id="geometry&#45;1"'],
    ['be named without a hash', 'url="#geometry-1"', 'url="geometry-1"'],
    ['have exponents and decimal commas', /0\.012347/g, '1,2347e-2'],
    ['have wide gaps in their lists', /(?<=<(p|float_array [^>]*)>[^<]*) /g, ' \t\r\n '],
    ['have gaps around their lists', /(<(?:p|float_array [^>]*)>)([^<]*)/g, '$1\n  $2\n  '],
    ['have indices of many digits', /<p>/g, '<p>000000000'],
  ])('may %s', async (_, before, after) => {
    const { text, save } = await texts.COLLADA();
    const changed = text.replace(before, after);

    expect(changed).not.toBe(text);
    expect(await outcome(await save(changed))).toEqual(await outcome(await save(text)));
  });

  it('may lend a source to another', async () => {
    const { text, save } = await texts.COLLADA();
    const changed = text.replace('source="#geometry-2-0" offset', 'source="#geometry-0-0" offset');
    const normals = (await outcome(await save(changed))).drawn!.map((it) => it.normals);

    expect(normals[2]).toEqual(normals[0]);
    expect(normals[1]).not.toEqual(normals[0]);
  });

  it.each([
    ['an index past its points', '9</p>'],
    ['one number too many', ' 1</p>'],
  ])('are refused if the last has %s', async (_, end) => {
    const { text, save } = await texts.COLLADA();
    const changed = text.replace(/<\/p>(?!.*<\/p>)/s, end);

    expect(await outcome(await save(changed))).toEqual({ fault: 'MALFORMED' });
  });
});

describe('glTF nodes', () => {
  it.each([
    ['be inside another', { children: [0, 1, 2, 3] }, [4], [0, 1, 2, 3]],
    ['be at the top and inside another', { children: [1] }, [0, 1, 4], [0, 1, 1]],
    ['share a mesh with one that has weights', { mesh: 1, weights: [] }, [1, 4, 2], [1, 1, 2]],
  ])('may %s', async (_, node, roots, tiles) => {
    const { text, save } = await texts.glTF();
    const json = JSON.parse(text);
    json.nodes.push(node);
    json.scenes[0].nodes = roots;
    const found = await outcome(await save(JSON.stringify(json)));

    expect(found.drawn?.map(({ names }) => names[1])).toEqual(tiles.map((n) => `tile_${n}`));
  });
});

describe('COLLADA nodes', () => {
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
    const { text, save, respell } = await texts.COLLADA();
    const changed = text.replace(before, after);
    const found = await outcome(await save(changed));

    expect(changed).not.toBe(text);
    expect(found.drawn?.map(({ names }) => names[0])).toEqual(nodes);
    expect(found).toEqual(await outcome(await save(respell(changed))));
  });
});

describe('3MF objects', () => {
  it.each(['<mesh>', '<mesh >'])('give way to one with %s that follows the build', async (tag) => {
    const { text, save, respell } = await texts['3MF']();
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
    expect(found).toEqual(await outcome(await save(respell(changed))));
  });

  it('are read whole where the inflated chunks of a part cut them', async () => {
    const { text, save, respell } = await texts['3MF'](600);
    const long = text.replaceAll('\n', `\n${' '.repeat(301)}`);

    expect(await outcome(await save(long))).toEqual(await outcome(await save(respell(text))));
  });

  it('keep the order of the build where some items have a part number', async () => {
    const { text, save, respell } = await texts['3MF']();
    let count = 0;
    const changed = text.replace(/<item /g, (tag) => (count++ % 2 ? tag : `${tag}partnumber="a" `));
    const found = await outcome(await save(changed));

    expect(found.drawn?.map(({ names }) => names[0])).toEqual([0, 1, 2, 3].map((n) => `tile_${n}`));
    expect(found).toEqual(await outcome(await save(respell(changed))));
  });

  it.each([0, 1, 2])(
    'give way to a later one of the same id, if number %i is spelt otherwise',
    async (n) => {
      const { text, save, respell } = await texts['3MF']();
      const [first, second] = [...text.matchAll(/<object id="(\d+)"/g)].map((it) => it[1]);
      let count = 0;
      const changed = text
        .replace(`<object id="${second}"`, `<object id="${first}"`)
        .replace(`<item objectid="${second}"/>`, '')
        .replaceAll('<mesh>', (tag) => (count++ === n ? '<mesh >' : tag));
      const found = await outcome(await save(changed));

      expect(found.drawn?.map(({ names }) => names[0])).toEqual(['tile_1', 'tile_2', 'tile_3']);
      expect(found).toEqual(await outcome(await save(respell(changed))));
    },
  );
});
