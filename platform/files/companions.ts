import { posix } from 'node:path';
import { sql } from 'kysely';
import type { CatalogView } from '../index/catalog-view.js';
import { sortKey } from '../index/folding.js';
import { type FileItem, pathIn, typeNumbers } from '../index/items.js';
import type { Platform } from '../platform.js';
import { baseNameOf } from './file-names.js';
import { extensionOf, kindOf } from './file-types.js';

/** The extension of the file of the same name that usually comes with a model of each kind. */
const namesakes = new Map([
  ['obj', 'mtl'],
  ['gltf', 'bin'],
]);

/** The models that keep materials, buffers or textures in other files. */
const referring = ['obj', 'gltf', 'dae', 'fbx'];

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

  /** The same for a download URL, whose holder has no key and so may not browse the model's folder. */
  async servedWith(file: FileItem, reference: string): Promise<FileItem | null> {
    const isPart =
      kindOf(reference) === 'IMAGE' || [...namesakes.values()].includes(extensionOf(reference));
    const isBelow = !reference.split(/[/\\]/).includes('..');
    const mayRefer = file.held ?? (isPart && isBelow && referring.includes(extensionOf(file.name)));
    return mayRefer ? this.named(file, reference) : null;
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
    const ids = rows.map(({ id }) => id);
    // Vendors let a folder hold several of one name, of which the newest has replaced the others.
    const candidates = (await this.catalog.getAll('File', ids)).sort((a, b) =>
      (b.createdAt ?? '').localeCompare(a.createdAt ?? ''),
    );
    const grant = await this.catalog.grant();
    const projectIds = new Set(file.projectIds.filter((id) => grant?.projectIds.has(id) ?? true));
    const [folder, ...folders] = await Promise.all(
      [file, ...candidates].map(async ({ assetId }) => {
        const asset = await this.catalog.get('Asset', assetId);
        return sortKey(asset ? pathIn(asset, projectIds).join('/') : '');
      }),
    );
    const steps = reference.split(/[/\\]/).slice(0, -1);
    // The folder that the reference names, else nearer ones, as people often flatten folders.
    const places = [steps, steps.filter((step) => step !== '..'), []].map((way) =>
      sortKey(posix.join('/', folder, ...way).slice(1)),
    );
    const place = places.find((it) => folders.includes(it));
    return place === undefined ? null : candidates[folders.indexOf(place)];
  }
}
