// Times `sitegraph convert` against `assimp export`, as whole processes on the same files.
import { mkdirSync, mkdtempSync, readFileSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { cpus, tmpdir } from 'node:os';
import { join } from 'node:path';
import { parseArgs } from 'node:util';
import type { Scene } from '../../mesh/design.js';
import { formatOfName } from '../../mesh/files.js';
import { readModel, writeModel } from '../../mesh/index.js';
import { createNode } from '../../mesh/scene/scene.js';
import { memoize } from '../../mesh/scene/walk.js';
import { boxes, TRIANGLES_TO_A_BOX } from './boxes.js';
import { binaryFbx, describeFbxMesh } from './fbx-file.js';
import { DemoServer } from './graph.js';
import { merged, terrain } from './terrain.js';
import { compare, type Cost, runTimed } from './timing.js';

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
    runs: { type: 'string', default: '9' },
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

async function save(scene: Scene, name: string): Promise<string> {
  const path = join(folder, name);
  const { files } = await writeModel(scene, formatOfName(name) ?? 'GLB', {
    ascii: name.includes('ascii'),
  });
  writeFileSync(path, files[0].bytes);
  return path;
}

const inputOf = memoize(async (kind: string): Promise<string> => {
  const scene = terrain(TRIANGLES);
  if (kind === 'fbx') {
    const path = join(folder, 'terrain.fbx');
    writeFileSync(path, binaryFbx(describeFbxMesh(scene.roots[0].meshes[0]), 7400));
    return path;
  }
  // assimp writes an empty 3MF when the mesh is on the only root.
  return save({ ...scene, roots: [createNode({ children: scene.roots })] }, `terrain.${kind}`);
});

const tenfoldObj = memoize((triangles: number) => save(terrain(triangles), 'tenfold.obj'));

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
    const [ours, theirs] = compare([sitegraph(input, outputs[0]), peer], outputs, runs);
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
  heading('Case', 'Cost', 'One mesh', 'Times as long (by CPU)', 'Limit');
  const run = async (
    row: string,
    inputs: string[],
    to: string,
    triangles: number[],
    limit: number,
  ): Promise<void> => {
    const outputs = ['case', 'plain'].map((name) => join(folder, `${name}.${to}`));
    const [cost, plain] = compare(
      inputs.map((input, i) => sitegraph(input, outputs[i])),
      outputs,
      runs,
    );
    for (const [i, output] of outputs.entries()) await checkTriangles(output, triangles[i]);
    report(
      cost.seconds / plain.seconds <= limit,
      row,
      show(cost),
      show(plain),
      ratio(cost, plain),
      String(limit),
    );
  };

  const scaling = 'Scaling: 10,000,000 triangles, OBJ to GLB';
  if (isWanted(scaling)) {
    await run(
      scaling,
      [await tenfoldObj(10 * TRIANGLES), await inputOf('obj')],
      'glb',
      [10 * TRIANGLES, TRIANGLES],
      12,
    );
  }
  for (const [from, to] of [
    ['obj', 'glb'],
    ['glb', 'obj'],
    ['3mf', 'glb'],
    ['dae', 'glb'],
  ]) {
    const row = `50,000 meshes, ${from.toUpperCase()} to ${to.toUpperCase()}`;
    if (!isWanted(row)) continue;
    const scene = terrain(TRIANGLES, 50_000);
    await run(
      row,
      [await save(scene, `tiles.${from}`), await save(merged(scene), `merged.${from}`)],
      to,
      [TRIANGLES, TRIANGLES],
      2,
    );
  }
  for (const from of ['obj', 'dae']) {
    const row = `50,000 boxes, ${from.toUpperCase()} to GLB`;
    if (!isWanted(row)) continue;
    const triangles = 50_000 * TRIANGLES_TO_A_BOX;
    await run(
      row,
      [await save(boxes(50_000), `boxes.${from}`), await save(boxes(50_000, 1), `joined.${from}`)],
      'glb',
      [triangles, triangles],
      2,
    );
  }
}

async function throughTheGraph(): Promise<void> {
  heading('Through the graph', 'Measured', 'Limit');
  const ms = (time: number): string => `${time.toFixed(1)} ms`;
  const small = readFileSync(await save(terrain(10_000), 'small.obj'));
  const large = readFileSync(await inputOf('obj'));
  const server = await DemoServer.start(folder);
  try {
    const warm = await server.timeWarmConversion(small, 10_000);
    report(warm < 100, '10,000 triangles, OBJ to GLB, warm', ms(warm), '100 ms');
    const { idle, busy } = await server.timeListsBeside(large, TRIANGLES, runs);
    report(
      busy <= idle * 2 || busy < 10,
      'p99 of a list query while 1,000,000 triangles convert',
      `${ms(busy)}, against ${ms(idle)} when idle`,
      'Twice idle, or 10 ms',
    );
  } finally {
    await server.stop();
  }
}

async function hugeObj(): Promise<void> {
  const triangles = 10 * TRIANGLES;
  const [input, output] = [await tenfoldObj(triangles), join(folder, 'huge.glb')];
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
  if (isWanted('Through the graph')) await throughTheGraph();
  if (flags.huge) await hugeObj();
} finally {
  if (!flags.keep) rmSync(folder, { recursive: true });
}
