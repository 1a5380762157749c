// One conversion from start to end. The `convert` command imports this and not `index.ts`, so that
// it loads nothing that a conversion does not need.
import { MeshError, quote } from './errors.js';
import { formats, type MeshFormat } from './formats/table.js';
import { stemOf } from './io/files.js';
import { pointsToKeep } from './operations/thin-points.js';
import { type ModelInput, readModel } from './pipeline/read-model.js';
import { loadWriter, writeModel, type WriteOptions, type Written } from './pipeline/write-model.js';

export { checkWritable, loadWriter } from './pipeline/write-model.js';

export type ConvertOptions = Omit<WriteOptions, 'onProgress' | 'sourceFormat'>;

export interface Conversion extends Written {
  sourceFormat: MeshFormat;
  /** These are the files that the source names but did not come with. */
  missingCompanions: string[];
}

/** Reading takes about this share of the time. */
const READ_SHARE = 0.6;

/**
 * Reads a model and writes it as `format`. `onProgress` is called with a fraction that rises to 1.
 */
export async function convert(
  input: ModelInput,
  format: MeshFormat,
  options: ConvertOptions = {},
  onProgress?: (fraction: number) => void,
): Promise<Conversion> {
  await loadWriter(format);
  const model = await readModel(input, {
    limits: options.limits,
    budget(count) {
      const { label, holds } = formats[format];
      if (holds?.includes('points')) return pointsToKeep(count, options);
      const message = `${quote(input.name)} is a point cloud, and ${label} needs a model with faces.`;
      throw new MeshError('NO_GEOMETRY', message);
    },
    onProgress: (done) => onProgress?.(done * READ_SHARE),
  });
  const written = await writeModel(model.scene, format, {
    ...options,
    sourceFormat: model.format,
    name: options.name ?? stemOf(input.name),
    onProgress: (done) => onProgress?.(READ_SHARE + done * (1 - READ_SHARE)),
  });
  return {
    ...written,
    sourceFormat: model.format,
    missingCompanions: [...model.companions.missing],
    warnings: [...model.warnings, ...model.dropped, ...written.warnings],
  };
}
