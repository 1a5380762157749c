// Times `sitegraph convert` against `pdal translate` on laser scans, by CPU time, and checks that a
// thinned scan takes little memory however large it is. `pdal` must be on the PATH.
import { readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import {
  createMesh,
  createNode,
  createScene,
  linearOfByte,
  type Scene,
} from '../../mesh/design.js';
import { readModel, writeModel } from '../../mesh/index.js';
import { count, printHeading, printRow, sitegraph, sizeOf } from './rows.js';
import { compare, type Cost, runTimed } from './timing.js';

/** Each format's aim is how many times faster than PDAL we should be. */
const AIMS = { LAS: 5, E57: 2, LAZ: 1 };
type ScanFormat = keyof typeof AIMS;

const STRIPS = 10;
const POINTS_PER_METRE = 4;
/** A thinned conversion may take this much, and the bytes of its budget in the scene and result. */
const BASE_MEGABYTES = 200;
const BYTES_PER_POINT = 72;

interface Bench {
  folder: string;
  runs: number;
  points: number;
  isWanted: (row: string) => boolean;
}

export async function scanRows({ folder, runs, points, isWanted }: Bench): Promise<void> {
  const outputs = ['ours.ply', 'theirs.ply'].map((name) => join(folder, name));
  const budget = points / 10;
  const thinned = (path: string): string[] => [
    ...sitegraph(path, outputs[0]),
    `--max-points=${budget}`,
  ];
  const mostMegabytes = BASE_MEGABYTES + (budget * BYTES_PER_POINT) / 2 ** 20;
  const memoryAim = `${mostMegabytes.toFixed(0)} MB`;
  printHeading('Scan to PLY', 'Input by', 'Sitegraph (CPU)', 'PDAL (CPU)', 'Times faster', 'Aim');

  for (const [format, aim] of Object.entries(AIMS) as [ScanFormat, number][]) {
    const row = `Scan: ${count(points)} points, ${format}`;
    if (!isWanted(row)) continue;
    const path = await writeScan(folder, format, points);
    const input = `PDAL, ${sizeOf(path)}`;
    const pdal = [
      ...['pdal', 'translate', path, outputs[1]],
      ...['--writers.ply.storage_mode=little endian', '--writers.ply.dims=X,Y,Z,Red,Green,Blue'],
    ];
    let [ours, theirs] = compare([sitegraph(path, outputs[0]), pdal], outputs, runs);
    for (const output of outputs) await checkPoints(output, points);
    printRow(speedUp(ours, theirs) >= aim, row, input, ...cells(ours, theirs), String(aim));

    // PDAL takes the size of a cell, and this one keeps about as many points as our budget.
    const cell = Math.sqrt(points / budget) / POINTS_PER_METRE;
    const filter = ['voxeldownsize', `--filters.voxeldownsize.cell=${cell}`];
    pdal.splice(4, 0, ...filter, '--filters.voxeldownsize.mode=first');
    [ours, theirs] = compare([thinned(path), pdal], outputs, runs);
    await checkPoints(outputs[0], budget);
    const title = `${row}, thinned to ${count(budget)}`;
    printRow(ours.peakMegabytes <= mostMegabytes, title, input, ...cells(ours, theirs), memoryAim);
    rmSync(path);
  }

  const row = `Scan: ${count(10 * points)} points, ten times the size, thinned to ${count(budget)}`;
  if (!isWanted(row)) return;
  const path = await writeScan(folder, 'LAS', 10 * points);
  const [ours] = compare([thinned(path)], outputs, 1);
  await checkPoints(outputs[0], budget);
  const input = `PDAL, ${sizeOf(path)} of LAS`;
  printRow(ours.peakMegabytes <= mostMegabytes, row, input, show(ours), '', '', memoryAim);
  rmSync(path);
}

const speedUp = (ours: Cost, theirs: Cost): number => theirs.cpuSeconds / ours.cpuSeconds;

const show = ({ cpuSeconds, peakMegabytes }: Cost): string =>
  `${cpuSeconds.toFixed(2)} s, ${peakMegabytes.toFixed(0)} MB`;

const cells = (ours: Cost, theirs: Cost): string[] => [
  show(ours),
  show(theirs),
  speedUp(ours, theirs).toFixed(1),
];

async function checkPoints(path: string, expected: number): Promise<void> {
  const { counts } = await readModel({ name: path, bytes: readFileSync(path) });
  if (counts.points !== expected)
    throw new Error(`${path} has ${counts.points} points, not ${expected}.`);
}

/** PDAL writes the scan, from strips that only carry the generated points to it. */
async function writeScan(folder: string, format: ScanFormat, points: number): Promise<string> {
  const strips: string[] = [];
  for (let i = 0; i < STRIPS; i++) {
    const { files } = await writeModel(strip(i, points), 'LAS');
    writeFileSync((strips[i] = join(folder, `strip-${i}.las`)), files[0].bytes);
  }
  const filename = join(folder, `scan.${format.toLowerCase()}`);
  const writer =
    format === 'E57'
      ? { type: 'writers.e57', double_precision: true }
      : { type: 'writers.las', minor_version: 2, dataformat_id: 3, ...MILLIMETRES };
  const pipeline = join(folder, 'pipeline.json');
  writeFileSync(pipeline, JSON.stringify([...strips, { ...writer, filename }]));
  runTimed(['pdal', 'pipeline', pipeline]);
  for (const path of strips) rmSync(path);
  return filename;
}

const MILLIMETRES = {
  ...{ scale_x: 0.001, scale_y: 0.001, scale_z: 0.001 },
  ...{ offset_x: 500_000, offset_y: 5_400_000 },
};

/** Makes one strip of a square of rolling ground at survey coordinates, line by line, with noise. */
function strip(index: number, total: number): Scene {
  const [length, across] = [total / STRIPS, Math.round(Math.sqrt(total))];
  const positions = new Float64Array(length * 3);
  const values = new Float32Array(length * 4).fill(1);
  let seed = index + 1;
  const noise = (): number => (seed = (Math.imul(seed, 1664525) + 1013904223) >>> 0) / 2 ** 32;
  for (let i = 0, point = index * length; i < length; i++, point++) {
    const x = ((point % across) + noise()) / POINTS_PER_METRE;
    const y = (Math.floor(point / across) + noise()) / POINTS_PER_METRE;
    const height = Math.sin(x / 40) * Math.cos(y / 55);
    positions[i * 3] = 500_000 + x;
    positions[i * 3 + 1] = 300 + 8 * height + noise() / 50;
    positions[i * 3 + 2] = -5_400_000 - y;
    for (let part = 0; part < 3; part++)
      values[i * 4 + part] = linearOfByte[(100 + 20 * part + 60 * height + 24 * noise()) | 0];
  }
  const colors = { mapping: 'controlPoint', size: 4, values } as const;
  const mesh = createMesh({ kind: 'points', positions, colors });
  return createScene({ roots: [createNode({ meshes: [mesh] })] });
}
