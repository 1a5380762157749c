import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expectNear, input, measure, roundTrip } from '../mesh/scene-checker.js';
import { samplesFolder } from './mesh-samples.js';

describe.each(['GLB', 'REX'] as const)("the vendor's own REX files, as %s", (format) => {
  it.each([
    { name: 'coordsys.rex', triangles: 3, min: [0, 0, 0], max: [1, 1, 1] },
    { name: 'sketchuptest.rex', triangles: 12, min: [0, 0, -2], max: [3, 1, 0] },
    { name: 'template.rex', triangles: 1, min: [0, 0, 0], max: [1, 1, 0] },
  ])('$name has its recorded triangles and bounds', async ({ name, triangles, min, max }) => {
    const bytes = readFileSync(join(samplesFolder, 'rex', name));
    const found = measure((await roundTrip(input(name, bytes), format)).scene);

    expect(found.triangles).toBe(triangles);
    expectNear([...found.min, ...found.max], [...min, ...max]);
  });
});
