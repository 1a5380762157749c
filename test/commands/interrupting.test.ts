// Whatever stops `sitegraph convert`, each result is all old or all new, and nothing else is left.
import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import {
  mkdirSync,
  mkdtempSync,
  readdirSync,
  readFileSync,
  rmSync,
  statSync,
  writeFileSync,
} from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { terrain } from '../../bench/mesh/terrain.js';
import { writeModel } from '../../mesh/index.js';
import { createNode, createScene } from '../../mesh/scene/scene.js';
import { listMeshes } from '../../mesh/scene/walk.js';
import { builtEntry } from '../../platform/runtime/package-root.js';
import { heavyModel } from '../geometry/conversion/requests.js';
import { png, TEXTURED_OBJ } from '../mesh/fixtures.js';

const SIGNALS = ['SIGINT', 'SIGTERM', 'SIGHUP'] as const;
const OLD = { 'a.bin': 'old', 'a.gltf': 'old', 'a.mtl': 'old', 'a.obj': 'old', 'a.stl': 'old' };

const cwd = mkdtempSync(join(tmpdir(), 'sitegraph-interrupting-'));
const out = join(cwd, 'out');
const command = [builtEntry('gateway/cli/main.js'), 'convert'];

beforeAll(async () => {
  const meshes = listMeshes(terrain(10_000));
  const roots = Array.from({ length: 20 }, () => createNode({ meshes }));
  const inputs = {
    'large.glb': (await writeModel(createScene({ roots }), 'GLB')).files[0].bytes,
    'heavy.glb': (await heavyModel()).bytes,
    'a.obj': TEXTURED_OBJ,
    'a.mtl': 'newmtl paint\nmap_Kd wood.png',
    // What follows the end of a PNG is carried along, and makes this the one large file.
    'wood.png': Buffer.concat([await png([1, 2, 3]), Buffer.alloc(1 << 20)]),
  };
  for (const [name, content] of Object.entries(inputs)) writeFileSync(join(cwd, name), content);
});
beforeEach(() => {
  rmSync(out, { recursive: true, force: true });
  mkdirSync(out);
  for (const [name, content] of Object.entries(OLD)) writeFileSync(join(out, name), content);
});
afterAll(() => rmSync(cwd, { recursive: true }));

function contents() {
  const stateOf = (path: string) => {
    if (statSync(path).isDirectory()) return 'folder';
    return statSync(path).size === 3 ? readFileSync(path, 'utf8') : 'new';
  };
  return Object.fromEntries(readdirSync(out).map((name) => [name, stateOf(join(out, name))]));
}

function start(args: string[], nodeFlags: string[] = []) {
  const child = spawn(process.execPath, [...nodeFlags, ...command, ...args], { cwd });
  let stderr = '';
  child.stderr.on('data', (chunk) => (stderr += chunk));
  const ended = once(child, 'close').then(([code, signal]) => ({ code, signal, stderr }));
  return { child, ended };
}

/** Node's flags that run `code` before each call of a function of `fs`, whose `args` it may change. */
function before(name: 'renameSync' | 'writeSync', code: string) {
  const hook = `import fs from 'node:fs';
    import { syncBuiltinESMExports } from 'node:module';
    const original = fs.${name};
    fs.${name} = (...args) => { ${code}; return original(...args); };
    syncBuiltinESMExports();`;
  return ['--import', `data:text/javascript,${encodeURIComponent(hook)}`];
}

/** The process signals itself, so that the moment does not depend on the machine's speed. */
const raise = (signal: NodeJS.Signals) => `process.kill(process.pid, '${signal}')`;

const stopOnceWriting = (args: string[], signal: NodeJS.Signals) =>
  start(args, before('writeSync', raise(signal))).ended;

describe.each(SIGNALS)('%s', (signal) => {
  it.each(['a.obj', 'a.gltf', 'a.stl', 'new/folder/a.obj'])(
    'leaves no trace of %s half written',
    async (name) => {
      expect(await stopOnceWriting(['large.glb', `out/${name}`], signal)).toMatchObject({ signal });
      expect(contents()).toEqual(OLD);
    },
  );

  it('between two renames lets the model be whole, and then stops the batch', async () => {
    const flags = before('renameSync', raise(signal));
    const { ended } = start(['a.obj', 'large.glb', 'out', '--format', 'gltf'], flags);

    expect(await ended).toMatchObject({ signal });
    expect(contents()).toEqual({ ...OLD, 'a.gltf': 'new', 'a.bin': 'new', 'a_wood.png': 'new' });
  });
});

it('stops in the middle of a computation, also after an earlier model was saved', async () => {
  const flags = '--format stl --flatten --normals smooth --progress'.split(' ');
  const { child, ended } = start(['a.obj', 'heavy.glb', 'out', ...flags]);
  // Reading ends at 80%, and the options, which never yield, at 90%.
  child.stderr.on('data', (chunk) => String(chunk).includes('80% heavy') && child.kill('SIGINT'));
  const { signal, stderr } = await ended;

  expect([signal, stderr.trim().split('\n').at(-1)]).toEqual(['SIGINT', ' 80% heavy.glb']);
  expect(contents()).toEqual({ ...OLD, 'a.stl': 'new' });
});

it('stops while it writes an OBJ, and not once it has written it all', async () => {
  const { stderr } = await stopOnceWriting(['large.glb', 'out/a.obj', '--progress'], 'SIGINT');

  expect(stderr).toContain('60%');
  expect(stderr).not.toContain('90%');
});

describe('a failure changes no file', () => {
  it.each([
    ['large.glb', 'a.obj', 'a.obj'],
    ['a.obj', 'a.gltf', 'a_wood.png'],
    ['large.glb', 'a.gltf', 'a.bin'],
  ])('when %s to %s runs out of room for %s', (input, output, failed) => {
    const line = ['-c', 'ulimit -f 100; exec "$@"', 'sh', process.execPath, ...command];
    const { status, stderr } = spawnSync('sh', [...line, input, `out/${output}`], { cwd });

    expect([status, String(stderr)]).toEqual([
      1,
      expect.stringContaining(`${failed}: file too large`),
    ]);
    expect(contents()).toEqual(OLD);
  });

  it("when a folder has the main file's name", async () => {
    rmSync(join(out, 'a.gltf'));
    mkdirSync(join(out, 'a.gltf'));

    expect(await start(['a.obj', 'out', '--format', 'gltf']).ended).toMatchObject({ code: 1 });
    expect(contents()).toEqual({ ...OLD, 'a.gltf': 'folder' });
  });

  it('when the main file cannot be replaced after its companions were', async () => {
    const flags = before('renameSync', `if (args[1].endsWith('.gltf')) args[1] = 'absent/a'`);
    const { code, stderr } = await start(['a.obj', 'out/a.gltf'], flags).ended;

    expect([code, stderr]).toEqual([1, expect.stringMatching(/^error: .*a\.gltf: no such file/)]);
    expect(contents()).toEqual(OLD);
  });
});
