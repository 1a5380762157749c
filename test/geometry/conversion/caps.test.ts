import { type ChildProcess, execFileSync, spawn } from 'node:child_process';
import { subscribe, unsubscribe } from 'node:diagnostics_channel';
import { mkdtempSync, readdirSync, rmSync } from 'node:fs';
import { open } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { builtEntry } from '../../../platform/runtime/package-root.js';
import { TRIANGLE_OBJ } from '../../mesh/fixtures.js';
import { eventually, startGateway, type TestGateway } from '../../support/gateway.js';
import { convertMesh, heavyModel, jobOf } from './requests.js';

describe('the mesh pool', () => {
  let gateway: TestGateway;
  let children: ChildProcess[];
  const note = (message: any) => void children.push(message.process);
  const scratch = () => readdirSync(join(gateway.dataDir, 'scratch'));

  beforeEach(() => {
    children = [];
    subscribe('child_process', note);
  });
  afterEach(async () => {
    unsubscribe('child_process', note);
    await gateway.close();
    expect(children.filter((child) => child.exitCode === null && !child.signalCode)).toHaveLength(
      0,
    );
  });

  async function start(mesh: object) {
    gateway = await startGateway({ config: { mesh } });
    const { bytes, options } = await heavyModel();
    const heavyId = await gateway.upload('heavy.glb', bytes);
    let count = 0;
    return {
      heavy: (more = {}) => convertMesh(gateway, heavyId, 'GLB', { options, ...more }),
      light: async () =>
        convertMesh(gateway, await gateway.upload(`${count++}.obj`, TRIANGLE_OBJ), 'GLB'),
    };
  }

  const underWay = (id: string) => eventually(async () => (await jobOf(gateway, id)).progress > 0);

  it('starts no process until one is needed, and keeps it warm', async () => {
    const { light } = await start({});
    expect(children).toHaveLength(0);

    await light();
    await light();

    expect([children.length, scratch()]).toEqual([1, []]);
  });

  it.each([
    [
      { memory: '160MiB' },
      'MEMORY_LIMIT_EXCEEDED',
      'memory cap of 160 MiB (the setting mesh.memory)',
    ],
    [{ time: '2s' }, 'TIME_LIMIT_EXCEEDED', 'time cap of 2 s (the setting mesh.time)'],
  ])('fails a job that passes %j alone, and names the cap', async (mesh, code, message) => {
    const { heavy, light } = await start(mesh);

    const [failed, beside] = await Promise.all([heavy(), light()]);

    expect(failed.error).toEqual({
      code,
      message: expect.stringContaining(message),
      retryable: false,
    });
    expect([beside.status, (await light()).status, scratch()]).toEqual([
      'SUCCEEDED',
      'SUCCEEDED',
      [],
    ]);
  });

  it('kills the work of a cancelled job, and lets the next have its turn', async () => {
    const { heavy, light } = await start({ processes: 1 });
    const { id } = await heavy({ waitSeconds: 0 });
    await underWay(id);
    const next = light();

    await gateway.mutate('cancelJob', { id });

    expect([(await next).status, children[0].signalCode]).toEqual(['SUCCEEDED', 'SIGKILL']);
    expect(await jobOf(gateway, id)).toMatchObject({ status: 'CANCELED', file: null });
  });

  it('fails a job whose process is killed from outside, as one to try again', async () => {
    const { heavy, light } = await start({});
    const { id } = await heavy({ waitSeconds: 0 });
    await underWay(id);

    children[0].kill('SIGKILL');

    expect((await jobOf(gateway, id, 30)).error).toMatchObject({
      message: expect.stringContaining('was killed'),
      retryable: true,
    });
    expect((await light()).status).toBe('SUCCEEDED');
  });
});

it('leaves no busy mesh process behind a server that is killed', async () => {
  // The model is a pipe that never ends, so the task never does, and the pipe breaks if it dies.
  const folder = mkdtempSync(join(tmpdir(), 'sitegraph-orphan-'));
  const path = join(folder, 'endless');
  execFileSync('mkfifo', [path]);
  const request = {
    task: 'convert',
    input: { format: 'GLB' },
    files: [{ name: 'a.obj', path }],
    folder,
  };
  const entry = pathToFileURL(builtEntry('platform/mesh-pool/mesh-process.js'));
  const script = `
    const { MeshProcess } = await import(${JSON.stringify(entry)});
    const hooks = { signal: new AbortController().signal, progress() {} };
    await new MeshProcess({ memory: 2 ** 31, time: 600000 }).run(${JSON.stringify(request)}, hooks);`;
  const server = spawn(process.execPath, ['--input-type=module', '-e', script]);
  const pipe = await open(path, 'w');
  const poke = () =>
    pipe.write('#').then(
      () => undefined,
      (error) => error.code,
    );
  try {
    expect(await poke()).toBeUndefined();

    server.kill('SIGKILL');

    expect(await eventually(poke)).toBe('EPIPE');
  } finally {
    await pipe.close();
    rmSync(folder, { recursive: true });
  }
});
