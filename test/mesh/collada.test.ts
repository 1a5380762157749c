import { terrain } from '../../bench/mesh/terrain.js';
import { translation } from '../../mesh/geometry/matrix.js';
import { writeModel } from '../../mesh/index.js';
import { cornerIndices, pick } from '../../mesh/scene/layers.js';
import { createMaterial } from '../../mesh/scene/material.js';
import { listMaterials, listMeshes, listNodes, listPlacements } from '../../mesh/scene/walk.js';
import {
  dae,
  material,
  SHOW,
  showWith,
  SKINNED,
  source,
  TRIANGLE,
  VERTEX,
  type DaeParts,
} from './collada-fixtures.js';
import { cube, png, richScene, savedForms, sceneOf } from './fixtures.js';
import { codesOf, expectNear, measure, read, readBack, textOf } from './scene-checker.js';

const load = (parts: DaeParts) => read('a.dae', dae(parts));
const measured = async (parts: DaeParts) => measure((await load(parts)).scene);

describe('reading', () => {
  it.each([
    ['triangles', '<p>0 1 2 <!-- 9 --> 0 2 3</p>', 2, 16],
    ['polylist', '<vcount>4 2 3</vcount><p>0 1 4 3  0 1  4 5 6</p>', 3, 6.5],
    ['polygons', '<p>0 1 2 3</p><p>4 5 6</p>', 3, 16.5],
    ['polygons', '<ph><p>0 1 2 3</p><h>4 5 6 7</h></ph>', 8, 15],
    ['tristrips', '<p>0 1 3 2</p><p>4 5 6</p>', 3, 16.5],
    ['trifans', '<p>0 1 2 3</p>', 2, 16],
  ])('reads <%s> of %s, all facing one way', async (tag, content, triangles, area) => {
    // With a point behind the plane, the volume adds up only if every triangle faces forward.
    const behind = `<node><translate>0 0 -3</translate><scale>0 0 0</scale>${SHOW}</node>`;
    const found = await measured({
      mesh: `<${tag}>${VERTEX}${content}</${tag}>`,
      node: `${behind}<node>${SHOW}</node>`,
    });

    expectNear([found.triangles / 2, found.area, found.volume], [triangles, area, area]);
  });

  it('reads lines and line strips, and a mesh with no faces as points', async () => {
    const lines = `<lines count="9">${VERTEX}<p>0 1</p></lines><linestrips>${VERTEX}<p>0 1 2 3</p></linestrips>`;

    expect(await measured({ mesh: TRIANGLE + lines })).toMatchObject({ triangles: 1, lines: 4 });
    expect(await measured({ mesh: '' })).toMatchObject({ points: 8 });
  });

  it('keeps the colours of a point cloud', async () => {
    const { scene } = await load({
      mesh: source('paint', 3, '0.5 0 1 '.repeat(8)),
      onVertices: '<input semantic="COLOR" source="#paint"/>',
    });

    expectNear(listMeshes(scene)[0].colors!.values.subarray(28), [0.214041, 0, 1, 1]);
  });

  it('takes the stride from the largest offset, and inputs from <vertices>', async () => {
    const { scene } = await load({
      onVertices: '<input semantic="NORMAL" source="#points"/>',
      mesh: `${source('uv', 3, '9 0.25 0.5 9 1 1', '<param/><param name="S"/><param name="T"/>')}
        ${source('paint', 3, '0.5 0 1 0 0 0')}
        <triangles>${VERTEX}<input semantic="TEXCOORD" source="#uv" offset="2"/>
        <input semantic="COLOR" source="#paint" offset="2"/><p>1 9 0  2 9 1  3 9 -1</p></triangles>`,
    });

    const [mesh] = listMeshes(scene);
    const [uvs, normals, colors] = [mesh.uvSets[0], mesh.normals!, mesh.colors!].map((layer) =>
      pick(layer.values, cornerIndices(mesh, layer), layer.size),
    );
    expectNear(uvs, [0.25, 0.5, 1, 1, 0, 0]);
    expectNear(normals.subarray(0, 3), [4, 0, 0]);
    expectNear(colors.subarray(0, 4), [0.214041, 0, 1, 1]);
  });

  it.each([
    [
      '<translate>1 0 0</translate><rotate>0 0 1 90</rotate><scale>2 1 1</scale>',
      [-3, 0, 0, 1, 8, 0],
    ],
    ['<matrix>1 0 0 5 0 1 0 6 0 0 1 7 0 0 0 1</matrix>', [5, 6, 7, 9, 10, 7]],
    ['<lookat>1 0 0 0 0 0 0 1 0</lookat>', [1, 0, -4, 1, 4, 0]],
    ['<skew>45 0 1 0 0 0 1</skew>', [0, 0, 0, 4, 4, 4]],
  ])('applies %s', async (transforms, bounds) => {
    const { min, max } = await measured({ node: transforms + SHOW });

    expectNear([...min, ...max], bounds);
  });

  it.each([
    ['<unit meter="0,0254"/><up_axis>Z_UP</up_axis>', [0.1016, 0.254, 0]],
    ['<up_axis> X_UP </up_axis>', [0, 4, 10]],
    ['', [4, 4, 10]],
  ])('applies the unit and axis "%s" to translations too', async (asset, max) => {
    expectNear((await measured({ asset, node: `<translate>0 0 10</translate>${SHOW}` })).max, max);
  });

  it('follows instance_node, and refuses a circle or a bomb of them', async () => {
    const twice = (id: number) => `<instance_node url="#n${id}"/>`.repeat(2);
    const chain = (depth: number, last: string): DaeParts => {
      const nodes = Array.from(
        { length: depth },
        (_, i) => `<node id="n${i}">${twice(i + 1)}</node>`,
      );
      return {
        node: twice(0),
        libraries: `<library_nodes>${nodes.join('')}<node id="n${depth}">${last}</node></library_nodes>`,
      };
    };

    expect((await measured(chain(1, SHOW))).triangles).toBe(4);
    await expect(load(chain(1, twice(0)))).rejects.toThrow('the node "n0" is inside itself');
    await expect(load(chain(60, SHOW))).rejects.toMatchObject({ code: 'LIMIT_EXCEEDED' });
  });

  it('follows controllers, and bakes a skin at rest', async () => {
    const model = await read('a.dae', SKINNED);

    const { min, max } = measure(model.scene);
    expectNear([...min, ...max], [5, 0, 0, 8, 2, 0]);
    expect(codesOf(model)).toEqual(['MORPHS_DROPPED', 'SKINS_DROPPED']);
  });

  it('binds a symbol anew for each instance', async () => {
    const libraries = ['red', 'blue'].map((id) => material(id, '')).join('');
    const { scene } = await load({
      libraries,
      node: ['red', 'blue', 'red'].map((id) => showWith(id)).join(''),
    });

    expect(scene.roots[0].meshes.map(({ materials }) => materials[0].name)).toEqual([
      'red',
      'blue',
      'red',
    ]);
    expect(listMeshes(scene)).toHaveLength(2);
  });

  it.each([
    ['directly', 'bricks', ''],
    [
      'by a sampler and a surface',
      'sampler',
      `<newparam sid="surface"><surface><init_from>bricks</init_from></surface></newparam>
       <newparam sid="sampler"><sampler2D><source>surface</source></sampler2D></newparam>`,
    ],
    [
      'by a sampler of version 1.5',
      'sampler',
      '<newparam sid="sampler"><sampler2D><instance_image url="#bricks"/></sampler2D></newparam>',
    ],
  ])('finds an image that is named %s, and its UV set', async (_, name, parameters) => {
    const sets = [3, 7].map(
      (set) => `<input semantic="TEXCOORD" source="#points" offset="0" set="${set}"/>`,
    );
    const text = dae({
      libraries: `<library_images><image id="bricks"><init_from>file:///C:/Old%20Maps/Brick.PNG</init_from></image></library_images>
        ${material('m', `<diffuse><texture texture="${name}" texcoord="map"/></diffuse>`, parameters)}`,
      mesh: TRIANGLE.replace('<p>', `${sets.join('')}<p>`),
      node: showWith('m', '<bind_vertex_input semantic="map" input_set="7"/>'),
    });
    const { scene } = await read('a.dae', text, { 'maps/brick.png': await png([1, 2, 3]) });

    expect(listMaterials(scene)[0].textures.baseColor).toMatchObject({
      uvSet: 1,
      image: { name: 'brick.png' },
    });
  });

  it.each([
    ['A_ONE', '0 0 0 0.5', 0.5, 'Blender', 0.25],
    ['RGB_ZERO', '0 0 0 1', 1, 'Maya', 1],
    ['RGB_ZERO', '0.25 0.25 0.25 1', 1, 'Maya', 0.75],
    ['A_ONE', '1 1 1 1', 0.25, 'Google SketchUp 6.4.112', 0.75],
    ['A_ONE', '1 1 1 1', 0.25, 'Google SketchUp 7.1.6860', 0.25],
    ['A_ONE', '1 1 1 1', 0, 'one that would leave everything invisible', 1],
  ])(
    'reads %s of %s and %d from %s as an opacity of %d',
    async (mode, color, factor, tool, opacity) => {
      const { scene } = await load({
        asset: `<contributor><authoring_tool>${tool}</authoring_tool></contributor>`,
        libraries: material(
          'm',
          `<transparent opaque="${mode}"><color>${color}</color></transparent><transparency><float>${factor}</float></transparency>`,
        ),
        node: showWith('m'),
      });

      expectNear(listMaterials(scene)[0].opacity, opacity);
    },
  );

  it('names what it leaves out or repairs, and expands no entity', async () => {
    const text = dae({
      libraries: `<library_animations><animation><channel/></animation></library_animations>
        <library_geometries><geometry id="curve"><spline/></geometry></library_geometries>`,
      node: `${SHOW}<instance_geometry url="#curve"/><instance_geometry url="#gone"/><node name="R&D &own;"/>`,
    }).replace('<COLLADA', '<!DOCTYPE COLLADA [<!ENTITY own "expanded">]>\n<COLLADA');
    const model = await read('a.dae', text);

    expect(model.scene.roots[0].children[0].name).toBe('R&D &own;');
    expect(codesOf(model)).toEqual([
      'ANIMATION_DROPPED',
      'ELEMENT_SKIPPED',
      'MISSING_MATERIAL',
      'REPAIRED',
      'UNSUPPORTED_CONTENT',
    ]);
  });

  it.each(savedForms)('reads a file saved with %s', async (_, save) => {
    // Decimal commas do not reach the XML declaration of a real file.
    const text = SKINNED.replace(/^<\?.*\n/, '');
    const { scene } = await read('a.dae', save(text));

    expect(measure(scene)).toEqual(measure((await read('a.dae', text)).scene));
    expect(listNodes(scene)[1].name).toBe('Büro');
  });

  it.each([
    [
      dae().replace('0 1 3', '0 1 8'),
      'COLLADA, line 8: <triangles> uses vertex 8, but there are only 8.',
    ],
    [dae().replace('0 1 3', '0 1'), 'line 8: <triangles> holds 2 indices, not a multiple of 3'],
    [dae().replace('4.0', 'four'), 'line 4: expected a number in <float_array> but found "four"'],
    [dae().replace('4.0', 'NaN'), 'no usable position'],
    [
      dae({ mesh: `<polylist>${VERTEX}<vcount>4000000000</vcount><p>0 1 2</p></polylist>` }),
      'adds up to 4000000000 corners, but <p> holds 3',
    ],
    [dae().slice(0, dae().indexOf('1 3</p>')), 'line 8: the file ends inside <p>'],
    [dae().replace('</mesh>', '</mash>'), 'line 9: the XML is not well formed'],
    [
      dae({ node: '<instance_geometry url="#gone"/>' }),
      'the geometry "#gone" is used but not defined',
    ],
    [dae({ node: '<instance_node url="other.dae#n"/>' }), 'is in another document, "other.dae"'],
    [dae({ node: '<node>'.repeat(600) }), 'levels of nesting'],
    [dae({ asset: '<unit meter="0"/>' }), 'the unit must be a number of metres above 0'],
  ])('refuses bad file %#', async (text, fault) => {
    await expect(read('a.dae', text)).rejects.toThrow(fault);
  });
});

