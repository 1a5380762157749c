import { sql } from 'kysely';
import type { CatalogView } from '../index/catalog-view.js';
import { sortKey } from '../index/folding.js';
import { type FileItem, pathIn, typeNumbers } from '../index/items.js';
import type { Platform } from '../platform.js';
import { baseNameOf } from './file-names.js';
import { extensionOf } from './file-types.js';

/** The extension of the file of the same name that usually comes with a model of each kind. */
const namesakes = new Map([
  ['obj', 'mtl'],
  ['gltf', 'bin'],
]);

/** Finds the files that a model refers to, among those that the caller may see. */
export class Companions {
  constructor(
    private readonly platform: Platform,
    private readonly catalog: CatalogView,
  ) {}

  /** Those that are known without reading the model. */
  async of(file: FileItem): Promise<FileItem[]> {
    if (file.held) return this.catalog.getAll('File', file.held.companionIds ?? []);
    const extension = namesakes.get(extensionOf(file.name));
    const namesake = extension && (await this.named(file, file.name.replace(/[^.]+$/, extension)));
    return namesake ? [namesake] : [];
  }

  /** The file that a relative reference means: one stored with the model, or beside it at a vendor. */
  async named(file: FileItem, reference: string): Promise<FileItem | null> {
    if (!file.held) return this.besideAtVendor(file, reference);
    const companions = await this.of(file);
    return companions.find(({ name }) => name === reference) ?? null;
  }

  private async besideAtVendor(file: FileItem, reference: string): Promise<FileItem | null> {
    const { db } = this.platform;
    const rows = await db.read
      .selectFrom('members')
      .select('id')
      .where(sql<boolean>`container in ${db.dialect.table(file.projectIds)}`)
      .where('list', '=', typeNumbers.File)
      .where('name_key', '=', sortKey(baseNameOf(reference)))
      .where('lifecycle', '!=', 'BINNED')
      .orderBy('id')
      .execute();
    const candidates = await this.catalog.getAll(
      'File',
      rows.map(({ id }) => id),
    );
    const grant = await this.catalog.grant();
    const projectIds = new Set(file.projectIds.filter((id) => grant?.projectIds.has(id) ?? true));
    const [folder, ...folders] = await Promise.all(
      [file, ...candidates].map(async ({ assetId }) => {
        const asset = await this.catalog.get('Asset', assetId);
        return sortKey(asset ? pathIn(asset, projectIds).join('/') : '');
      }),
    );
    // The folder that the reference names, else the model's own, as people often flatten folders.
    const below = sortKey(
      [folder, ...reference.split(/[/\\]/).slice(0, -1)].filter(Boolean).join('/'),
    );
    return candidates[folders.indexOf(below)] ?? candidates[folders.indexOf(folder)] ?? null;
  }
}
