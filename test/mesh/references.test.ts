import { readModel, writeModel } from '../../mesh/index.js';
import { listReferences } from '../../mesh/pipeline/list-references.js';
import { fbxForms, fbxTree, object } from './fbx-fixtures.js';
import { png, richScene, TEXTURED_OBJ } from './fixtures.js';

const file = (name: string, content: string | Uint8Array) => ({
  name,
  bytes: Buffer.from(content),
});
const pathsOf = (references: any[]): string[] =>
  references.flatMap(({ paths, parts = [] }) => [paths[0], ...pathsOf(parts)]);

describe('the files that a model names', () => {
  it.each(['OBJ', 'GLTF', 'GLB', 'DAE', 'STL'] as const)(
    'are those written with a %s',
    async (format) => {
      const [main, ...companions] = (await writeModel(await richScene(), format)).files;

      const references = await listReferences({ ...main, companions });

      expect(pathsOf(references).sort()).toEqual(companions.map(({ name }) => name).sort());
    },
  );

  it.each(fbxForms)(
    'are the textures that an FBX file does not embed, in %s',
    async (_form, write) => {
      const textures = [
        object(
          'Texture',
          1,
          '',
          ['RelativeFilename', ['maps\\brick.png']],
          ['FileName', ['C:\\brick.png']],
        ),
        object('Texture', 2, '', ['RelativeFilename', ['inside.png']]),
        object(
          'Video',
          3,
          'Clip',
          ['RelativeFilename', ['inside.png']],
          ['Content', [await png([1, 2, 3])]],
        ),
      ];

      const references = await listReferences(file('a.fbx', write(fbxTree(textures, [[3, 2]]))));

      expect(references.map(({ paths }) => paths)).toEqual([['maps\\brick.png', 'C:\\brick.png']]);
    },
  );

  it("are a PLY file's textures, and an OBJ file's libraries even where they are missing", async () => {
    const ply =
      'ply\nformat ascii 1.0\ncomment TextureFile wall.jpg\nelement vertex 0\nend_header\n';

    expect(pathsOf(await listReferences(file('a.ply', ply)))).toEqual(['wall.jpg']);
    expect(pathsOf(await listReferences(file('b.obj', TEXTURED_OBJ)))).toEqual(['a.mtl']);
  });

  it('are refused past ten thousand', async () => {
    const images = Array.from({ length: 10_001 }, (_, i) => ({ uri: `${i}.png` }));
    const gltf = JSON.stringify({ asset: { version: '2.0' }, images });

    await expect(listReferences(file('a.gltf', gltf))).rejects.toThrow('names 10001 files');
  });
});

describe('a library that is found by its bare name', () => {
  it.each([
    ['tower/a.mtl', [], false],
    ['materials/a.mtl', [], false],
    ['tower/tower_files/a.mtl', [], false],
    ['a.mtl', ['tower.stl'], false],
    ['chair/a.mtl', [], true],
    ['a.mtl', ['chair.obj'], true],
    ['materials/a.mtl', ['materials/chair.obj'], true],
  ])('as %s, beside %j, is a guess: %s', async (name, others, isGuess) => {
    const companions = [file(name, 'newmtl paint'), ...others.map((other) => file(other, ''))];

    const { warnings } = await readModel({ ...file('tower/tower.obj', TEXTURED_OBJ), companions });

    expect(warnings.map(({ code }) => code)).toEqual(isGuess ? ['GUESSED'] : []);
  });
});
