import fc from 'fast-check';
import { convert, writeModel } from '../../mesh/index.js';
import { cornerIndices, pick } from '../../mesh/scene/layers.js';
import { createMaterial } from '../../mesh/scene/material.js';
import { listMaterials, listMeshes } from '../../mesh/scene/walk.js';
import {
  cube,
  pixelsOf,
  png,
  savedForms,
  sceneOf,
  TEXTURED_OBJ,
  TRIANGLE_OBJ,
} from './fixtures.js';
import {
  codesOf,
  expectNear,
  gltfJson,
  input,
  measure,
  read,
  readBack,
  roundTrip,
  textOf,
} from './scene-checker.js';

const SQUARE = 'v 0 0 0\nv 1 0 0\nv 1 1 0\nv 0 1 0\n';
const meshesOf = async (text: string) => listMeshes((await read('a.obj', text)).scene);

async function materialFrom(mtl: string, images = {}) {
  const model = await read('a.obj', TEXTURED_OBJ, { 'a.mtl': `newmtl paint\n${mtl}`, ...images });
  return { ...model, material: listMaterials(model.scene)[0] };
}

describe('reading OBJ', () => {
  it.each(savedForms)('gives the same scene with %s', async (_, save) => {
    const obj =
      'mtllib a.mtl\no Tür grün\nv 0 0 0\nv 1.5 0 0\nv 0 2.25 0\nvn 0 0 1\nusemtl Öl rot\nf 1//1 2//1 \\\n3//1\n';
    const mtl = 'newmtl Öl rot\nKd 0.5 0.25 1\nd 0.5\n';

    const clean = await read('a.obj', obj, { 'a.mtl': mtl });
    const saved = await read('a.obj', save(obj), { 'a.mtl': save(mtl) });

    expect(listMaterials(clean.scene)).toMatchObject([
      { name: 'Öl rot', baseColor: [0.5, 0.25, 1] },
    ]);
    expect(saved.scene).toEqual(clean.scene);
    expect(saved.warnings).toEqual([]);
  });

  it('reads UTF-16 without a mark when it opens with a comment in Chinese', async () => {
    const obj = '# 这个模型由建筑设计软件导出请勿修改\no 门\nv 0 0 0\nv 1 0 0\nv 0 1 0\nf 1 2 3\n';

    const { scene } = await read('a.obj', Buffer.from(obj, 'utf16le'));

    expect(scene.roots.map(({ name }) => name)).toEqual(['门']);
  });

  it('reads a long file alike whether its lines are plain or parted by tabs', async () => {
    const oneOf = fc.constantFrom<string>;
    const number = oneOf(
      '0',
      '-1.5',
      '12345.678901',
      '0.123456789012345678',
      '1e-3',
      '+.5',
      '12345678.5',
    );
    const numbers = (count: number) => fc.array(number, { minLength: count, maxLength: count });
    const vector = (keyword: string, count: number) => numbers(count).map((it) => [keyword, ...it]);
    const index = oneOf('1', '2', '3', '0003', '000000002', '-1');
    const face = fc
      .tuple(
        oneOf('#', '#/#', '#//#', '#/#/#', '#//', '#/0/#'),
        fc.array(index, { minLength: 3, maxLength: 5 }),
      )
      .map(([form, corners]) => ['f', ...corners.map((it) => form.replaceAll('#', it))]);
    const line = fc.tuple(
      fc.oneof(
        vector('v', 3),
        vector('v', 4),
        vector('vn', 3),
        vector('vt', 2),
        vector('vt', 3),
        face,
        face,
        fc.constant(['o', 'next']),
      ),
      oneOf(' ', ' ', '  '),
      oneOf('\n', '\r\n', ' \n', '\n\n', ' # note\n'),
    );
    const start = `${SQUARE}${'vt 0 1\nvn 0 1 0\n'.repeat(3)}f 1 2 3\n`;

    await fc.assert(
      fc.asyncProperty(fc.array(line, { minLength: 30, maxLength: 60 }), async (lines) => {
        const text = start + lines.map(([words, gap, end]) => words.join(gap) + end).join('');
        const [plain, tabbed] = [
          await read('a.obj', text),
          await read('a.obj', text.replaceAll(' ', '\t')),
        ];
        expect(plain.scene).toEqual(tabbed.scene);
        expect(plain.warnings).toEqual(tabbed.warnings);
      }),
      { seed: 1, numRuns: 40 },
    );
  });

  it('reads every way of writing a number, and ignores a weight', async () => {
    const [mesh] = await meshesOf(
      'v .5 +1 1e+002 2\nv 0,5 -.25 3.\nv 1.0, 2.0, 1E-1 # note\nf 1.0e+00 2 3#end',
    );

    expect([...mesh.positions]).toEqual([0.5, 1, 100, 0.5, -0.25, 3, 1, 2, 0.1]);
  });

  it('counts a negative index back from the vertices read so far', async () => {
    const meshes = await meshesOf(
      `o a\n${SQUARE}f -4 -3 -2\no b\nv 5 0 0\nv 7 0 0\nv 5 2 0\nf -3 -2 -1\n`,
    );

    expect(meshes.map((mesh) => measure(sceneOf(mesh)).area)).toEqual([0.5, 2]);
  });

  it('gives faces that lack normals their own, beside faces that have them', async () => {
    const text = `${SQUARE}vt 1 1\nvn 1 0 0\nf 1 2 3\nf 1/1 3/1 4/1\nf 1//1 2//1 4//1\nf 2/1/1 3/1/1 4/1/1\n`;

    const [mesh] = listMeshes((await roundTrip(input('a.obj', text), 'GLB')).scene);

    const normals = pick(mesh.normals!.values, cornerIndices(mesh, mesh.normals!), 3);
    expect([0, 9, 18, 27].map((at) => normals.slice(at, at + 3).join())).toEqual([
      '0,0,1',
      '0,0,1',
      '1,0,0',
      '1,0,0',
    ]);
    expect([...pick(mesh.uvSets[0].values, mesh.indices, 2)].filter((_, i) => i % 6 === 0)).toEqual(
      [0, 1, 0, 1],
    );
  });

  it.each([
    ['after the position', 'v 0 0 0 1 0.5 0\nv 1 0 0 0 0 0\nv 0 1 0 0 0 0\n'],
    ['as bytes', 'v 0 0 0 255 127.5 0\nv 1 0 0 0 0 0\nv 0 1 0 0 0 0\n'],
    ['in ZBrush comments', 'v 0 0 0\nv 1 0 0\nv 0 1 0\n#MRGB ffff8000ff000000\n#MRGB ff000000\n'],
  ])('makes colours written %s linear', async (_, vertices) => {
    const [mesh] = await meshesOf(`${vertices}f 1 2 3`);

    expectNear(mesh.colors!.values.subarray(0, 8), [1, 0.215, 0, 1, 0, 0, 0, 1], 0.002);
  });

  it('continues a line only at a last backslash, and never a comment', async () => {
    const { scene } = await read(
      'a.obj',
      `# from C:\\models\\\n${SQUARE}o a\\b\nf 1 2 \\ \r\n 3 4\n`,
    );

    expect(scene.roots[0].name).toBe('a\\b');
    expect(measure(scene).area).toBe(1);
  });

  it('keeps objects, their groups, lines and points', async () => {
    const { scene, counts } = await read(
      'a.obj',
      `${SQUARE}o car\ng door\nf 1 2 3\ng hood\nf 1 3 4\ng door\nl 1 2 3\no dots\np 1 4`,
    );

    expect(scene.roots).toMatchObject([
      {
        name: 'car',
        children: [
          { name: 'door', meshes: [{ kind: 'polygons' }, { kind: 'lines' }] },
          { name: 'hood' },
        ],
      },
      { name: 'dots', meshes: [{ kind: 'points' }] },
    ]);
    expect(counts).toMatchObject({ triangles: 2, lines: 2, points: 2 });
  });

  it('gives each object only the vertices that it uses', async () => {
    const meshes = await meshesOf(`${SQUARE}v 9 9 9\nv 0 3 0\no a\nf 1 2 6\no b\nf 6 1 3`);

    expect(meshes.map(({ positions, indices }) => pick(positions, indices, 3).join(''))).toEqual([
      '000100030',
      '030000110',
    ]);
    expect(meshes.map(({ positions }) => positions.length)).toEqual([9, 9]);
  });

  it('takes vertices with no faces for a point cloud, but not those of a NURBS surface', async () => {
    expect((await read('a.obj', SQUARE)).counts.points).toBe(4);
    await expect(
      read('a.obj', `${SQUARE}cstype bspline\nsurf 0 1 0 1 1 2 3 4\nend`),
    ).rejects.toThrow(/no faces.*NURBS/);
  });

  it('does not pass off a mesh that has lost its faces as a point cloud', async () => {
    await expect(read('a.obj', `${SQUARE}f 1 2\n`)).rejects.toMatchObject({ code: 'NO_GEOMETRY' });
    expect((await read('a.obj', `${SQUARE}vt 0 0\n`)).warnings[0].message).toContain('cut short');
  });

  it('turns smoothing groups into normals where the target has none', async () => {
    const roof = 'v 0 1 0\nv 0 1 1\nv 1 0 0\nv -1 0 0\n';
    const ridgeNormal = async (second: string) => {
      const { scene } = await roundTrip(
        input('a.obj', `${roof}s 1\nf 1 2 3\ns ${second}\nf 2 1 4`),
        'GLB',
      );
      return listMeshes(scene)[0].normals!.values.subarray(0, 3);
    };

    expectNear(await ridgeNormal('1'), [0, 1, 0]);
    expectNear(await ridgeNormal('2'), [Math.SQRT1_2, Math.SQRT1_2, 0]);
  });

  it.each([
    ['f 1 2 9\nf 1 2 3', 'OBJ, line 5: it uses vertex 9, but the file has only 4.'],
    ['f 0 1 2', 'OBJ, line 5: it uses vertex 0, but they count from 1.'],
    ['f -1 -2 -5', 'OBJ, line 5: it uses vertex -5, but only 4 come before it.'],
    ['f 1 \\\n2 x', 'OBJ, line 6: expected the number of a vertex but found "x".'],
    ['f 1 2', 'OBJ, line 5: a face has 2 corners, and needs at least 3.'],
    ['v 1 2\n', 'OBJ, line 5: expected a coordinate but found the end of the line.'],
    ['v 1 nan 2\nf 1 2 5', expect.stringContaining('which is no usable position')],
    ['v 1 2+e3 2\nf 1 2 5', 'OBJ, line 5: expected a coordinate but found "2+e3".'],
    ['v 1,234.5 0 0', 'OBJ, line 5: expected a coordinate but found "1,234.5".'],
    ['v1 0 0', 'OBJ, line 5: expected a space after the keyword in "v1".'],
  ])('refuses %j', async (line, message) => {
    await expect(read('a.obj', SQUARE + line)).rejects.toMatchObject({
      code: 'MALFORMED',
      message,
    });
  });

  it('loses nothing to a vertex that is not made of numbers and is not drawn', async () => {
    const mesh = await read('a.obj', 'v 0 0 0\nv 1 2+e3 0\nv nan 0 0\nv 2 0 0\nv 0 2 0\nf 1 4 5');
    const scan = await read('a.obj', 'v 0 0 0\nv -nan(ind) -nan(ind) -nan(ind)\nv 2 0 0\n');

    expect([measure(mesh.scene).area, codesOf(mesh)]).toEqual([2, ['REPAIRED']]);
    expect([measure(scan.scene).points, codesOf(scan)]).toEqual([2, ['REPAIRED']]);
  });

  it('keeps the faces when their normals are absent or not numbers', async () => {
    const model = await read('a.obj', `${SQUARE}vn -1.#IND00 nan 0\nf 1//1 2//1 3//7\n`);

    expect(model.counts.triangles).toBe(1);
    expect(model.warnings.map(({ code }) => code)).toEqual(['REPAIRED', 'REPAIRED']);
  });
});

