// Records a built release under fixtures/<version>, by running it. See docs/extending.md.
import {
  copyFileSync,
  existsSync,
  mkdirSync,
  mkdtempSync,
  readFileSync,
  rmSync,
  writeFileSync,
} from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { parse as parseYaml } from 'yaml';
import { packageRoot } from '../../platform/runtime/package-root.js';
import { clusterSecret, Servers } from '../cluster/servers.js';
import { startCollector } from '../safety/collector.js';
import { serve } from '../support/command.js';
import { configFor, startEmptyDash } from './data/library.js';
import { populate, seedDash } from './data/populate.js';
import { saveCluster, saveFolder } from './data/stored.js';
import { fixtures } from './releases.js';
import { commandTerms, loadProgram } from './surface/commands.js';
import { manifestOf, typeEntriesOf, typeTerms, valueTerms } from './surface/exports.js';
import { routeTerms } from './surface/routes.js';
import { withoutDescriptions } from './surface/schema.js';
import { settingTerms } from './surface/settings.js';

const root = resolve(process.argv[2] ?? packageRoot);
const { version, bin } = manifestOf(root);
const target = join(fixtures, version);
const scratch = mkdtempSync(join(tmpdir(), 'sitegraph-release-'));

function writeJson(path: string, value: unknown) {
  writeFileSync(join(target, path), `${JSON.stringify(value, null, 1)}\n`);
}

async function recordSurface() {
  const built = (path: string) => import(join(root, 'dist', path));
  const sdl = readFileSync(join(root, 'schema/public.graphql'), 'utf8');
  writeFileSync(join(target, 'schema.graphql'), withoutDescriptions(sdl));
  const samples = join(target, 'settings.yaml');
  copyFileSync(join(packageRoot, 'test/release/surface/settings.yaml'), samples);
  const { parseConfig } = await built('gateway/config/config.js');
  const settings = settingTerms(parseConfig, parseYaml(readFileSync(samples, 'utf8')));
  const [refusal] = Object.values(settings.demands).flat();
  if (refusal) throw new Error(`settings.yaml ${refusal}`);
  writeJson('surface.json', {
    commands: commandTerms(await loadProgram(() => built('gateway/cli/program.js'))),
    settings,
    routes: await routeTerms((await built('gateway/index.js')).createGateway),
    values: await valueTerms(root, (path) => import(path)),
    types: typeTerms(typeEntriesOf(root, false)),
  });
}

/** Starts the release on the given stores, fills it, stops it, and returns its data folder. */
async function recordUse(name: string, stores: object, secret?: string) {
  const cwd = join(scratch, name);
  for (const folder of [cwd, join(target, name)]) mkdirSync(folder);
  const [dash, receiver] = await Promise.all([startEmptyDash(), startCollector()]);
  try {
    await seedDash(dash);
    writeFileSync(join(cwd, 'sitegraph.yaml'), JSON.stringify({ ...configFor(dash), ...stores }));
    const entry = join(root, bin.sitegraph);
    const server = await serve({ cwd, entry, env: { SITEGRAPH_SECRET: secret } });
    const notes = await populate(server.client, dash, receiver).finally(() => server.stop());
    writeJson(`${name}/notes.json`, { ...notes, secret });
    return join(cwd, '.sitegraph');
  } finally {
    receiver.close();
    await dash.close();
  }
}

async function recordCluster() {
  const servers = new Servers();
  try {
    await servers.start();
    const stores = await servers.newStores();
    await recordUse('postgres', stores.config, clusterSecret);
    await saveCluster(servers, stores, join(target, 'postgres'));
  } finally {
    await servers.stop();
  }
}

try {
  if (existsSync(target)) throw new Error(`${version} is recorded already, and must not change.`);
  mkdirSync(target, { recursive: true });
  try {
    await recordSurface();
    saveFolder(await recordUse('sqlite', {}), join(target, 'sqlite'));
    await recordCluster();
  } catch (error) {
    rmSync(target, { recursive: true });
    throw error;
  }
  console.log(`Recorded ${version} in ${target}.`);
} finally {
  rmSync(scratch, { recursive: true });
}
