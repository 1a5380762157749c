// Times `sitegraph convert` against `assimp export`, as whole processes on the same files.
import { mkdirSync, mkdtempSync, readFileSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { cpus, tmpdir } from 'node:os';
import { join } from 'node:path';
import { parseArgs } from 'node:util';
import { formatOfName, readModel, writeModel } from '../../mesh/index.js';
import { memoize } from '../../mesh/scene/walk.js';
import { terrain } from './terrain.js';
import { compare, runTimed, type Cost } from './timing.js';

const TRIANGLES = 1_000_000;
const MOST_MEMORY = 0.6;

/** Each input is named for its kind; `target` is how many times faster than assimp we must be. */
const CONVERSIONS = [
  { from: 'obj', to: 'glb', target: 3 },
  { from: 'ply', to: 'glb', target: 3 },
  { from: 'ascii.ply', to: 'glb', target: 3 },
  { from: 'fbx', to: 'glb', target: 3 },
  { from: 'dae', to: 'glb', target: 4 },
  { from: '3mf', to: 'glb', target: 4 },
  { from: 'ascii.stl', to: 'glb', target: 4 },
  { from: 'stl', to: 'glb', target: 10, peerFlags: ['--join-identical-vertices'] },
  { from: 'glb', to: 'obj', target: 8 },
  { from: 'glb', to: '3mf', target: 2.5 },
  { from: 'glb', to: 'stl', target: 1.5 },
];
const PEER_FORMATS: Record<string, string> = { glb: 'glb2', obj: 'obj', '3mf': '3mf', stl: 'stlb' };

const { values: flags } = parseArgs({
  options: {
    runs: { type: 'string', default: '3' },
    /** A pattern for the rows to run, such as "to glb" or "scaling". */
    only: { type: 'string', default: '' },
    /** Adds the conversion of an OBJ file of over 1 GB. */
    huge: { type: 'boolean', default: false },
    /** Works in this folder and leaves the files there, for a profiler. */
    keep: { type: 'string' },
  },
});
const runs = Number(flags.runs);
const folder = flags.keep ?? mkdtempSync(join(tmpdir(), 'sitegraph-bench-'));
const isWanted = (row: string): boolean => new RegExp(flags.only, 'i').test(row);

const sitegraph = (input: string, output: string): string[] => [
  process.execPath,
  join(import.meta.dirname, '../../gateway/cli/main.js'),
  'convert',
  input,
  output,
];

async function generate(kind: string, triangles = TRIANGLES, tiles = 1): Promise<string> {
  const path = join(folder, `${triangles}-in-${tiles}.${kind}`);
  const format = formatOfName(path);
  if (!format || format === 'FBX') {
    runTimed(['assimp', 'export', await inputOf('glb'), path, `-f${kind}`]);
    return path;
  }
  const scene = terrain(triangles, tiles);
  // assimp writes an empty 3MF when the mesh is on the only root.
  if (tiles === 1) scene.roots = [{ ...scene.roots[0], meshes: [], children: scene.roots }];
  const { files } = await writeModel(scene, format, { ascii: kind.startsWith('ascii') });
  writeFileSync(path, files[0].bytes);
  return path;
}
const inputOf = memoize((kind: string) => generate(kind));

async function checkTriangles(path: string, expected = TRIANGLES): Promise<void> {
  const { counts } = await readModel({ name: path, bytes: readFileSync(path) });
  if (counts.triangles !== expected)
    throw new Error(`${path} has ${counts.triangles} triangles, not ${expected}.`);
}

function report(holds: boolean, ...cells: string[]): void {
  console.log(`| ${[...cells, holds ? 'yes' : 'NO'].join(' | ')} |`);
  if (!holds) process.exitCode = 1;
}

function heading(...titles: string[]): void {
  console.log(`\n| ${titles.join(' | ')} | Holds |\n|${' --- |'.repeat(titles.length + 1)}`);
}

const show = ({ seconds, peakMegabytes }: Cost): string =>
  `${seconds.toFixed(2)} s, ${peakMegabytes.toFixed(0)} MB`;

const ratio = (a: Cost, b: Cost): string =>
  `${(a.seconds / b.seconds).toFixed(1)} (${(a.cpuSeconds / b.cpuSeconds).toFixed(1)})`;

async function againstAssimp(): Promise<void> {
  heading('Conversion', 'Sitegraph', 'assimp', 'Times faster (by CPU)', 'Target', 'Memory');
  for (const { from, to, target, peerFlags = [] } of CONVERSIONS) {
    const row = `${from.replace('.', ' ')} to ${to}`.toUpperCase().replace(' TO ', ' to ');
    if (!isWanted(row)) continue;
    const input = await inputOf(from);
    const outputs = ['ours', 'theirs'].map((who) => join(folder, `${who}.${to}`));
    const peer = ['assimp', 'export', input, outputs[1], `-f${PEER_FORMATS[to]}`, ...peerFlags];
    const [ours, theirs] = compare([sitegraph(input, outputs[0]), peer], runs);
    for (const output of outputs) await checkTriangles(output);
    const memory = ours.peakMegabytes / theirs.peakMegabytes;
    const holds = theirs.seconds / ours.seconds >= target && memory <= MOST_MEMORY;
    report(
      holds,
      row,
      show(ours),
      show(theirs),
      ratio(theirs, ours),
      String(target),
      `${Math.round(memory * 100)}%`,
    );
  }
}

async function againstItself(): Promise<void> {
  heading('Case', 'Cost', 'One mesh of 1,000,000', 'Times as long (by CPU)', 'Limit');
  const cases = [
    {
      row: 'Scaling: OBJ of 10,000,000 to GLB',
      kind: 'obj',
      triangles: 10 * TRIANGLES,
      tiles: 1,
      limit: 12,
    },
    {
      row: '50,000 meshes: OBJ to GLB',
      kind: 'obj',
      triangles: TRIANGLES,
      tiles: 50_000,
      limit: 2,
    },
    {
      row: '50,000 meshes: GLB to OBJ',
      kind: 'glb',
      triangles: TRIANGLES,
      tiles: 50_000,
      limit: 2,
    },
  ];
  for (const { row, kind, triangles, tiles, limit } of cases.filter((it) => isWanted(it.row))) {
    const [output, plainOutput] = ['case', 'plain'].map((name) =>
      join(folder, `${name}.${kind === 'obj' ? 'glb' : 'obj'}`),
    );
    const commands = [
      sitegraph(await generate(kind, triangles, tiles), output),
      sitegraph(await inputOf(kind), plainOutput),
    ];
    const [cost, plain] = compare(commands, runs);
    await checkTriangles(output, triangles);
    await checkTriangles(plainOutput);
    report(
      cost.seconds / plain.seconds <= limit,
      row,
      show(cost),
      show(plain),
      ratio(cost, plain),
      String(limit),
    );
  }
}

async function hugeObj(): Promise<void> {
  const triangles = 10 * TRIANGLES;
  const [input, output] = [await generate('obj', triangles), join(folder, 'huge.glb')];
  const cost = runTimed(sitegraph(input, output));
  await checkTriangles(output, triangles);
  const { size } = statSync(input);
  heading('Case', 'Cost');
  report(size >= 1e9, `OBJ of ${(size / 1e9).toFixed(2)} GB to GLB`, show(cost));
}

try {
  mkdirSync(folder, { recursive: true });
  console.log(
    `${cpus().length} cores of ${cpus()[0].model}, Node ${process.version}, median of ${runs}`,
  );
  await againstAssimp();
  await againstItself();
  if (flags.huge) await hugeObj();
} finally {
  if (!flags.keep) rmSync(folder, { recursive: true });
}
