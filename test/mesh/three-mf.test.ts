import { terrain } from '../../bench/mesh/terrain.js';
import { defaultLimits } from '../../mesh/checks/limits.js';
import type { Scene } from '../../mesh/design.js';
import type { MeshFile } from '../../mesh/files.js';
import { translation } from '../../mesh/geometry/matrix.js';
import { transformMesh } from '../../mesh/geometry/transform.js';
import { unifyVertices } from '../../mesh/geometry/vertices.js';
import { convert, readModel, writeModel } from '../../mesh/index.js';
import { readZip } from '../../mesh/io/zip.js';
import { splitByMaterial } from '../../mesh/scene/layers.js';
import { materialOf } from '../../mesh/scene/mesh.js';
import { listMeshes, listNodes, listPlacements } from '../../mesh/scene/walk.js';
import { cube, png, richScene, savedForms, sceneOf, TRIANGLE_OBJ } from './fixtures.js';
import { expectValid3mf } from './lib3mf.js';
import { codesOf, expectNear, input, measure, read, readBack, textOf } from './scene-checker.js';
import { assembly, FACES, ITEM, load, pack, part, solid } from './three-mf-fixtures.js';

describe('reading', () => {
  it.each([
    ['', 0.001],
    ['unit="micron"', 1e-6],
    ['unit="centimeter"', 0.01],
    ['unit="inch"', 0.0254],
    ['unit="foot"', 0.3048],
    ['unit="meter"', 1],
  ])('finds the model by its relationship, Z-up, with %s', async (unit, metres) => {
    const { scene } = await load(part(solid(), ITEM, unit));

    expectNear(measure(scene).size, [metres, 3 * metres, 2 * metres], 1e-12);
    expect(scene.metadata).toEqual({ title: 'Büro' });
  });

  it("ignores a slicer's settings and thumbnails, even damaged ones", async () => {
    const others = { 'Metadata/model_settings.config': '<config', 'Metadata/thumbnail.png': 'no' };
    const { counts, warnings } = await load(part(solid()), others);

    expect([counts.triangles, warnings]).toEqual([4, []]);
  });

  it('shows only build items, and multiplies the row-vector transforms of components', async () => {
    const turned = assembly(2, '<component objectid="1" transform="0 1 0 -1 0 0 0 0 1 10 0 0"/>');
    const build = '<item objectid="2" transform="-2 0 0 0 1 0 0 0 1 0 0 5"/>';
    const { min, max, volume } = measure(
      (await load(part(solid() + turned, build, 'unit="meter"'))).scene,
    );

    expectNear([...min, ...max, volume], [-20, 5, -1, -16, 8, 0, 2]);
  });

  it('keeps apart the ids of different parts', async () => {
    const components =
      '<component objectid="1" x:path="/3D/a.model"/><component objectid="1" x:path="/3D/b.model"/>';
    const parts = {
      '3D/a.model': part(solid('name="a"'), ''),
      '3D/b.model': part(solid('name="b"'), ''),
    };
    const { scene } = await load(part(assembly(1, components)), parts);

    expect(listMeshes(scene).map(({ name }) => name)).toEqual(['a', 'b']);
  });

  const palette = `<basematerials id="5"><base name="red" displaycolor="#FF0000"/><base name="blue" displaycolor="#0000FF33"/></basematerials>
    <paint:colorgroup id="6"><paint:color color="#80FF00"/><paint:color color="#FFFFFF00"/></paint:colorgroup>
    <paint:texture2d id="7" path="/3D/logo.png" tilestyleu="clamp"/>
    <paint:texture2dgroup id="8" texid="7"><paint:tex2coord u="0.25" v="1"/><paint:tex2coord u="0" v="0.5"/></paint:texture2dgroup>
    <paint:compositematerials id="9" matid="5" matindices="0 1"><paint:composite values="0.75 0.25"/></paint:compositematerials>
    <paint:multiproperties id="10" pids="5 6"><paint:multi pindices="0 1"/></paint:multiproperties>
    <other id="11"/>`;
  const painted = async (...onFaces: string[]) => {
    const model = await load(part(palette + solid('pid="5" pindex="1"', onFaces)), {
      '3D/logo.png': await png([1, 2, 3]),
    });
    return { ...model, mesh: listMeshes(model.scene)[0] };
  };

  it('takes a property from the corner, the triangle or the object', async () => {
    const { mesh, warnings } = await painted(
      'pid="6" p1="0" p2="1"',
      'pid="8" p1="0" p2="1" p3="1"',
      'p1="0"',
    );

    expectNear(
      mesh.colors!.values.subarray(0, 12),
      [0.215861, 1, 0, 1, 1, 1, 1, 0, 0.215861, 1, 0, 1],
    );
    expectNear(mesh.uvSets[0].values.subarray(6, 12), [0.25, 1, 0, 0.5, 0, 0.5]);
    expect([1, 2, 3].map((triangle) => materialOf(mesh, triangle))).toMatchObject([
      { textures: { baseColor: { wrapU: 'clamp' } } },
      { name: 'red', baseColor: [1, 0, 0] },
      { name: 'blue', opacity: 0.2 },
    ]);
    expect(warnings).toEqual([]);
  });

  it.each([
    [
      'a base material',
      '<basematerials id="5"><base name="steel" displaycolor="#FF000000"/></basematerials>',
    ],
    ['a colour', '<paint:colorgroup id="5"><paint:color color="#FF000000"/></paint:colorgroup>'],
  ])(
    'shows an object that has %s with an alpha of 00, as SolidWorks writes it',
    async (_, group) => {
      const { scene, warnings } = await load(part(group + solid('pid="5" pindex="0"')));

      expect(listMeshes(scene)[0].materials).toMatchObject([{ baseColor: [1, 0, 0], opacity: 1 }]);
      expect(warnings).toMatchObject([
        { code: 'GUESSED', message: expect.stringContaining('alpha of 00') },
      ]);
    },
  );

  it('shows an object whose every corner has an alpha of 00', async () => {
    const group =
      '<paint:colorgroup id="5"><paint:color color="#FF000000"/><paint:color color="#00FF0000"/></paint:colorgroup>';
    const { scene } = await load(
      part(group + solid('pid="5" pindex="0"', ['p1="0" p2="1" p3="1"'])),
    );

    const [{ colors, materials }] = listMeshes(scene);
    expectNear(colors!.values.subarray(0, 8), [1, 0, 0, 1, 0, 1, 0, 1]);
    expect(materials).toMatchObject([{ alphaMode: 'opaque' }]);
  });

  it('mixes composites and layers, and loses no triangle to a kind that it does not know', async () => {
    const model = await painted(
      'pid="9" p1="0"',
      'pid="10" p1="0"',
      'pid="11" p1="0"',
      'pid="6" p1="9"',
    );

    expectNear(materialOf(model.mesh, 0)!.baseColor, [0.75, 0, 0.25]);
    expectNear(model.mesh.colors!.values.subarray(12, 16), [1, 0, 0, 1]);
    expect(model.counts.triangles).toBe(4);
    expect(model.warnings).toHaveLength(2);
  });

  it.each<[string, (text: string) => string | Uint8Array]>([
    ...savedForms.filter(([form]) => form !== 'upper-case keywords'),
    ['single quotes', (text) => text.replaceAll('"', "'")],
    [
      'end tags and comments',
      (text) => text.replace(/<(vertex|triangle) ([^>]*)\/>/g, '<$1 $2></$1><!-- <$1/> -->'),
    ],
    [
      'other attributes, in another order',
      (text) =>
        text
          .replace(/(x="\S*") (y="\S*")/g, '$2 x:x="a>b" $1')
          .replaceAll('v2=', 'paint_color="4C" v2 = '),
    ],
    [
      'signs, exponents and references',
      (text) => text.replace('"1.0"', '"+.1e+001"').replace('z="3"', 'z=" &#51; "'),
    ],
    [
      'a prefix on every element',
      (text) => text.replace(/<(\/?)(?=\w+[\s>])/g, '<$1c:').replace('xmlns=', 'xmlns:c='),
    ],
  ])('reads a part saved with %s', async (_, save) => {
    const { scene } = await load(save(part(solid(), ITEM, 'unit="meter"')));

    expectNear([...measure(scene).size, measure(scene).volume], [1, 3, 2, 1]);
    expect(scene.metadata).toEqual({ title: 'Büro' });
  });

  it('reads the numbers of each row, however the rows are spelt', async () => {
    const ends = ['/>', ' />', '/>\r\n\t', '  />', ' other="1"/>'];
    const values = ['1', '-0.25', '1e2', '12345678.5', '0.12345678901234567'];
    const rows = (row: (i: number) => string) =>
      Array.from({ length: 300 }, (_, i) => row(i) + ends[i % 7 === 0 ? i % 5 : 0]).join('');
    const numbers = (row: (i: number) => number[]) =>
      Array.from({ length: 300 }, (_, i) => row(i)).flat();
    const vertices = rows(
      (i) => `<vertex x="${i}.5" y="${values[i % 11 === 0 ? i % 5 : 1]}" z="${i % 3}"`,
    );
    const triangles = rows(
      (i) => `<triangle v1="${i}" v2="${(i + 1) % 300}" v3="${'0'.repeat(i % 9)}${(i + 7) % 300}"`,
    );
    const text = part(
      `<object id="1"><mesh><vertices>${vertices}</vertices><triangles>${triangles}</triangles></mesh></object>`,
    );

    for (const quoted of [text, text.replaceAll('"', "'")]) {
      const [{ positions, indices }] = listMeshes((await load(quoted)).scene);

      expect([...positions]).toEqual(
        numbers((i) => [i + 0.5, Number(values[i % 11 === 0 ? i % 5 : 1]), i % 3]),
      );
      expect([...indices]).toEqual(numbers((i) => [i, (i + 1) % 300, (i + 7) % 300]));
    }
  });

  it('gives each triangle of each object its own material, in long runs and short', async () => {
    const entries = (count: number) =>
      Array.from({ length: count }, (_, i) => +(i > 400 || i % 97 === 1));
    const object = (id: number, count: number) =>
      solid()
        .replace('id="1"', `id="${id}"`)
        .replace(
          /<triangle .*\/>/,
          entries(count)
            .map((entry) => `<triangle ${FACES[0]} pid="5" p1="${entry}"/>`)
            .join(''),
        );
    const counts = [256, 3, 700];
    const { scene } = await load(
      part(
        palette + counts.map((count, i) => object(20 + i, count)).join(''),
        counts.map((_, i) => `<item objectid="${20 + i}"/>`).join(''),
      ),
    );

    expect(
      listMeshes(scene).map((mesh, i) =>
        entries(counts[i]).map((_, at) => materialOf(mesh, at)!.name),
      ),
    ).toEqual(counts.map((count) => entries(count).map((entry) => ['red', 'blue'][entry])));
  });

  it('reads many objects whole and in order, wherever the inflated chunks cut them', async () => {
    const ids = Array.from({ length: 600 }, (_, i) => 600 - i);
    const objects = ids.map((id) => solid(`name="${id}"`).replace('id="1"', `id="${id}"`));
    const items = ids.map((id) => `<item objectid="${id}" ${id % 2 ? 'partnumber="a"' : ''}/>`);
    const text = part(objects.join(''), items.join(''), 'unit="meter"');
    const { scene } = await load(text.replaceAll(' ', ' '.repeat(301)));

    expect(listPlacements(scene).map(({ node }) => node.name)).toEqual(ids.map(String));
    expectNear(measure(scene).volume, 600);
  });

  it('uses the later of two objects that have one id, even if it follows the build', async () => {
    const text = part(solid('name="first"') + solid('name="second"'));
    const late = text.replace('</build>', `$&<resources>${solid('name="third"')}</resources>`);

    expect(listMeshes((await load(text)).scene)).toMatchObject([{ name: 'second' }]);
    expect(listMeshes((await load(late)).scene)).toMatchObject([{ name: 'third' }]);
  });

  it('warns of beams, which it does not read', async () => {
    const model = await load(part(solid().replace('</mesh>', '<b:beamlattice/></mesh>')));

    expect(codesOf(model)).toEqual(['UNSUPPORTED_CONTENT']);
  });

  it.each([
    [
      part(solid().replace('v3="3"', 'v3="4"')),
      '3MF part "3d/my part.model", line 4: triangle 2 uses vertex 4, but there are only 4.',
    ],
    [
      part(solid().replace('v3="3"', 'v3="-1"')),
      'line 7: <triangle> has an index that is not a whole number',
    ],
    [part(solid().replace('y="2" ', '')), 'line 5: y of <vertex> must be a number, not ""'],
    [part(solid().replace('y="2"', 'y="1e999"')), 'y of <vertex> must be a number, not "1e999"'],
    [part(solid('', ['pid="red"'])), 'line 7: pid of <triangle> must be a number, not "red"'],
    [
      part(solid().replace('<vertices>', '$&<vertices></vertices>')),
      '<vertices> has another inside it',
    ],
    [part(solid(), '<item objectid="9"/>'), 'the object "9" is not defined'],
    [part(solid(), '<item objectid="1" transform="1 0 0"/>'), 'a transform needs 12 numbers'],
    [part(solid(), ''), 'the build has no items'],
    [part(solid(), ITEM, 'unit="ell"'), 'the unit "ell" is not one of'],
    [part(assembly(1, '<component objectid="1"/>')), 'the object "1" is a component of itself'],
    [
      part('', '<item objectid="1" x:path="/3D/gone.model"/>'),
      'the part "/3D/gone.model" is not in the package',
    ],
    [part(solid()).slice(0, -70), 'the file ends inside'],
  ])('refuses bad part %#', async (text, fault) => {
    await expect(load(text)).rejects.toThrow(fault);
  });
});