describe('reading several meshes', () => {
  const TILES = ['tile_0', 'tile_1', 'tile_2', 'tile_3'];
  const AGAIN = '<node name="again"><instance_node url="#node-2"/></node>';

  async function tiles(before: string | RegExp = '', after = '') {
    const scene = terrain(8, 4);
    scene.roots[1].meshes[0].materials = [createMaterial({ name: 'paint' })];
    scene.roots[2].matrix = translation(0.5, 2, -3);
    const text = textOf((await writeModel(scene, 'DAE')).files[0]);
    if (before) expect(text.replace(before, after)).not.toBe(text);
    return (await read('a.dae', text.replace(before, after))).scene;
  }

  it.each([
    ['other line ends', /\n/g, '\r\n\t'],
    [
      'a character reference in an id',
      '<geometry id="geometry-1"',
      '<geometry id="geometry&#45;1"',
    ],
    ['a URL without a hash', 'url="#geometry-1"', 'url="geometry-1"'],
    ['exponents and decimal commas', /0\.012347/g, '1,2347e-2'],
    ['wide gaps in lists', /(?<=<(p|matrix|float_array [^>]*)>[^<]*) /g, ' \t\r\n '],
    ['gaps around lists', /(<(?:p|float_array [^>]*)>)([^<]*)/g, '$1\n  $2\n  '],
    ['indices of many digits', /<p>/g, '<p>000000000'],
    ['too low a count of triangles', '<triangles count="2"', '<triangles count="1"'],
    [
      'nodes before their geometries',
      /(<library_geometries>.*)(<library_visual_scenes>.*<\/library_visual_scenes>)/s,
      '$2$1',
    ],
  ])('gives the same scene for a file with %s', async (_, before, after) => {
    expect(await tiles(before, after)).toEqual(await tiles());
  });

  it.each([
    ['a later node reuses one', '</visual_scene>', `${AGAIN}$&`, [...TILES, 'tile_2']],
    ['an earlier node reuses one', '<node id="node-0"', `${AGAIN}$&`, ['tile_2', ...TILES]],
    ['one is inside another', /<node id="node-1".*?<\/node>/s, '<node>$&</node>', TILES],
    ['one has only an id', '"node-2" name="tile_2"', '"node-2"', TILES.with(2, 'node-2')],
  ])('keeps the order and names of nodes when %s', async (_, before, after, names) => {
    expect(listPlacements(await tiles(before, after)).map(({ node }) => node.name)).toEqual(names);
  });

  it("lets a mesh use another mesh's source", async () => {
    const own = listMeshes(await tiles());
    const lent = listMeshes(
      await tiles('source="#geometry-2-0" offset', 'source="#geometry-0-0" offset'),
    );

    expect(own[2].normals).not.toEqual(own[0].normals);
    expect(lent[2].normals).toEqual(own[0].normals);
  });

  it('uses the first of two geometries, or two sources, that have one id', async () => {
    const twins = listMeshes(await tiles('<geometry id="geometry-3"', '<geometry id="geometry-0"'));
    const [, , mesh] = listMeshes(await tiles(/geometry-2-0\b/g, 'geometry-2-positions'));

    expect(twins.map(({ name }) => name)).toEqual(TILES.slice(0, 3));
    expectNear(mesh.normals!.values, [...mesh.positions]);
  });
});

