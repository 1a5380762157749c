import { mkdtempSync, readdirSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { formatList } from '../../mesh/files.js';
import { convert, readModel, writeModel } from '../../mesh/index.js';
import { writeZip } from '../../mesh/io/zip.js';
import { listReferences } from '../../mesh/pipeline/list-references.js';
import { listMaterials } from '../../mesh/scene/walk.js';
import { runCommand } from '../support/command.js';
import { cube, sceneOf, TRIANGLE_OBJ } from './fixtures.js';
import { lasOf } from './scan-fixtures.js';
import { file, input, read } from './scene-checker.js';

const GZIPPED = gzipSync(TRIANGLE_OBJ);

describe('a gzipped model', () => {
  it.each(formatList.filter((it) => it.read && it.write && it.format !== 'LAS'))(
    'is read as $label, with its companions',
    async ({ format }) => {
      const [main, ...companions] = (await writeModel(sceneOf(cube()), format)).files;

      const model = await readModel({
        ...file(`${main.name}.gz`, gzipSync(main.bytes)),
        companions,
      });

      expect([model.format, model.counts.triangles]).toEqual([format, 12]);
    },
  );

  it.each(['a.las.gz', 'a.las'])('is read as a scan, under the name %s', async (name) => {
    const model = await read(name, gzipSync(lasOf({ points: [[1, 2, 3, 0, 255, 0, 0]] })));

    expect([model.format, model.counts.points]).toEqual(['LAS', 1]);
  });

  it.each(['chair.obj.gz', 'chair.OBJ.GZ', 'chair.gz', 'chair.obj'])(
    'named %s gives chair.glb',
    async (name) => {
      expect((await convert(input(name, GZIPPED), 'GLB')).files[0].name).toBe('chair.glb');
    },
  );

  it('is read in several members, twice gzipped, in a zip and around one', async () => {
    const forms = {
      'a.obj.gz': Buffer.concat(
        [TRIANGLE_OBJ.slice(0, 9), TRIANGLE_OBJ.slice(9)].map((it) => gzipSync(it)),
      ),
      'b.obj.gz': gzipSync(GZIPPED),
      'c.zip': await writeZip([file('inner.obj.gz', GZIPPED)]),
      'd.zip.gz': gzipSync(await writeZip([file('inner.obj', TRIANGLE_OBJ)])),
    };

    for (const form of Object.entries(forms))
      expect((await read(...form)).counts.triangles).toBe(1);
  });

  it('names its material library', async () => {
    const model = input('a.obj.gz', gzipSync(`mtllib b.mtl\nusemtl red\n${TRIANGLE_OBJ}`), {
      'b.mtl': 'newmtl red\nKd 1 0 0',
    });

    expect(listMaterials((await readModel(model)).scene)).toMatchObject([{ name: 'red' }]);
    expect(await listReferences(model)).toMatchObject([{ paths: ['b.mtl'] }]);
  });

  it.each(['unzippedBytes', 'bytes'])(
    'may inflate to the limit %s, and no further',
    async (limit) => {
      const text = TRIANGLE_OBJ.padEnd(100_000, '\n');
      const within = (most: number) =>
        readModel(input('a.obj.gz', gzipSync(text)), { limits: { [limit]: most } });

      expect((await within(100_000)).counts.triangles).toBe(1);
      await expect(within(99_999)).rejects.toMatchObject({
        code: 'LIMIT_EXCEEDED',
        message: 'The file "a.obj.gz" inflates to more than the limit of 99,999 bytes.',
      });
    },
  );

  it.each([
    ['is cut short', GZIPPED.subarray(0, -9), 'MALFORMED', /^gzip, "a.obj.gz": .*end of file/],
    [
      'is damaged',
      GZIPPED.map((it, i) => (i === GZIPPED.length - 8 ? ~it : it)),
      'MALFORMED',
      /data check/,
    ],
    ['is empty', gzipSync(''), 'NO_GEOMETRY', /empty/],
    [
      'is wrapped without end',
      gzipSync(gzipSync(gzipSync(GZIPPED))),
      'UNKNOWN_FORMAT',
      /not in a format/,
    ],
  ])('is refused if it %s', async (_, bytes, code, message) => {
    await expect(read('a.obj.gz', bytes)).rejects.toMatchObject({
      code,
      message: expect.stringMatching(message),
    });
  });
});

describe('sitegraph convert', () => {
  const cwd = mkdtempSync(join(tmpdir(), 'sitegraph-gzip-'));
  afterAll(() => rmSync(cwd, { recursive: true }));

  it('reads a gzipped model, by itself or in a folder', async () => {
    writeFileSync(join(cwd, 'chair.obj.gz'), GZIPPED);

    const one = await runCommand(['convert', 'chair.obj.gz', 'out/one.stl'], { cwd });
    const all = await runCommand(['convert', '.', 'out', '--format', 'glb'], { cwd });

    expect([one.code, all.code]).toEqual([0, 0]);
    expect(readdirSync(join(cwd, 'out')).sort()).toEqual(['chair.glb', 'one.stl']);
  });
});
