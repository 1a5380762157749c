// Gives each file a path in the archive. A model finds its companions by their names, so neither is
// renamed to settle a clash: they go into a folder of their own instead.
import { withoutExtension } from '../../../platform/files/file-types.js';
import type { FileItem } from '../../../platform/index/items.js';
import { pathKeyOf, portableName } from './portable-names.js';

export type Warn = (code: string, message: string) => void;

export interface Entry {
  file: FileItem;
  /** Its folders, and then its name. */
  path: string[];
}

/** A chosen file where it is filed, with its companions at their paths from there. */
export interface Bundle extends Entry {
  /** Their paths may begin with `..`. */
  companions: Entry[];
}

export class Layout {
  readonly entries: Entry[] = [];
  /** What is at each path's key. */
  private readonly taken = new Map<string, Entry | 'folder'>();
  private readonly companionIds = new Set<string>();
  /** The next number to try for a name, so that many namesakes need not each count from 2. */
  private readonly numbers = new Map<string, number>();

  constructor(
    bundles: readonly Bundle[],
    private readonly warn: Warn,
  ) {
    const models = bundles.filter(({ companions }) => companions.length > 0);
    const others = bundles.filter(({ companions }) => companions.length === 0);
    // Folders are claimed first, so that it is a file that gives way to a folder of its name.
    for (const { path } of bundles) this.claimFolders(portablePath(path));
    for (const model of models) this.addModel(model);
    // No file loses its own name to one that has had to be numbered.
    const displaced = others.filter((entry) => !this.addIfFree(entry));
    for (const entry of displaced)
      if (!this.companionIds.has(entry.file.id)) this.addNumbered(entry);
  }

  /** Returns this path or, if it is taken, the first with a number that is not. */
  freePath(path: readonly string[]): string[] {
    const key = pathKeyOf(path);
    for (let number = this.numbers.get(key) ?? 1; ; number++) {
      const name = portableName(path[path.length - 1], number > 1 ? ` (${number})` : '');
      const numbered = path.with(-1, name);
      if (this.taken.has(pathKeyOf(numbered))) continue;
      this.numbers.set(key, number);
      return numbered;
    }
  }

  private addModel({ file, path, companions }: Bundle): void {
    const own = portablePath(path);
    const [folder, name] = [own.slice(0, -1), own[own.length - 1]];
    const climb = Math.max(...companions.map((each) => climbOf(each.path)));
    const placedIn = (home: string[]): Entry[] => [
      { file, path: [...home, name] },
      ...companions.map((each) => ({ file: each.file, path: portablePath(each.path, home) })),
    ];

    let entries = climb <= folder.length ? placedIn(folder) : undefined;
    if (!entries?.every((entry) => this.fits(entry))) {
      const stem = portableName(withoutExtension(name));
      entries = placedIn([...this.freePath([...folder, stem]), ...Array<string>(climb).fill(stem)]);
    }
    const [model, ...others] = entries;
    this.add(model, path);
    for (const [i, entry] of others.entries()) this.addCompanion(entry, companions[i].path, model);
  }

  private addCompanion(entry: Entry, named: string[], model: Entry): void {
    this.companionIds.add(entry.file.id);
    const isPlaced = this.addIfFree(entry);
    if (!isPlaced) this.addNumbered(entry);
    if (isPlaced && named.every((step) => step === '..' || step === portableName(step))) return;
    const message = `"${model.path.join('/')}" names "${named.join('/')}", which cannot have that path on every system. Point the model at it once it is unzipped.`;
    this.warn('COMPANION_RENAMED', message);
  }

  /** Returns whether the file is now at that path, however that is spelled. */
  private addIfFree({ file, path: wanted }: Entry): boolean {
    const path = portablePath(wanted);
    const there = this.taken.get(pathKeyOf(path));
    if (there) return there !== 'folder' && there.file.id === file.id;
    if (this.fileAmongFolders(path) >= 0) return false;
    this.add({ file, path }, wanted);
    return true;
  }

  private addNumbered({ file, path: wanted }: Entry): void {
    const path = portablePath(wanted);
    const depth = this.fileAmongFolders(path);
    const end = depth < 0 ? path.length : depth + 1;
    this.add({ file, path: [...this.freePath(path.slice(0, end)), ...path.slice(end)] }, wanted);
  }

  private add(entry: Entry, wanted: readonly string[]): void {
    const key = pathKeyOf(entry.path);
    if (!this.taken.has(key)) this.entries.push(entry);
    this.taken.set(key, entry);
    this.claimFolders(entry.path);
    const [from, to] = [wanted.join('/'), entry.path.join('/')];
    if (from !== to) this.warn('PATH_CHANGED', `"${from}" is in the archive as "${to}".`);
  }

  /** Models share a file only if they spell it alike, since Linux tells the spellings apart. */
  private fits({ file, path }: Entry): boolean {
    const there = this.taken.get(pathKeyOf(path));
    if (!there) return this.fileAmongFolders(path) < 0;
    return there !== 'folder' && there.file.id === file.id && there.path.join() === path.join();
  }

  /** Returns the depth at which a file has the name of one of the path's folders, or -1. */
  private fileAmongFolders(path: readonly string[]): number {
    return folderKeysOf(path).findIndex((key) => typeof this.taken.get(key) === 'object');
  }

  private claimFolders(path: readonly string[]): void {
    for (const key of folderKeysOf(path)) this.taken.set(key, 'folder');
  }
}

/** With a `home`, the path is relative to that folder. Without one, `..` is a name like any other. */
function portablePath(path: readonly string[], home?: readonly string[]): string[] {
  const climb = home ? climbOf(path) : 0;
  const above = home?.slice(0, home.length - climb) ?? [];
  return [...above, ...path.slice(climb).map((step) => portableName(step))];
}

function climbOf(path: readonly string[]): number {
  return path.slice(0, -1).lastIndexOf('..') + 1;
}

function folderKeysOf(path: readonly string[]): string[] {
  return path.slice(0, -1).map((_, depth) => pathKeyOf(path.slice(0, depth + 1)));
}
