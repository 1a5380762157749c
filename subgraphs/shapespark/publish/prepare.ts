import type { StagedModel, StageOptions } from '../../../mesh/index.js';
import type { NewFile } from '../../../platform/files/files.js';
import type { FileItem } from '../../../platform/index/items.js';
import type { JobWarning } from '../../../platform/jobs/job.js';
import type { MeshWork, TaskFile, Workbench } from '../../../platform/mesh-pool/workbench.js';
import type { Platform } from '../../../platform/platform.js';
import { deriveExtras } from '../extras/derive.js';
import { isForeign, MAX_EXTRAS_BYTES, readExtrasFile } from '../extras/json-file.js';
import { Layer, type Problem } from '../extras/layer.js';
import type { Extras } from '../extras/model.js';
import { overlay } from '../extras/overlay.js';
import { checkModelNames, filesOf, respell } from '../extras/references.js';
import { checkRules } from '../extras/rules.js';

export interface Ingredients {
  model?: TaskFile;
  extrasFile?: FileItem;
  /** The caller's own, unchecked. */
  extras?: unknown;
}

export interface Prepared {
  /** Fit to send only if there are no problems. */
  extras: Extras;
  problems: Problem[];
  warnings: JobWarning[];
  /** The rest of the archive, for the caller to release. None after a trial. */
  files: NewFile[];
}

/** Shapespark does not list GLB. */
const importer: Pick<StageOptions, 'formats' | 'imageTypes'> = {
  formats: ['FBX', 'DAE', 'OBJ', 'GLTF'],
  imageTypes: ['image/jpeg', 'image/png', 'image/tiff', 'image/bmp', 'image/x-tga'],
};

/** Reads the model, lays the file's extras and then the caller's over its own, and checks them. */
export function prepare(
  platform: Platform,
  work: MeshWork,
  { model, extrasFile, extras }: Ingredients,
  { isTrial }: { isTrial: boolean },
): Promise<Prepared> {
  return platform.meshPool.withWorkbench(work, model ? [model] : [], async (bench) => {
    const warnings: JobWarning[] = [];
    const fromFile = extrasFile
      ? await readFile(platform, extrasFile, work.signal)
      : model && (await readSidecar(platform, bench, warnings));
    const layers = [...(fromFile ? [fromFile] : []), new Layer(extras ?? {})];
    const given = structuredClone(layers.map((layer) => layer.extras).reduce(overlay));

    const references = filesOf(given);
    const wanted = references.map(({ reference, isImage }) => ({ reference, isImage }));
    const staged = model && (await bench.run('stage', { ...importer, wanted, isTrial }));
    const derived = staged && deriveExtras(staged.value);
    warnings.push(...(staged?.value.warnings ?? []), ...(derived?.warnings ?? []));

    if (staged) {
      const { materials, lights, objectNames } = staged.value;
      const names = [...[...materials, ...lights].map(({ name }) => name), ...objectNames];
      for (const each of [given, ...layers.map((layer) => layer.extras)]) respell(each, names);
    }

    // The model's cameras would silence a camera that was placed on purpose.
    const base = { ...derived?.extras };
    if (given.camera?.position || given.camera?.rotation) delete base.views;
    let below = base;
    for (const layer of layers) {
      checkRules(layer, staged && below);
      if (staged) checkAgainstModel(layer, staged.value, wanted);
      below = overlay(below, layer.extras);
    }

    staged?.value.wanted.forEach(
      (found, i) => 'path' in found && references[i].pointAt(found.path),
    );
    return {
      extras: overlay(base, given),
      problems: layers.flatMap((layer) => layer.problems),
      warnings: [...warnings, ...layers.flatMap((layer) => layer.warnings)],
      files: staged?.files ?? [],
    };
  });
}

function checkAgainstModel(layer: Layer, model: StagedModel, wanted: StageOptions['wanted']): void {
  checkModelNames(layer, {
    materials: new Set(model.materials.map(({ name }) => name)),
    objects: new Set(model.objectNames),
    lights: new Set(model.isConverted ? [] : model.lights.map(({ name }) => name)),
  });
  // A file that a layer above has replaced was not looked for, and is not missed.
  const answers = new Map(wanted.map(({ reference }, i) => [reference, model.wanted[i]]));
  for (const { reference, path } of filesOf(layer.extras)) {
    const answer = answers.get(reference);
    if (!answer || 'path' in answer) continue;
    if (answer.fault === 'missing') {
      layer.problem('MISSING_FILE', path, `"${reference}" is not among the model's files`);
    } else {
      layer.problem(
        'UNREADABLE_TEXTURE',
        path,
        `"${reference}" is not a whole image of a known kind`,
      );
    }
  }
}

async function readFile(platform: Platform, file: FileItem, signal: AbortSignal): Promise<Layer> {
  const { body } = await platform.files.open(file, { signal });
  return readExtrasFile(file.name, await headOf(body));
}

/** An archive's is called extras.json; one that lies beside a model has the model's name. */
async function readSidecar(
  { blobs }: Platform,
  bench: Workbench,
  warnings: JobWarning[],
): Promise<Layer | undefined> {
  const file = (await bench.run('sidecars', { names: ['extras.json', '*.json'] })).files.at(0);
  if (!file) return undefined;
  const bytes = await headOf(await blobs.read(file.blob.id));
  await blobs.release(file.blob.id);
  const layer = readExtrasFile(file.name, bytes);
  if (/(^|\/)extras\.json$/i.test(file.name) || !isForeign(layer)) return layer;
  const message = `"${file.name}" holds no Shapespark settings, and was left out.`;
  warnings.push({ code: 'SETTING_IGNORED', message });
  return undefined;
}

/** Stops once there is too much to be extras. */
async function headOf(body: AsyncIterable<Uint8Array>): Promise<Buffer> {
  const chunks: Uint8Array[] = [];
  let size = 0;
  for await (const chunk of body) {
    chunks.push(chunk);
    if ((size += chunk.length) > MAX_EXTRAS_BYTES) break;
  }
  return Buffer.concat(chunks);
}
