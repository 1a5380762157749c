import { execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, readdirSync, readFileSync, symlinkSync } from 'node:fs';
import { isBuiltin } from 'node:module';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { packageRoot } from '../../platform/runtime/package-root.js';
import { startCollector } from '../safety/collector.js';
import { Client, eventually } from '../support/client.js';
import { examplesIn } from '../support/operations.js';
import { TRIANGLE_OBJ } from '../support/triangle.js';
import { idOf } from '../support/world.js';
import { Folder, INSTALL_MS, RUN_MS, tsc, usersEnv } from './folder.js';

/** The working tree as a repository of its own, so that what is not yet committed is tested too. */
const source = new Folder();
let tarball: string;

beforeAll(async () => {
  const listed = execFileSync('git', ['ls-files', '-zco', '--exclude-standard'], {
    encoding: 'utf8',
  });
  const paths = listed.split('\0').filter(existsSync);
  source.write(Object.fromEntries(paths.map((path) => [path, readFileSync(path)])));
  const author = ['-c', 'user.name=Test', '-c', 'user.email=test@example.com'];
  await source.run('git', 'init', '-q');
  await source.run('git', 'add', '.');
  await source.run('git', ...author, 'commit', '-qm', 'All', '--no-gpg-sign');

  symlinkSync(join(packageRoot, 'node_modules'), join(source.path, 'node_modules'));
  source.write({ 'dist/gateway/stale.js': '' });
  await source.run('npm', 'pack', '--silent');
  tarball = join(
    source.path,
    readdirSync(source.path).find((name) => name.endsWith('.tgz'))!,
  );
}, INSTALL_MS);
afterAll(() => source.remove());

it('the tarball holds no benchmark, test, source or stale file', async () => {
  const { stdout } = await source.run('tar', '-tzf', tarball);
  const paths = stdout.trim().split('\n');
  expect(paths).toContain('package/schema/public.graphql');
  expect(paths.filter((path) => /\/(bench|test)\/|stale\.js|(?<!\.d)\.tsx?$/.test(path))).toEqual(
    [],
  );
});

