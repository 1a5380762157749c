import { resolve } from 'node:path';
import { checkWritable, type Conversion, convert, loadWriter } from '../../mesh/convert.js';
import { MeshError } from '../../mesh/errors.js';
import type { MeshOptions } from '../../mesh/options.js';
import { type Plan, planOf } from './convert-plan.js';
import { FAILED, MISUSED } from './exit-codes.js';
import type { optionsOf } from './mesh-flags.js';
import { describeFailure, openModel } from './model-files.js';
import { printable } from './printable.js';
import { ProgressLine } from './progress-line.js';
import { ResultFiles } from './result-files.js';

export interface ConvertFlags extends Record<string, unknown> {
  format?: string;
  progress?: boolean;
  zip?: boolean;
}

/** Converts the files, prints any errors, and returns the exit code. */
export async function convertFiles(
  paths: string[],
  flags: ConvertFlags,
  readOptions?: typeof optionsOf,
): Promise<number> {
  try {
    const plan = planOf(paths, flags);
    checkWritable(plan.format);
    const options = { ...readOptions?.(flags, plan.format), zip: plan.zip };
    return (await runPlan(plan, options, new ProgressLine(flags.progress))) ? 0 : FAILED;
  } catch (error) {
    console.error(printable(`error: ${describeFailure(error)}`));
    return error instanceof MeshError ? MISUSED : FAILED;
  }
}

async function runPlan(plan: Plan, options: MeshOptions, line: ProgressLine): Promise<boolean> {
  const { steps, format, isBatch } = plan;
  const sources = new Set(steps.map(({ input }) => resolve(input)));
  let converted = 0;
  for (const [i, { input, output, name }] of steps.entries()) {
    const subject = isBatch ? `${input}: ` : '';
    const progress = (done: number): void => line.show((i + done) / steps.length, printable(input));
    const saved = new ResultFiles(output);
    try {
      // The writer loads while the file is being read.
      const [model] = await Promise.all([openModel(input), loadWriter(format)]);
      const settings = { ...options, name, drain: saved.append };
      const result = await convert(model, format, settings, progress);
      for (const path of model.pathsRead) sources.add(path);
      await saved.save(result.files, sources);
      converted++;

      line.clear();
      for (const { code, message } of result.warnings) {
        console.error(printable(`warning: ${subject}${message} (${code})`));
      }
      if (isBatch) console.log(printable(`${input} -> ${output}`));
      printSimplification(result);
    } catch (error) {
      line.clear();
      console.error(printable(`error: ${subject}${describeFailure(error)}`));
    } finally {
      await saved.close();
    }
  }
  if (isBatch) console.log(`Converted ${converted} of ${steps.length}.`);
  return converted === steps.length;
}

function printSimplification({ simplification, counts }: Conversion): void {
  if (!simplification) return;
  const { sourceTriangleCount, sourcePointCount, error } = simplification;
  const kept = [
    counts.triangles > 0 && `${counts.triangles} of ${sourceTriangleCount} triangles`,
    counts.points > 0 && `${counts.points} of ${sourcePointCount} points`,
  ].filter(Boolean);
  if (kept.length === 0) return;
  console.log(`Kept ${kept.join(' and ')}, with an error of ${Number(error.toPrecision(3))} m.`);
}
