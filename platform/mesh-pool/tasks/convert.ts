import { convert, type MeshFormat, type Warning } from '../../../mesh/index.js';
import type { MeshOptions } from '../../../mesh/options.js';
import type { Task } from './task.js';

export interface ConvertInput {
  format: MeshFormat;
  options: MeshOptions;
  /** Of the result, with or without its extension. */
  name?: string;
}

export interface ConvertValue {
  warnings: Warning[];
}

export const convertTask: Task<ConvertInput, ConvertValue> = async (input, context) => {
  const options = { ...input.options, name: input.name };
  const { files, warnings } = await convert(
    context.open(0),
    input.format,
    options,
    context.progress,
  );
  return { files, value: { warnings } };
};
