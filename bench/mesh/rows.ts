// What the rows of the benchmark share: our command, a check of its output, and Markdown tables.
import { readFileSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { readModel } from '../../mesh/index.js';
import type { Cost } from './timing.js';

/** Growth counts as linear if the time grows by at most this many times as much as the size. */
export const LINEAR_MARGIN = 1.2;

export const sitegraph = (input: string, output: string): string[] => [
  process.execPath,
  join(import.meta.dirname, '../../gateway/cli/main.js'),
  'convert',
  input,
  output,
];

export async function checkTriangles(path: string, expected: number): Promise<void> {
  const { counts } = await readModel({ name: path, bytes: readFileSync(path) });
  if (counts.triangles !== expected)
    throw new Error(`${path} has ${counts.triangles} triangles, not ${expected}.`);
}

export function printHeading(...titles: string[]): void {
  console.log(`\n| ${titles.join(' | ')} | Holds |\n|${' --- |'.repeat(titles.length + 1)}`);
}

export function printRow(holds: boolean, ...cells: string[]): void {
  console.log(`| ${[...cells, holds ? 'yes' : 'NO'].join(' | ')} |`);
  if (!holds) process.exitCode = 1;
}

export const count = (value: number): string => value.toLocaleString('en');

export const sizeOf = (path: string): string => `${(statSync(path).size / 1e6).toFixed(1)} MB`;

export const show = ({ seconds, peakMegabytes }: Cost): string =>
  `${seconds.toFixed(2)} s, ${peakMegabytes.toFixed(0)} MB`;

export const ratio = (a: Cost, b: Cost): string =>
  `${(a.seconds / b.seconds).toFixed(1)} (${(a.cpuSeconds / b.cpuSeconds).toFixed(1)})`;
