import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { join, relative } from 'node:path';
import config from '../jest.config.js';
import { packageRoot } from '../platform/runtime/package-root.js';
import { runJest } from './support/run-jest.js';

// ESLint checks the rest: that only these files declare tests, and that nothing imports them.
it('runs every test file in a project that a script selects', async () => {
  const manifest = readFileSync(join(packageRoot, 'package.json'), 'utf8');
  const projects = [...manifest.matchAll(/--selectProjects (\w+)/g)].map(([, name]) => name);
  const listed: string[] = JSON.parse(
    await runJest(['--listTests', '--json', '--selectProjects', ...projects]),
  );

  const folder = join(packageRoot, 'test');
  const named = readdirSync(folder, { recursive: true, encoding: 'utf8' }).filter((path) =>
    /\.(test|spec)\.\w+$/.test(path),
  );
  expect(listed.map((path) => relative(folder, path)).sort()).toEqual(named.sort());
});

it('selects no file or folder that has been moved away', () => {
  const patterns: string[] = config.projects.flatMap(({ testMatch }) => testMatch);
  const paths = patterns.map((pattern) => pattern.split('*')[0].replace('<rootDir>', packageRoot));

  expect(paths.filter((path) => !existsSync(path))).toEqual([]);
});
