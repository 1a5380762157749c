// The gateway reads one model from a zip. Any other zip is opened here, and counts as a folder.
import { type Formats, isClutter, isZip, type Role, roleOf } from './file-roles.js';
import { type Found, isModel } from './picked.js';

type Sorted = Found & Role;

/** Lists a zip's files. None is inflated until it is uploaded. */
async function entriesOf(file: File): Promise<Found[]> {
  const { BlobReader, BlobWriter, ZipReader } = await import('./zip-reader.js');
  const options = { useWebWorkers: false, checkCrc32: true };
  const entries = await new ZipReader(new BlobReader(file), options).getEntries().catch(() => []);
  if (entries.some(({ encrypted }) => encrypted)) return [];
  return entries.flatMap((entry) => {
    const path = entry.filename.replaceAll('\\', '/').replace(/^(\.*\/)+/, '');
    if (entry.directory || isClutter(path)) return [];
    const unzip = (): Promise<Blob> => entry.getData(new BlobWriter());
    return { path, size: entry.uncompressedSize, source: { file, unzip } };
  });
}

/** Sorts what was dropped into the loose files, and a set for each zip of several models. */
export async function setsOf(dropped: Found[], formats: Formats): Promise<Sorted[][]> {
  const sorted = (found: Found): Sorted => ({ ...found, ...roleOf(found.path, formats) });
  const loose: Sorted[] = [];
  const zips: Sorted[][] = [];
  for (const found of dropped.filter(({ path }) => !isClutter(path))) {
    const zip = isZip(found.path) && found.source?.file;
    const entries = zip ? (await entriesOf(zip)).map(sorted) : [];
    const models = entries.filter(isModel);
    // A zip that cannot be opened here is sent whole, for the gateway to say what is wrong with it.
    if (entries.length === 0) loose.push(sorted(found));
    else if (models.length === 1) loose.push({ ...sorted(found), format: models[0].format });
    else if (models.length > 1) zips.push(entries);
    else loose.push(...entries);
  }
  return [...zips, loose].filter((set) => set.length > 0);
}
