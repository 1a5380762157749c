import { posix } from 'node:path';
import { Companions as NamedFiles, spellingsOf } from '../../mesh/io/companions.js';
import { Companions } from '../files/companions.js';
import { baseNameOf } from '../files/file-names.js';
import type { CatalogView } from '../index/catalog-view.js';
import type { FileItem } from '../index/items.js';
import type { Platform } from '../platform.js';

export interface Companion {
  file: FileItem;
  /** Its path as the engine sees it, which its own references start from. */
  name: string;
}

/** Finds what one model names: among the files given with it, then its own, then its neighbours. */
export class CompanionFinder {
  private readonly stored: Companions;
  private own?: Promise<FileItem[]>;

  constructor(
    platform: Platform,
    catalog: CatalogView,
    private readonly model: FileItem,
    private readonly given: readonly FileItem[],
  ) {
    this.stored = new Companions(platform, catalog);
  }

  async find(reference: string, from: string): Promise<Companion | undefined> {
    const given = pick(this.given, reference, from);
    if (given) return given;
    if (this.model.held)
      return pick(await (this.own ??= this.stored.of(this.model)), reference, from);

    for (const spelling of spellingsOf(reference)) {
      const path = posix.join(posix.dirname(from), spelling);
      const file = await this.stored.named(this.model, path);
      if (file) return { file, name: posix.join(posix.dirname(path), baseNameOf(file.name)) };
    }
    return undefined;
  }
}

/** Matches names as the engine does in a zip or a folder. */
function pick(files: readonly FileItem[], reference: string, from: string): Companion | undefined {
  const names = files.map(({ name }) => ({ name, bytes: new Uint8Array() }));
  const name = new NamedFiles(names).find(reference, from)?.name;
  const file = files.find((candidate) => candidate.name === name);
  return file && { file, name: file.name };
}
