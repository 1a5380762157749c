// The package exports this module as `sitegraph/geometry`. Every name here is public and cannot
// change, so the scene model is not among them.
import type { Limits } from './checks/limits.js';
import { convert as convertModel } from './convert.js';
import { MeshError, quote } from './errors.js';
import { formatList, type FormatSupport, type MeshFormat, meshFormats } from './formats/list.js';
import { inspect as inspectModel, type Inspection } from './inspect/inspect.js';
import { diskFile } from './io/disk.js';
import { baseName, type MeshFile } from './io/files.js';
import { type MeshOptions, optionsFor } from './options.js';
import type { Written } from './pipeline/write-model.js';

export { MeshError, type MeshErrorCode } from './errors.js';
export type { MeshReport } from './inspect/report.js';
export type { Warning } from './checks/warnings.js';
export type { Inspection, MeshFile, MeshFormat };

/** A model of any format, or a zip that holds one. */
export interface Model extends MeshFile {
  /** These are its materials, textures and buffers, named by their paths from the model. */
  companions?: Iterable<MeshFile>;
}

export interface InspectOptions {
  /** Past one of these, a model is refused with `LIMIT_EXCEEDED`. */
  limits?: Partial<Limits>;
  /** This is called with a fraction that rises to 1. */
  onProgress?: (fraction: number) => void;
}

/** These options have the same names as those of `convertMesh`. */
export interface ConvertOptions extends MeshOptions, InspectOptions {
  /** Names the main file. The default is the source's name with the new extension. */
  name?: string;
}

export interface Conversion extends Pick<Written, 'files' | 'warnings'> {
  sourceFormat: MeshFormat;
}

/** Lists each format, and whether it is read and written. */
export const formats: readonly Readonly<FormatSupport>[] = structuredClone(formatList);

/** Names a model on disk, with no companions. A scan is then read in pieces, whatever its size. */
export function openFile(path: string): Model {
  return diskFile(baseName(path), path);
}

/** Works in the calling thread. Rejects with a `MeshError` if the model or an option is at fault. */
export async function convert(
  model: Model,
  format: MeshFormat,
  { name, limits, onProgress, ...given }: ConvertOptions = {},
): Promise<Conversion> {
  if (!meshFormats.includes(format)) {
    const message = `${quote(String(format))} is no format. Expected one of ${meshFormats.join(', ')}.`;
    throw new MeshError('UNKNOWN_FORMAT', message);
  }
  const options = optionsFor(format).safeParse(given);
  if (!options.success) {
    const faults = options.error.issues.map(
      ({ path, message }) => `${String(path[0] ?? 'options')}: ${message}.`,
    );
    throw new MeshError('INVALID_OPTION', [...new Set(faults)].join(' '));
  }
  const { files, warnings, sourceFormat } = await convertModel(
    inputOf(model),
    format,
    { ...options.data, name, limits },
    onProgress,
  );
  return { files, warnings, sourceFormat };
}

/** Reports what a model holds, how big it is and what is wrong with it. */
export async function inspect(
  model: Model,
  { limits, onProgress }: InspectOptions = {},
): Promise<Inspection> {
  return inspectModel(inputOf(model), { limits, onProgress });
}

function inputOf(model: Model): Model {
  if (typeof model.name === 'string' && (model.pieces || ArrayBuffer.isView(model.bytes)))
    return model;
  throw new MeshError('INVALID_OPTION', 'Expected a model with a name, and bytes in a Uint8Array.');
}