it('the dependencies are those that the package imports', () => {
  const dist = join(source.path, 'dist');
  const imported = readdirSync(dist, { recursive: true, encoding: 'utf8' })
    .filter((path) => path.endsWith('.js') && !/^(public|bench)\//.test(path))
    .flatMap((path) => [
      ...readFileSync(join(dist, path), 'utf8').matchAll(
        /(?:from |import[ (]|resolve\(|meta\.url\)\()"((?:@[\w-]+\/)?\w[\w.:-]*)[^" ]*"/g,
      ),
    ])
    .map(([, name]) => name)
    .filter((name) => !isBuiltin(name));
  const needed = {
    'graphql-scalars': 'a peer of type-graphql',
    'light-my-request': "pinned, as Fastify's own choice needs Node 22",
  };
  const { dependencies } = JSON.parse(readFileSync('package.json', 'utf8'));
  expect(Object.keys(dependencies).sort()).toEqual(
    [...new Set([...imported, ...Object.keys(needed)])].sort(),
  );
});

describe.each([
  ['the tarball', () => tarball],
  ['a git URL', () => `git+${pathToFileURL(source.path)}`],
])('installed from %s into an empty folder', (_, specifier) => {
  let app: Folder;
  const sitegraph = (...args: string[]) => app.run('npx', '--no', '--', 'sitegraph', ...args);

  beforeAll(async () => {
    app = new Folder({ 'package.json': '{}' });
    await app.install(specifier());
  }, INSTALL_MS);
  afterAll(() => app.remove(), RUN_MS);

  it(
    '`npx sitegraph demo` serves the graph, its jobs and the console',
    async () => {
      // In a group of its own, to be stopped as Ctrl+C would: npx passes no signal on through its shell.
      const demo = spawn('npx', ['--no', '--', 'sitegraph', 'demo', '--port', '0', '--data', '.'], {
        cwd: app.path,
        env: usersEnv,
        detached: true,
        stdio: ['ignore', 'pipe', 'inherit'],
      });
      const closed = once(demo, 'close');
      try {
        const [welcome] = await Promise.race([once(demo.stdout, 'data'), closed]);
        const { origin } = new URL(/http:\S+/.exec(String(welcome))![0]);
        const visitor = new Client(() => origin, null);

        const fileId = await idOf(visitor, 'files', 'alder-mill.ifc');
        const input = { fileId, format: 'GLB', waitSeconds: 60 };
        const { job } = await visitor.mutate('convertMesh', input, 'job { status }');
        expect(job.status).toBe('SUCCEEDED');

        for (const page of ['/', '/graphql']) {
          const html = await (
            await fetch(origin + page, { headers: { accept: 'text/html' } })
          ).text();
          const script = await fetch(
            new URL(/<script[^>]* src="([^"]+)"/.exec(html)![1], origin + page),
          );
          expect([script.status, script.headers.get('content-type')]).toEqual([
            200,
            expect.stringContaining('javascript'),
          ]);
          await script.body!.cancel();
        }
      } finally {
        if (demo.exitCode === null) process.kill(-demo.pid!, 'SIGINT');
        await closed;
      }
      await eventually(
        () => !readdirSync(app.path).some((name) => name.startsWith('sitegraph-demo')),
      );
    },
    RUN_MS,
  );

  it('takes less than 260 MB', async () => {
    const { stdout } = await app.run('du', '-sm', 'node_modules');
    expect(parseInt(stdout)).toBeLessThan(260);
  });

  it(
    'reads a TGA texture with the decoder that it bundles',
    async () => {
      app.write({
        'tile.obj': 'mtllib tile.mtl\nusemtl a\nv 0 0 0\nv 1 0 0\nv 0 1 0\nvt 0 0\nf 1/1 2/1 3/1',
        'tile.mtl': 'newmtl a\nmap_Kd tile.tga',
        'tile.tga': Buffer.from('0000020000000000000000000100010018001e140a', 'hex'),
      });
      await sitegraph('convert', 'tile.obj', 'tile.glb');
      expect(readFileSync(join(app.path, 'tile.glb'), 'latin1')).toContain('\x89PNG');
    },
    RUN_MS,
  );

  it.each(['http/json', 'http/protobuf'])(
    'exports traces as %s with the SDK that it bundles',
    async (protocol) => {
      const collector = await startCollector();
      app.write({
        'trace.mjs': `import { createGateway } from 'sitegraph';
          process.env.OTEL_EXPORTER_OTLP_ENDPOINT = '${collector.url}';
          process.env.OTEL_EXPORTER_OTLP_PROTOCOL = '${protocol}';
          const gateway = await createGateway({ config: {}, dataDir: 'traced' });
          await fetch(\`\${await gateway.listen({ host: '127.0.0.1', port: 0 })}/graphql\`, { method: 'POST' });
          await gateway.close();`,
      });
      await app.run(process.execPath, 'trace.mjs').finally(() => collector.close());
      expect(collector.posts.map(({ body }) => body).join()).toContain('POST /graphql');
    },
    RUN_MS,
  );

  it(
    '`npx sitegraph convert` converts',
    async () => {
      app.write({ 'sail.obj': TRIANGLE_OBJ });
      await sitegraph('convert', 'sail.obj', 'sail.glb', '--compression', 'draco');
      const report = JSON.parse((await sitegraph('inspect', 'sail.glb', '--json')).stdout);
      expect(report).toMatchObject({
        format: 'GLB',
        triangleCount: 1,
        validation: { errorCount: 0 },
      });
    },
    RUN_MS,
  );

  it(
    "the manual's program compiles against both exports, and prints what it says",
    async () => {
      const program = examplesIn('docs/clients.md', 'ts').at(-1)!;
      app.write({ 'main.mts': program });
      await app.run(tsc, '--strict', '--module', 'nodenext', '--target', 'es2022', 'main.mts');

      const { stdout } = await app.run(process.execPath, 'main.mjs');
      expect(stdout.trim().split('\n')).toEqual(
        [...program.matchAll(/; \/\/ (.*)/g)].map(([, line]) => line),
      );
    },
    RUN_MS,
  );

  it(
    'exports nothing else',
    async () => {
      const script = `for (const name of ['sitegraph', 'sitegraph/geometry', 'sitegraph/dist/mesh/index.js'])
      console.log(await import(name).then((all) => Object.keys(all).join(), ({ code }) => code))`;
      const { stdout } = await app.run(process.execPath, '--input-type=module', '-e', script);
      expect(stdout).toBe(
        'createGateway\nMeshError,convert,formats,inspect,openFile\nERR_PACKAGE_PATH_NOT_EXPORTED\n',
      );
    },
    RUN_MS,
  );
});
