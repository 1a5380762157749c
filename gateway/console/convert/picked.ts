// Keeps track of which files go with which models, as they are added in turn.
import type { Role } from './file-roles.js';

/** Where a file's bytes are. A reload loses this. */
export interface Source {
  /** The file as it was when it was added, or the zip that holds it. */
  file: File;
  /** Takes the bytes out of the zip. */
  unzip?(): Promise<Blob>;
  /** Opens the file as it is now, which a browser allows only for one that was dropped. */
  reopen?(): Promise<File>;
}

/** A file with its path within what was dropped, since a model may refer to it by that path. */
export interface Found {
  path: string;
  size: number;
  source?: Source;
}

export interface Picked extends Found, Role {
  /** Numbers the models that came together, with the files that came with or after them. */
  group: number;
  /** A companion that came without a model also serves other groups that lack its name. */
  isShared: boolean;
  upload?: { id: string; time: string };
}

export interface Batch {
  models: Picked[];
  companions: Picked[];
}

export function isModel({ role }: Role): boolean {
  return role === 'model';
}

export function nameOf({ path }: Pick<Found, 'path'>): string {
  return path.slice(path.lastIndexOf('/') + 1);
}

/** Identifies a place in the list, which a newer version of its file takes over. */
export function slotOf({ group, path }: Picked): string {
  return `${group}/${path}`;
}

/** A browser refuses to read a file that has been saved again since it was picked. */
export function isUnchanged({ file }: Source): Promise<boolean> {
  return file
    .slice(0, 1)
    .arrayBuffer()
    .then(
      () => true,
      () => false,
    );
}

/** Two files of one path are told apart where both can still be read, as two `scene.gltf` can. */
async function isVersionOf(old: Picked, added: Found): Promise<boolean> {
  const { source, size } = old;
  if (!source || !(await isUnchanged(source))) return true;
  return size === added.size && source.file.lastModified === added.source?.file.lastModified;
}

/** Adds files that came together. `replaced` lists those that give way to them. */
export async function withAdded(
  files: Picked[],
  added: (Found & Role)[],
): Promise<{ files: Picked[]; replaced: Picked[] }> {
  const groupOf = async (found: Found): Promise<number | undefined> => {
    for (const old of files.filter(({ path }) => path === found.path).reverse())
      if (await isVersionOf(old, found)) return old.group;
    return undefined;
  };
  const latest = files.reduce((last, { group }) => Math.max(last, group), 0);
  const models = added.filter(isModel);
  const known = (await Promise.all(models.map(groupOf))).find((group) => group !== undefined);
  const isShared = models.length === 0;

  const slots = new Map(files.map((picked) => [slotOf(picked), picked]));
  const replaced: Picked[] = [];
  for (const found of added) {
    const group = isShared ? ((await groupOf(found)) ?? latest) : (known ?? latest + 1);
    const picked = { ...found, group, isShared };
    const old = slots.get(slotOf(picked));
    if (old) replaced.push(old);
    slots.set(slotOf(picked), picked);
  }
  return { files: [...slots.values()].sort((a, b) => a.group - b.group), replaced };
}

function companionsOf(group: number, files: Picked[]): Picked[] {
  const keyOf = (picked: Picked): string => nameOf(picked).toLowerCase();
  const all = files.filter(({ role }) => role === 'companion');
  // Each name is taken from the model's own group, or else from the latest that shares it.
  const sources = [
    ...all.filter(({ isShared }) => isShared),
    ...all.filter((each) => each.group === group),
  ];
  const groups = new Map(sources.map((each) => [keyOf(each), each.group]));
  return all.filter((each) => groups.get(keyOf(each)) === each.group);
}

/** Puts models together that have the same companions, so that one mutation can start them. */
export function batchesOf(models: Picked[], files: Picked[]): Batch[] {
  const batches = new Map<string, Batch>();
  for (const group of new Set(models.map((model) => model.group))) {
    const companions = companionsOf(group, files);
    const key = companions.map(slotOf).join('\n');
    const own = models.filter((model) => model.group === group);
    batches.set(key, { companions, models: [...(batches.get(key)?.models ?? []), ...own] });
  }
  return [...batches.values()];
}
