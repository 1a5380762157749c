import type { Limits } from '../checks/limits.js';
import type { Warnings } from '../checks/warnings.js';
import { MeshError, quote } from '../errors.js';
import { detectFormat, detectScan, formatOfName, isZip } from '../formats/detect.js';
import { formats, type MeshFormat, meshFormats } from '../formats/table.js';
import { refuseUnread, refuseUnreadAmong } from '../formats/unread.js';
import { extensionOf, type MeshFile, stemOf } from '../io/files.js';
import { gunzip, isGzip, withoutGzip } from '../io/gzip.js';

/** Where an archive has one model in several formats, those that keep the least come last. */
// prettier-ignore
const FORMAT_ORDER: MeshFormat[] = [
  'FBX', 'DAE', 'IFC', 'THREE_MF', 'OBJ', 'REX', 'PLY', 'STL', 'E57', 'LAZ', 'LAS', 'XYZ',
];

/** Model sites put the author's own zip inside theirs. */
const MAX_NESTED_ZIPS = 2;

interface Found {
  file: MeshFile;
  format: MeshFormat;
  others: Iterable<MeshFile>;
}

/** Detects the format of a file or, if it is a zip, picks the model inside. */
export async function findModel(
  file: MeshFile,
  others: Iterable<MeshFile>,
  limits: Limits,
  warnings: Warnings,
  depth = 0,
): Promise<Found> {
  if (isGzip(file)) {
    if (depth > MAX_NESTED_ZIPS) throw unknown(`The file ${quote(file.name)} is not`);
    return findModel(gunzip(file, limits), others, limits, warnings, depth + 1);
  }
  refuseUnread(file);
  const scan = detectScan(file);
  if (scan) return { file, format: scan, others };
  if (file.bytes.length === 0) {
    throw new MeshError('NO_GEOMETRY', `The file ${quote(file.name)} is empty.`);
  }
  const format = detectFormat(file.bytes, file.name);
  if (format) return { file, format, others };
  if (!isZip(file.bytes) || depth >= MAX_NESTED_ZIPS)
    throw unknown(`The file ${quote(file.name)} is not`);

  const { readZip } = await import('../io/zip.js');
  const entries = await readZip(file.bytes, limits);
  const models = rank(entries, stemOf(file.name));
  const chosen = models[0] ?? entries.find(({ name }) => extensionOf(name) === '.zip');
  if (!chosen) {
    refuseUnreadAmong(entries);
    throw unknown(`The zip ${quote(file.name)} holds nothing that is`);
  }
  if (models.length > 1) {
    const rest = models.slice(1, 6).map(({ name }) => quote(name));
    warnings.add(
      'GUESSED',
      `The zip holds ${models.length} models. ${quote(chosen.name)} was read, and not ${rest.join(', ')}${models.length > 6 ? ' or the others' : ''}.`,
    );
  }
  const all = {
    *[Symbol.iterator]() {
      yield* entries;
      yield* others;
    },
  };
  return findModel(chosen, all, limits, warnings, depth + 1);
}

/**
 * Sorts an archive's models: first one named like the archive, then by folder depth, then by
 * format.
 */
function rank(entries: MeshFile[], stem: string): MeshFile[] {
  return entries
    .flatMap((entry) => {
      const format = formatOfName(withoutGzip(entry.name));
      if (!format) return [];
      const namesake = stemOf(entry.name).toLowerCase() === stem.toLowerCase();
      const cost =
        (namesake ? 0 : 1e6) + entry.name.split('/').length * 100 + FORMAT_ORDER.indexOf(format);
      return [{ entry, cost }];
    })
    .sort((a, b) => a.cost - b.cost || (a.entry.name < b.entry.name ? -1 : 1))
    .map(({ entry }) => entry);
}

function unknown(opening: string): MeshError {
  const labels = meshFormats
    .flatMap((it) => (formats[it].writeOnly ? [] : formats[it].label))
    .join(', ');
  return new MeshError('UNKNOWN_FORMAT', `${opening} in a format that we read: ${labels}.`);
}
