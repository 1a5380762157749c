import { mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { buildBoxOf } from '../mesh/lib3mf.js';
import { boxOf } from '../mesh/printed-part.js';
import { expectNear, file } from '../mesh/scene-checker.js';
import { runCommand } from '../support/command.js';
import { samplesFolder } from './mesh-samples.js';

const cwd = mkdtempSync(join(tmpdir(), 'sitegraph-cases-'));
afterAll(() => rmSync(cwd, { recursive: true }));

async function convertCase(path: string, name: string) {
  const source = join(samplesFolder, '../cases', path);
  const { code, stderr } = await runCommand(['convert', source, name], { cwd });
  expect(code).toBe(0);
  return { result: file(name, readFileSync(join(cwd, name))), lines: stderr.trim().split('\n') };
}

describe('a tower of 20 x 10 x 60 mm with Z up', () => {
  const tower = [0, 0, 0, 20, 10, 60];

  it('keeps its size and pose from STL to 3MF', async () => {
    const { result, lines } = await convertCase('default-stl-mm/m.stl', 'tower.3mf');

    expect(await buildBoxOf(result)).toEqual({ unit: 'MilliMeter', corners: tower });
    expect(lines).toEqual([expect.stringMatching(/millimetres.*--source-unit/)]);
  });

  it('keeps them from 3MF to STL', async () => {
    const { result, lines } = await convertCase('default-stl-mm/m.3mf', 'tower.stl');

    expectNear(await boxOf([result]), tower);
    expect(lines).toEqual([expect.stringMatching(/millimetres.*--output-unit/)]);
  });
});