describe('reading MTL', () => {
  it.each([
    ['comes late and repeats', '', 'mtllib a.mtl\nmtllib b.mtl\nmtllib a.mtl', ['a.mtl', 'b.mtl']],
    ['lists several files', 'mtllib a.mtl b.mtl', '', ['a.mtl', 'b.mtl']],
    ['lists names with spaces', 'mtllib my a.mtl "my b.mtl"', '', ['my a.mtl', 'my b.mtl']],
  ])('finds the libraries when mtllib %s', async (_, before, after, [a, b]) => {
    const text = `${before}\n${SQUARE}usemtl Material #25\nf 1 2 3\nusemtl dark blue\nf 1 3 4\n${after}`;

    const { scene, warnings } = await read('m.obj', text, {
      [a]: 'newmtl Material #25',
      [b]: 'newmtl dark blue',
    });

    expect(listMaterials(scene).map(({ name }) => name)).toEqual(['Material #25', 'dark blue']);
    expect(warnings).toEqual([]);
  });

  it('converts the geometry when the library, a material or a texture is missing', async () => {
    const noLibrary = await roundTrip(input('m.obj', `${TEXTURED_OBJ}usemtl\nf 3 2 1`), 'GLB');
    const noTexture = await materialFrom('map_Kd gone.png');

    expect(measure(noLibrary.scene).triangles).toBe(2);
    expect(codesOf(noLibrary)).toEqual(['MISSING_COMPANION', 'MISSING_MATERIAL']);
    expect([...noTexture.companions.missing]).toEqual(['gone.png']);
  });

  it.each([
    ['d 0.25\nTr 0.5', 0.25, []],
    ['Tr 0.5\nd 0.25', 0.25, []],
    ['Tr 0.25', 0.75, []],
    ['Tr 1', 1, ['REPAIRED']],
  ])('reads %j as an opacity of %d', async (mtl, opacity, codes) => {
    const model = await materialFrom(mtl);

    expect([model.material.opacity, codesOf(model)]).toEqual([opacity, codes]);
  });

  it.each([
    ['Tr 1.0\nmap_Kd t.png', '', [1, 1], ['REPAIRED']],
    ['Tr 1.0\nmap_Kd gone.png', '', [1, 1], ['MISSING_COMPANION', 'REPAIRED']],
    ['Tr 1.0\nmap_Kd t.png', 'Tr 1', [1, 1], ['REPAIRED']],
    ['Tr 1.0\nmap_Kd t.png', 'd 0', [1, 0], ['REPAIRED']],
    ['Tr 0.25\nmap_Kd t.png', '', [0.75, 1], []],
    ['Tr 0\nmap_Kd t.png', 'Tr 1', [1, 0], []],
  ])('reads %j beside %j as the opacities %j', async (first, second, opacities, codes) => {
    const obj = `mtllib a.mtl\nusemtl a\n${TRIANGLE_OBJ}\nusemtl b\nf 3 2 1`;
    const model = await read('a.obj', obj, {
      'a.mtl': `newmtl a\n${first}\nnewmtl b\n${second}`,
      't.png': await png([1, 2, 3]),
    });

    expect(listMaterials(model.scene).map(({ opacity }) => opacity)).toEqual(opacities);
    expect(codesOf(model)).toEqual(codes);
  });

  it('reads options of one to three numbers before a file name with spaces', async () => {
    const { material } = await materialFrom(
      'map_Kd -s 2 3 -o 0.5 -clamp on 1 old wood.png\nbump -bm 0.3 -s 1 1 1 1 old wood.png',
      {
        '1 old wood.png': await png([1, 2, 3]),
      },
    );

    expect(material.textures.baseColor).toMatchObject({
      wrapU: 'clamp',
      transform: { scale: [2, 3], offset: [0.5, 0] },
    });
    expect(material.textures.bump!.image).toBe(material.textures.baseColor!.image);
    expect(material.normalScale).toBe(0.3);
  });

  it('makes ordinary materials, and meshes with none, not metallic in glTF', async () => {
    for (const source of [
      input('a.obj', TRIANGLE_OBJ),
      input('a.obj', TEXTURED_OBJ, { 'a.mtl': 'newmtl paint\nKs 1 1 1' }),
    ]) {
      const { files } = await convert(source, 'GLB');

      expect(gltfJson(files[0]).materials).toMatchObject([
        { pbrMetallicRoughness: { metallicFactor: 0 } },
      ]);
    }
  });

  it('turns heights into a normal map, and leaves normals under the name of a bump map alone', async () => {
    const normalMapOf = async (image: Buffer) => {
      const source = input('a.obj', TEXTURED_OBJ, {
        'a.mtl': 'newmtl paint\nmap_Bump b.png',
        'b.png': image,
      });
      return pixelsOf(
        listMaterials((await roundTrip(source, 'GLB')).scene)[0].textures.normal!.image,
      );
    };

    const [, , , , red, green, blue] = await normalMapOf(
      await png([0, 0, 0], [64, 64, 64], [128, 128, 128]),
    );

    // The ground rises to the right at 45°, so it faces left.
    expectNear([red, green, blue], [37, 128, 218], 1);
    expect(await normalMapOf(await png([120, 130, 250]))).toEqual([120, 130, 250, 255]);
  });
});

