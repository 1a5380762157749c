import { posix } from 'node:path';
import { buffer } from 'node:stream/consumers';
import yauzl from 'yauzl';
import { extrasShape, namedFiles, namedParts } from './extras.js';
import { isModel, readModel } from './model.js';
import type { ImportReport } from './state.js';

/** This limit is the stand-in's own, since an import is held in memory. Shapespark states none. */
const largestUnpacked = 2 ** 30;

async function unzip(archive: Buffer): Promise<Map<string, Buffer>> {
  const zip = await yauzl.fromBufferPromise(archive);
  const files = new Map<string, Buffer>();
  let unpacked = 0;
  for await (const entry of zip.eachEntry()) {
    unpacked += entry.uncompressedSize;
    if (unpacked > largestUnpacked) throw new Error('it unpacks to more than 1 GiB');
    if (entry.fileName.endsWith('/')) continue;
    files.set(entry.fileName, await buffer(await zip.openReadStreamPromise(entry)));
  }
  return files;
}

/**
 * Validates an upload as an import would. It never rejects: errors go in the report's `problems`.
 */
export async function inspectArchive(sceneName: string, archive?: Buffer): Promise<ImportReport> {
  const report: ImportReport = { files: new Map(), problems: [], unmatchedNames: [] };
  const fail = (...problems: string[]) => ({ ...report, problems });
  if (!archive) return fail('No archive was uploaded.');
  try {
    report.files = await unzip(archive);
  } catch (error) {
    return fail(`The archive cannot be unzipped: ${(error as Error).message}`);
  }

  const models = [...report.files].filter(([path]) => isModel(path));
  if (models.length !== 1) {
    return fail(`The archive must hold one FBX, COLLADA, OBJ or glTF model, not ${models.length}.`);
  }
  const [[modelPath, modelBytes]] = models;
  const model = readModel(modelPath, modelBytes);
  if (!model) return fail(`${modelPath} is not a model with geometry.`);

  const extrasFile = report.files.get('extras.json');
  if (!extrasFile) return fail('The archive has no extras.json at its root.');
  try {
    report.extras = JSON.parse(extrasFile.toString());
  } catch {
    return fail('extras.json is not JSON.');
  }
  const { data: extras, error } = extrasShape.safeParse(report.extras);
  if (error) {
    return fail(
      ...error.issues.map(({ path, message }) => `${['extras', ...path].join('.')}: ${message}`),
    );
  }

  const companions = model.companions.map((path) => posix.join(posix.dirname(modelPath), path));
  for (const path of new Set([...companions, ...namedFiles(extras)])) {
    if (!report.files.has(posix.normalize(path)))
      report.problems.push(`The archive lacks ${path}.`);
  }
  for (const { name, type, instances } of extras.lights ?? []) {
    if (!model.mentions(name) && !(type && instances)) {
      report.problems.push(
        `The light ${name} is not in the model, so it needs type and instances.`,
      );
    }
  }
  report.unmatchedNames = namedParts(extras).filter((name) => !model.mentions(name));
  const { title = sceneName, author, panoramas = [] } = extras;
  return { ...report, publication: { title, author, panoramas } };
}
