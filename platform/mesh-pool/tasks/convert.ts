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
  /** Of the result, with or without its extension. */
  name?: string;
}

export interface ConvertValue {
  warnings: Warning[];
  report: MeshReport;
}

/** The rest of the time goes to the report. */
export const WRITTEN_SHARE = 0.6;

export const convertTask: Task<ConvertInput, ConvertValue> = async (input, context) => {
  const options = { ...input.options, name: input.name };
  const progress = (done: number): void => context.progress(done * WRITTEN_SHARE);
  const written = await convert(context.open(0), input.format, options, progress);
  return withReport(written, context.progress, written.missingCompanions);
};

/** Reads the result back, so that the report tells what the file holds and not what was meant. */
export async function withReport(
  { files, warnings, simplification }: Written,
  progress: (share: number) => void,
  missingCompanions: string[] = [],
): Promise<TaskResult<ConvertValue>> {
  const [main, ...companions] = files;
  const onProgress = (done: number): void =>
    progress(WRITTEN_SHARE + (done * (1 - WRITTEN_SHARE)) / 2);
  const { scene, format } = await readModel({ ...main, companions }, { onProgress });
  const report = await reportScene(scene, format, { missingCompanions });
  return { files, value: { warnings, report: { ...report, simplification } } };
}