describe('writing OBJ', () => {
  it('keeps quads, smoothing groups and materials per polygon', async () => {
    const mesh = cube({
      smoothingGroups: Uint32Array.of(1, 1, 0, 0, 2, 2),
      materials: [createMaterial({ name: 'red', baseColor: [1, 0, 0] })],
      polygonMaterials: Uint32Array.of(0, 0, 0, 9, 9, 9),
    });

    const [back] = listMeshes(
      (await readBack((await writeModel(sceneOf(mesh), 'OBJ')).files)).scene,
    );

    expect(back).toMatchObject({
      indices: mesh.indices,
      polygonStarts: mesh.polygonStarts,
      smoothingGroups: mesh.smoothingGroups,
    });
    expect([...back.polygonMaterials!].map((i) => back.materials[i].name).join()).toBe(
      'red,red,red,default,default,default',
    );
  });

  it('splits a packed glTF texture, and names what MTL cannot hold', async () => {
    const image = { name: 'orm.png', mediaType: 'image/png', bytes: await png([10, 20, 30]) };
    const textures = { roughness: { image, channel: 1 }, metallic: { image, channel: 2 } } as const;
    const scene = sceneOf(
      cube({ materials: [createMaterial({ name: 'tin', doubleSided: true, textures })] }),
    );

    const { files, warnings } = await writeModel(scene, 'OBJ');

    const [back] = listMaterials((await readBack(files)).scene);
    expect(await pixelsOf(back.textures.metallic!.image)).toEqual([30, 30, 30, 255]);
    expect(warnings).toMatchObject([{ message: 'MTL cannot hold the two-sidedness of "tin".' }]);
  });

  it('keeps names from starting statements or paths of their own', async () => {
    const image = {
      name: '../../evil name.png',
      mediaType: 'image/png',
      bytes: await png([1, 2, 3]),
    };
    const scene = sceneOf(
      cube({
        materials: [
          createMaterial({ name: 'a\nmap_Kd /etc/x\\', textures: { baseColor: { image } } }),
        ],
      }),
    );
    scene.roots[0].name = 'x\nf 1 2 3';

    const { files } = await writeModel(scene, 'OBJ', { name: 'my model' });

    expect(files.map(({ name }) => name)).toEqual([
      'my model.obj',
      'my_model.mtl',
      'my_model_evil_name.png',
    ]);
    expect(textOf(files[1]).match(/^map_.*/gm)).toEqual(['map_Kd my_model_evil_name.png']);
    expect(await readBack(files)).toMatchObject({ counts: { triangles: 12 }, warnings: [] });
  });
});
