// Works out which files `sitegraph convert` reads, and where each result goes.
import { readdirSync, statSync } from 'node:fs';
import { basename, dirname, join, resolve } from 'node:path';
import { MeshError, quote } from '../../mesh/errors.js';
import {
  anyFormatOfName,
  extensionOf,
  formatOfName,
  formats,
  type MeshFormat,
  stemOf,
  UniqueNames,
  withoutGzip,
} from '../../mesh/files.js';
import { isSearchableFolder, targetOf } from './model-files.js';

export interface Plan {
  format: MeshFormat;
  zip: boolean;
  /** Is true if the results go into a folder, under generated names. */
  isBatch: boolean;
  /**
   * Lists the conversions. `name` is the model's own file name, even when `output` is a zip of it.
   */
  steps: { input: string; output: string; name: string }[];
}

export function planOf(paths: string[], flags: { format?: string; zip?: boolean }): Plan {
  const [inputs, out] = [paths.slice(0, -1), paths[paths.length - 1]];
  if (inputs.length === 0)
    throw invalid('Give a model to read, and then a file or folder to write.');
  const asked = flags.format === undefined ? undefined : formatNamed(flags.format);
  const isOneModel = inputs.length === 1 && !isFolder(inputs[0]);
  const namesFile = !isFolder(out) && !/[/\\]$/.test(out);
  const namesModel = namesFile && !!anyFormatOfName(out.replace(/\.zip$/i, ''));

  if (isOneModel && (namesModel || (namesFile && !asked))) {
    const { format, name, zip } = targetOf(out);
    if (asked && asked !== format) throw invalid(`--format does not agree with ${quote(out)}.`);
    const output = flags.zip && !zip ? `${out}.zip` : out;
    return {
      format,
      zip: output !== out || zip,
      isBatch: false,
      steps: [{ input: inputs[0], output, name }],
    };
  }
  if (namesModel) throw invalid(`Several models need a folder to go into, not ${quote(out)}.`);
  if (!asked) throw invalid(`Say what to write into ${quote(out)}, as in --format glb.`);
  const zip = !!flags.zip;
  return { format: asked, zip, isBatch: true, steps: stepsInto(out, inputs, asked, zip) };
}

/**
 * Plans a batch, keeping each input folder's tree. Models with the same name are told apart by
 * their source format: chair_obj.glb, chair_stl.glb.
 */
function stepsInto(out: string, inputs: string[], format: MeshFormat, zip: boolean): Plan['steps'] {
  const models = inputs.flatMap((input) => {
    if (!isFolder(input)) return [{ input, stem: stemOf(input) }];
    const found = [...listModels(input, '.', resolve(out))];
    if (found.length === 0) throw invalid(`The folder ${quote(input)} holds no models.`);
    return found.map((path) => ({
      input: join(input, path),
      stem: join(dirname(path), stemOf(path)),
    }));
  });
  const uses = new Map<string, number>();
  for (const { stem } of models) uses.set(stem, (uses.get(stem) ?? 0) + 1);

  const names = new UniqueNames();
  return models.map(({ input, stem }) => {
    const distinct =
      uses.get(stem) === 1 ? stem : `${stem}_${extensionOf(withoutGzip(input)).slice(1)}`;
    const path = names.claim(distinct, formats[format].extensions[0]);
    return { input, output: join(out, zip ? `${path}.zip` : path), name: basename(path) };
  });
}

/**
 * Lists the models under a folder. It skips `out`, so that earlier results are not taken for
 * inputs.
 */
function* listModels(root: string, folder: string, out: string): Iterable<string> {
  const entries = readdirSync(join(root, folder), { withFileTypes: true });
  for (const entry of entries.sort((a, b) => (a.name < b.name ? -1 : 1))) {
    const path = join(folder, entry.name);
    if (isSearchableFolder(entry)) {
      if (resolve(root, path) !== out) yield* listModels(root, path, out);
    } else if (!entry.name.startsWith('.') && formatOfName(withoutGzip(entry.name))) yield path;
  }
}

function formatNamed(text: string): MeshFormat {
  const name = text.toUpperCase();
  if (Object.hasOwn(formats, name)) return name as MeshFormat;
  return targetOf(`.${text.replace(/^\./, '')}`).format;
}

function isFolder(path: string): boolean {
  return statSync(path, { throwIfNoEntry: false })?.isDirectory() ?? false;
}

function invalid(message: string): MeshError {
  return new MeshError('INVALID_OPTION', message);
}
