import { translation } from '../../mesh/geometry/matrix.js';
import { writeModel } from '../../mesh/index.js';
import { mergeModels } from '../../mesh/pipeline/merge-models.js';
import { TRIANGLE_OBJ } from './fixtures.js';
import { gltfJson, measure, read, readBack } from './scene-checker.js';

const sources = [TRIANGLE_OBJ, TRIANGLE_OBJ.replace('3', '9')];
const merge = (...parts: [name: string, model: number, x: number][]) =>
  mergeModels(
    'site',
    parts.map(([name, model, x]) => ({ name, model, matrix: translation(x, 0, 0) })),
    (model) => read('a.obj', sources[model]),
  );

it('places each model, stores a repeated one once, and warns of one that cannot be read', async () => {
  const { scene, warnings } = await merge(['west', 0, -5], ['ruin', 1, 0], ['east', 0, 5]);
  const { files } = await writeModel(scene, 'GLB');
  const written = (await readBack(files)).scene;

  expect(written.roots.map(({ name }) => name)).toEqual(['west', 'east']);
  expect(measure(written)).toMatchObject({ triangles: 2, min: [-5, 0, 0], max: [6, 1, 0] });
  expect(gltfJson(files[0]).meshes).toHaveLength(1);
  expect(warnings).toEqual([
    { code: 'ELEMENT_SKIPPED', message: expect.stringMatching(/^"ruin" is left out. OBJ, line 4/) },
  ]);
});

it('refuses when none can be read, and says why', async () => {
  await expect(merge(['ruin', 1, 0])).rejects.toThrow(/^No model could be read.* OBJ, line 4/);
});