describe('writing', () => {
  const modelText = async ({ bytes }: MeshFile) =>
    textOf((await readZip(bytes, defaultLimits)).find(({ name }) => name.endsWith('.model'))!);

  async function write(scene: Scene) {
    const { files, warnings } = await writeModel(scene, 'THREE_MF');
    return {
      objects: await expectValid3mf(files[0]),
      files,
      warnings,
      scene: (await readBack(files)).scene,
    };
  }

  it('makes one closed object of the meshes of a node, sharing vertices by position', async () => {
    const [box] = listMeshes(await richScene());
    const { objects } = await write(sceneOf(...splitByMaterial(box).map(unifyVertices)));

    expect(objects).toEqual([{ triangles: 12, closed: true }]);
  });

  it('leaves no gap at a quad that is twisted into a bow tie', async () => {
    const twisted = cube({ positions: cube().positions.with(0, 1.5).with(3, -0.5) });

    expect((await write(sceneOf(twisted))).objects).toEqual([{ triangles: 12, closed: true }]);
  });

  it('leaves out triangles that repeat a vertex, and says so', async () => {
    const sliver = cube({ indices: Uint32Array.of(0, 1, 1), polygonStarts: undefined });
    const result = await write(sceneOf(cube(), sliver));

    expect(result.objects).toEqual([{ triangles: 12, closed: true }]);
    expect(codesOf(result)).toEqual(['REPAIRED']);
    await expect(write(sceneOf(sliver))).rejects.toMatchObject({ code: 'NO_GEOMETRY' });
  });

  it('keeps names, instances, textures, colours and metadata', async () => {
    const source = await richScene();
    source.metadata = { title: 'A & <B>\n"C"', site: { id: 7 } };
    source.roots[0].metadata = { globalId: 'abc' };
    const { scene, objects } = await write(source);

    const [mesh] = listMeshes(scene);
    expect(objects).toHaveLength(1);
    expect(scene.metadata).toEqual(source.metadata);
    expect(listNodes(scene).slice(1, 4)).toMatchObject([
      { name: 'room', metadata: { globalId: 'abc' } },
      { name: 'left' },
      { name: 'right' },
    ]);
    expectNear(mesh.uvSets[0].values.subarray(0, 4), [0, 0.7, 0.4, 0.1]);
    // The seventh triangle is steel, and starts at the third control point.
    expectNear(mesh.colors!.values.subarray(72, 76), [0.6 * 0.5, 0.3 * 0.5, 0, 1], 0.005);
  });

  it("gives a 3MF back in its own millimetres, and a unitless model's numbers as they are", async () => {
    const again = await convert(input('a.3mf', await pack(part(solid()))), 'THREE_MF');
    const fromObj = await convert(input('a.obj', TRIANGLE_OBJ), 'THREE_MF');

    expect(await modelText(again.files[0])).toMatch(
      /unit="millimeter"[^]*<vertex x="0" y="0" z="3"\/>[^]*<item objectid="\d"\/>/,
    );
    expect(await modelText(fromObj.files[0])).toMatch(
      /unit="millimeter"[^]*<vertex x="1" y="0" z="0"\/>/,
    );
    expect(codesOf(fromObj)).toEqual(['GUESSED']);
  });

  it('puts a survey coordinate in a transform, as lib3mf refuses such a vertex', async () => {
    const { scene } = await write(sceneOf(transformMesh(cube(), translation(5412345.678, 0, 0))));

    expectNear(measure(scene).min, [5412345.678, 0, 0]);
  });

  it('streams a large part both ways, and still names the line of a fault in it', async () => {
    const source = terrain(50_000);
    const { scene, files } = await write(source);
    const lines = (await modelText(files[0])).split('\n');
    const broken = await pack(lines.with(59_999, '<triangle v1="x"/>').join('\n'));

    expect(measure(scene).triangles).toBe(50_000);
    expectNear(measure(scene).area, measure(source).area, 1e-4);
    await expect(read('a.3mf', broken)).rejects.toThrow('line 60000: v1 of <triangle>');
    await expect(readModel(files[0], { limits: { unzippedBytes: 1e6 } })).rejects.toThrow(
      'once unzipped',
    );
    await expect(
      writeModel(source, 'THREE_MF', { limits: { unzippedBytes: 1e6 } }),
    ).rejects.toThrow('once unzipped');
  });
});
