// Times `sitegraph convert` against `assimp export`, as whole processes on the same files, and checks
// that its time grows linearly with the triangles and with the meshes. It prints Markdown tables.
import { mkdirSync, mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { cpus, tmpdir } from 'node:os';
import { join } from 'node:path';
import { parseArgs } from 'node:util';
import { boxes, TRIANGLES_PER_BOX } from './boxes.js';
import { buildingRows } from './building-rows.js';
import { DemoServer } from './graph.js';
import {
  assimpExport,
  extensionOf,
  type FileKind,
  Inputs,
  type Model,
  type Writer,
} from './inputs.js';
import {
  checkTriangles,
  count,
  LINEAR_MARGIN,
  printHeading,
  printRow,
  ratio,
  show,
  sitegraph,
  sizeOf,
} from './rows.js';
import { scanRows } from './scan-rows.js';
import { terrain } from './terrain.js';
import { compare } from './timing.js';

/** Our peak memory should be at most this share of assimp's. */
const MEMORY_AIM = 0.6;
const TRIANGLES_PER_TILE = 20;

/** `aim` is how many times faster than assimp we should be. */
const CONVERSIONS: { from: FileKind; to: FileKind; aim: number; assimpFlags?: string[] }[] = [
  { from: 'OBJ', to: 'GLB', aim: 4 },
  { from: 'Binary PLY', to: 'GLB', aim: 3 },
  { from: 'ASCII PLY', to: 'GLB', aim: 3 },
  { from: 'ASCII FBX', to: 'GLB', aim: 3 },
  { from: 'COLLADA', to: 'GLB', aim: 4 },
  { from: '3MF', to: 'GLB', aim: 3 },
  { from: 'ASCII STL', to: 'GLB', aim: 4 },
  { from: 'Binary STL', to: 'GLB', aim: 10, assimpFlags: ['--join-identical-vertices'] },
  { from: 'GLB', to: 'OBJ', aim: 5 },
  { from: 'Unwelded GLB', to: 'OBJ', aim: 5 },
  { from: 'GLB', to: '3MF', aim: 2.5 },
  { from: 'GLB', to: 'Binary STL', aim: 1.5 },
];

const { values: flags } = parseArgs({
  options: {
    runs: { type: 'string', default: '3' },
    /** The size of the models, as a multiple of 1,000. The aims are set for the default. */
    triangles: { type: 'string', default: '1000000' },
    /** The size of the scans, as a multiple of 10. */
    points: { type: 'string', default: '10000000' },
    /** A pattern for the rows to run, such as "to glb", "crowd", "ifc" or "scan". */
    only: { type: 'string', default: '' },
    /** Works in this folder and leaves the files there, for a profiler. */
    keep: { type: 'string' },
  },
});
const [runs, triangles] = [Number(flags.runs), Number(flags.triangles)];
if (!(triangles > 0 && triangles % 1000 === 0))
  throw new Error(`--triangles must be a multiple of 1000, not ${flags.triangles}.`);
const folder = flags.keep ?? mkdtempSync(join(tmpdir(), 'sitegraph-bench-'));
const inputs = new Inputs(folder);
const isWanted = (row: string): boolean => new RegExp(flags.only, 'i').test(row);

const tiles = (size: number, meshes = 1): Model => ({
  name: `terrain-${size}-${meshes}`,
  triangles: size,
  build: () => terrain(size, meshes),
});
const oneMesh = tiles(triangles);

async function againstAssimp(): Promise<void> {
  printHeading(
    'Conversion',
    'Input by',
    'Sitegraph',
    'assimp',
    'Times faster (by CPU)',
    'Aim',
    'Memory',
    'Our output',
    "assimp's output",
  );
  for (const { from, to, aim, assimpFlags = [] } of CONVERSIONS) {
    const row = `${from} to ${to}`;
    if (!isWanted(row)) continue;
    const { path, writer } = await inputs.get(oneMesh, from);
    const outputs = ['ours', 'theirs'].map((who) => join(folder, who + extensionOf(to)));
    const [ours, theirs] = compare(
      [sitegraph(path, outputs[0]), [...assimpExport(path, outputs[1], to), ...assimpFlags]],
      outputs,
      runs,
    );
    for (const output of outputs) await checkTriangles(output, triangles);
    const memory = ours.peakMegabytes / theirs.peakMegabytes;
    printRow(
      theirs.seconds / ours.seconds >= aim && memory <= MEMORY_AIM,
      row,
      `${writer}, ${sizeOf(path)}`,
      show(ours),
      show(theirs),
      ratio(theirs, ours),
      String(aim),
      `${Math.round(memory * 100)}%`,
      ...outputs.map(sizeOf),
    );
  }
}

/** Converts a small model and a large one, and holds the growth in time to the growth in size. */
async function timeGrowth(
  row: string,
  models: Model[],
  from: FileKind,
  to: FileKind,
  writer?: Writer,
): Promise<void> {
  if (!isWanted(row)) return;
  const files = [
    await inputs.get(models[0], from, writer),
    await inputs.get(models[1], from, writer),
  ];
  const outputs = ['small', 'large'].map((name) => join(folder, name + extensionOf(to)));
  const [small, large] = compare(
    files.map(({ path }, i) => sitegraph(path, outputs[i])),
    outputs,
    runs,
  );
  for (const [i, output] of outputs.entries()) await checkTriangles(output, models[i].triangles);
  const limit = (models[1].triangles / models[0].triangles) * LINEAR_MARGIN;
  printRow(
    large.seconds / small.seconds <= limit,
    row,
    `${files[0].writer}, ${files.map(({ path }) => sizeOf(path)).join(' and ')}`,
    show(small),
    show(large),
    ratio(large, small),
    limit.toFixed(0),
  );
}

async function growth(): Promise<void> {
  printHeading('Growth', 'Input by', 'Smaller', 'Larger', 'Times as long (by CPU)', 'Limit');
  // assimp would need about 6 GB of memory to write ten million triangles.
  const scaling = `Scaling: ${count(triangles)} and ${count(10 * triangles)} triangles, OBJ to GLB`;
  await timeGrowth(scaling, [oneMesh, tiles(10 * triangles)], 'OBJ', 'GLB', 'Sitegraph');

  const sizes = [triangles / TRIANGLES_PER_TILE / 5, triangles / TRIANGLES_PER_TILE];
  const crowd = `Crowd: ${sizes.map(count).join(' and ')}`;
  const tiled = sizes.map((size) => tiles(size * TRIANGLES_PER_TILE, size));
  for (const from of ['OBJ', '3MF', 'COLLADA'] as const)
    await timeGrowth(`${crowd} tiles, ${from} to GLB`, tiled, from, 'GLB');
  // assimp's time to write a GLB grows with the square of the meshes: 10 s for 10,000 of them.
  await timeGrowth(`${crowd} tiles, GLB to OBJ`, tiled, 'GLB', 'OBJ', 'Sitegraph');
  const boxed = sizes.map((size) => ({
    name: `boxes-${size}`,
    triangles: size * TRIANGLES_PER_BOX,
    build: () => boxes(size),
  }));
  await timeGrowth(`${crowd} boxes, OBJ to GLB`, boxed, 'OBJ', 'GLB');
}

/** assimp 5.2 cannot read the binary FBX that it writes, so this conversion has no comparison. */
async function binaryFbx(): Promise<void> {
  const row = 'Binary FBX to GLB';
  if (!isWanted(row)) return;
  const input = await inputs.get(oneMesh, 'Binary FBX');
  const output = join(folder, 'alone.glb');
  const [cost] = compare([sitegraph(input.path, output)], [output], runs);
  await checkTriangles(output, triangles);
  console.log(`\n${row} (input by ${input.writer}, ${sizeOf(input.path)}): ${show(cost)}`);
}

async function throughTheGraph(): Promise<void> {
  printHeading('Through the graph', 'Input by', 'Measured', 'Limit');
  const ms = (time: number): string => `${time.toFixed(1)} ms`;
  const small = await inputs.get(tiles(10_000), 'OBJ');
  const large = await inputs.get(oneMesh, 'OBJ');
  const server = await DemoServer.start(folder);
  try {
    const warm = await server.timeWarmConversion(readFileSync(small.path), 10_000);
    printRow(warm < 100, '10,000 triangles, OBJ to GLB, warm', small.writer, ms(warm), '100 ms');
    const { idle, busy } = await server.timeListsDuringConversion(
      readFileSync(large.path),
      triangles,
      runs,
    );
    printRow(
      busy <= idle * 2 || busy < 10,
      `p99 of a list query while ${count(triangles)} triangles convert`,
      large.writer,
      `${ms(busy)}, against ${ms(idle)} when idle`,
      'Twice idle, or 10 ms',
    );
  } finally {
    await server.stop();
  }
}

try {
  mkdirSync(folder, { recursive: true });
  console.log(
    `${cpus().length} cores of ${cpus()[0].model}, Node ${process.version}, ${count(triangles)} triangles, median of ${runs}`,
  );
  await againstAssimp();
  await binaryFbx();
  await growth();
  await buildingRows({ folder, runs, isWanted });
  await scanRows({ folder, runs, points: Number(flags.points), isWanted });
  if (isWanted('Through the graph')) await throughTheGraph();
} finally {
  if (!flags.keep) rmSync(folder, { recursive: true });
}
