import type { MeshFormat } from '../../../mesh/files.js';
import {
  convert,
  type MeshReport,
  readModel,
  reportScene,
  type Warning,
  type Written,
} from '../../../mesh/index.js';
import type { MeshOptions } from '../../../mesh/options.js';
import type { Task, TaskResult } from './task.js';

export interface ConvertInput {
  format: MeshFormat;
  options: MeshOptions;
  /** Names the result. The extension may be left out. */
  name?: string;
}

export interface ConvertValue {
  warnings: Warning[];
  report: MeshReport;
}

/** A job's progress reaches this fraction once the files are written. The report takes the rest. */
export const WRITTEN_SHARE = 0.6;

export const convertTask: Task<ConvertInput, ConvertValue> = async (input, context) => {
  const options = { ...input.options, name: input.name, limits: context.limits, withScene: true };
  const progress = (done: number): void => context.progress(done * WRITTEN_SHARE);
  const written = await convert(context.open(0), input.format, options, progress);
  return withReport(written, context.progress, written.missingCompanions);
};

/**
 * Adds a report of what the result holds, which is seldom just what the writer was given. The files
 * are read back for it only if they do not come with the scene as it was written.
 */
export async function withReport(
  { files, format, scene, warnings, simplification }: Written,
  progress: (share: number) => void,
  missingCompanions: string[] = [],
): Promise<TaskResult<ConvertValue>> {
  const [main, ...companions] = files;
  const onProgress = (done: number): void =>
    progress(WRITTEN_SHARE + (done * (1 - WRITTEN_SHARE)) / 2);
  const written = scene ?? (await readModel({ ...main, companions }, { onProgress })).scene;
  const report = await reportScene(written, format, { missingCompanions });
  return { files, value: { warnings, report: { ...report, simplification } } };
}