describe('writing', () => {
  it('keeps the tree, instances, polygons, layers, materials, cameras and lights', async () => {
    const scene = await richScene();
    const back = (await readBack((await writeModel(scene, 'DAE')).files)).scene;

    const [left, right, eye, lamp] = back.roots[0].children;
    const [box, original] = [left.meshes[0], listMeshes(scene)[0]];
    expect(listNodes(back).map(({ name }) => name)).toEqual([
      'room',
      'left',
      'right',
      'eye',
      'lamp',
    ]);
    expect(right.meshes[0]).toBe(box);
    expect([...box.polygonStarts!]).toEqual([0, 4, 8, 12, 16, 20, 24]);
    expectNear(box.colors!.values, original.colors!.values);
    expectNear(box.uvSets[0].values, original.uvSets[0].values);
    expect(box.materials).toMatchObject([
      { name: 'wood', textures: { baseColor: {} } },
      { name: 'steel', baseColor: [0.5, 0.5, 0.6] },
    ]);
    expect(eye.camera).toMatchObject({ verticalFov: expect.closeTo(1), near: 0.1, far: 50 });
    expect(lamp.light).toMatchObject({ type: 'point', intensity: 5 });
    expect(back.metadata).toEqual({ title: 'Room' });
  });

  it('keeps opacity, handedness, metadata, and names that XML does not allow', async () => {
    const name = '2nd floor <"東" & co>';
    const scene = sceneOf(
      cube({
        normals: {
          mapping: 'polygon',
          size: 3,
          values: Float32Array.of(0, 0, 1),
          indices: new Uint32Array(6),
        },
        tangents: {
          mapping: 'polygon',
          size: 4,
          values: Float32Array.of(1, 0, 0, -1),
          indices: new Uint32Array(6),
        },
        materials: [createMaterial({ name, opacity: 0.25, doubleSided: true })],
      }),
    );
    Object.assign(scene.roots[0], { name, metadata: { globalId: '</extra>' } });
    const { files } = await writeModel(scene, 'DAE');
    const [node] = (await readBack(files)).scene.roots;

    expect(textOf(files[0])).toContain('name="_2nd_floor________co_"');
    expect(node).toMatchObject({ name, metadata: { globalId: '</extra>' } });
    expect(node.meshes[0].materials).toMatchObject([{ name, opacity: 0.25, doubleSided: true }]);
    expectNear(node.meshes[0].tangents!.values.subarray(0, 4), [1, 0, 0, -1]);
  });
});
