import { defaultLimits } from '../checks/limits.js';
import { Warnings } from '../checks/warnings.js';
import { MeshError, quote } from '../errors.js';
import { detectFormat } from '../formats/detect.js';
import type { Reference } from '../formats/format.js';
import { formats } from '../formats/table.js';
import { Companions } from '../io/companions.js';
import { gunzip, isGzip } from '../io/gzip.js';
import type { ModelInput } from './read-model.js';

const MAX_REFERENCES = 10_000;

/**
 * Lists every other file that a model names, even one that our reader would not use, since another
 * program may. No geometry is built, and of the companions only material libraries are opened.
 */
export async function listReferences(input: ModelInput): Promise<Reference[]> {
  const { name, bytes } = isGzip(input) ? gunzip(input, defaultLimits) : input;
  const format = detectFormat(bytes, name);
  const list = format && (await formats[format].loadLister?.());
  if (!list) return [];
  const companions = new Companions(input.companions, input.findCompanion);
  const context = { name, companions, limits: defaultLimits, warnings: new Warnings() };
  const references = distinct(await list(bytes, context));

  const count = references.reduce((sum, { parts = [] }) => sum + 1 + parts.length, 0);
  if (count <= MAX_REFERENCES) return references;
  const message = `${quote(name)} names ${count} files; the limit is ${MAX_REFERENCES}.`;
  throw new MeshError('LIMIT_EXCEEDED', message);
}

function distinct(references: readonly Reference[]): Reference[] {
  const byPaths = new Map<string, Reference>();
  for (const reference of references) {
    const paths = [...new Set(reference.paths)].filter((path) => path && !/^data:/i.test(path));
    const parts = reference.parts && distinct(reference.parts);
    if (paths.length > 0) byPaths.set(paths.join('\n'), { ...reference, paths, parts });
  }
  return [...byPaths.values()];
}
