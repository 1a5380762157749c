// Finds the companions of a model at a vendor among the files of its project, by folder and name.
import { posix } from 'node:path';
import DataLoader from 'dataloader';
import { among, type Database, type Sql } from '../db/database.js';
import { baseNameOf } from '../files/file-names.js';
import { itemOf } from './entries.js';
import { sortKey } from './folding.js';
import {
  type AssetItem,
  type FileItem,
  type Item,
  type ItemOf,
  type ItemType,
  pathIn,
  typeNumbers,
} from './items.js';

export interface Neighbour {
  file: FileItem;
  /** The spelling of the reference that led to it. */
  path: string;
  /**
   * This is true if the reference names a folder, and the file was found in the model's own
   * instead.
   */
  isByNameAlone: boolean;
}

interface Namesake {
  file: FileItem;
  folder: string;
}

/** At most this many models of a folder are examined to tell whether it holds another model. */
export const MAX_MODELS = 50;

/**
 * Searches the index under no grant: the caller gives the projects that may be searched. It caches
 * what it reads, so an instance serves one task or one transaction.
 */
export class Neighbours {
  private readonly items = new DataLoader((ids: readonly string[]) => this.loadItems(ids));
  private readonly namesakes = new Map<string, Promise<Namesake[]>>();

  constructor(
    private readonly db: Database,
    private readonly connection: Sql = db.read,
  ) {}

  async get<T extends ItemType>(_type: T, id: string | undefined): Promise<ItemOf<T> | undefined> {
    return id ? ((await this.items.load(id)) as ItemOf<T> | undefined) : undefined;
  }

  /** Returns the file that a model means by a reference, of which `paths` are the spellings. */
  async find(
    model: FileItem,
    projectIds: readonly string[],
    paths: readonly string[],
  ): Promise<Neighbour | undefined> {
    const home = await this.folderOf(model, projectIds);
    const candidates = new Map<string, Namesake[]>();
    for (const path of paths) candidates.set(path, await this.named(projectIds, path));

    // The folder that the reference names is tried first and then nearer ones, as people often
    // flatten folders.
    const variants = [
      (steps: string[]) => steps,
      (steps: string[]) => steps.filter((step) => step !== '..'),
      () => [],
    ];
    const places = variants.flatMap((variant) =>
      paths.map((path) => {
        const steps = path.split(/[/\\]/).slice(0, -1);
        const folder = pathKeyOf([...home, ...variant(steps)]);
        const isByNameAlone = folder === pathKeyOf(home) && posix.join(...steps) !== '.';
        const there = candidates.get(path)?.filter((namesake) => namesake.folder === folder) ?? [];
        return there.map(({ file }) => ({ file, path, isByNameAlone }));
      }),
    );
    return choose(model, places);
  }

  /** Returns the newest file of this name in a folder. */
  async at(projectId: string, folder: string[], name: string): Promise<FileItem | undefined> {
    return (await this.allAt(projectId, folder, name)).at(0);
  }

  /** Returns every file of this name in a folder, newest first. */
  async allAt(projectId: string, folder: string[], name: string): Promise<FileItem[]> {
    const key = pathKeyOf(folder);
    const namesakes = await this.named([projectId], name);
    return namesakes.filter((each) => each.folder === key).map(({ file }) => file);
  }

  /** Returns the names of the models in a folder. */
  async modelsIn(projectIds: readonly string[], folder: string[]): Promise<string[]> {
    // Companions are found without regard to accents, unlike folders, so the stored text narrows
    // the search.
    const pattern = `%:${JSON.stringify(folder).replace(/[^\w[\]", ]/g, '%')}%`;
    const rows = await this.db.scan
      .selectFrom('members')
      .innerJoin('items', 'items.key', 'members.key')
      .select('items.data')
      .where(among(this.db, 'members.container', projectIds))
      .where('members.list', '=', typeNumbers.Asset)
      .where('members.kind', '=', 'MODEL')
      .where('members.lifecycle', '!=', 'BINNED')
      .where('items.data', 'like', folder.length > 0 ? pattern : '%"path":[]%')
      .limit(MAX_MODELS)
      .execute();
    const assets = rows
      .map(itemOf<AssetItem>)
      .filter((asset) => pathKeyOf(pathIn(asset, new Set(projectIds))) === pathKeyOf(folder));
    const files = await Promise.all(assets.map((asset) => this.get('File', asset.currentFileId)));
    return files.flatMap((file) => file?.name ?? []);
  }

  async folderOf({ assetId }: FileItem, projectIds: readonly string[]): Promise<string[]> {
    const asset = await this.get('Asset', assetId);
    return asset ? pathIn(asset, new Set(projectIds)) : [];
  }

  /** Returns the files with the name at the end of a path, newest first. */
  private named(projectIds: readonly string[], path: string): Promise<Namesake[]> {
    const nameKey = nameKeyOf(path);
    const key = `${projectIds.join()}/${nameKey}`;
    const namesakes = this.namesakes.get(key) ?? this.loadNamesakes(projectIds, nameKey);
    this.namesakes.set(key, namesakes);
    return namesakes;
  }

  private async loadNamesakes(projectIds: readonly string[], nameKey: string): Promise<Namesake[]> {
    const rows = await this.connection
      .selectFrom('members')
      .select('id')
      .distinct()
      .where(among(this.db, 'container', projectIds))
      .where('list', '=', typeNumbers.File)
      .where('name_key', '=', nameKey)
      .where('lifecycle', '!=', 'BINNED')
      .orderBy('id')
      .execute();
    const files = (await Promise.all(rows.map(({ id }) => this.get('File', id))))
      .filter((file) => file !== undefined)
      .sort(
        (a, b) =>
          (b.createdAt ?? '').localeCompare(a.createdAt ?? '') ||
          (b.copy?.at ?? 0) - (a.copy?.at ?? 0),
      );
    return Promise.all(
      files.map(async (file) => ({
        file,
        folder: pathKeyOf(await this.folderOf(file, projectIds)),
      })),
    );
  }

  private async loadItems(ids: readonly string[]): Promise<(Item | undefined)[]> {
    const query = this.connection.selectFrom('items').select('data');
    const rows = await query.where(among(this.db, 'id', ids)).execute();
    const items = new Map(rows.map(itemOf).map((item) => [item.id, item]));
    return ids.map((id) => items.get(id));
  }
}

/** Returns the `name_key` of the file at the end of a path. */
export function nameKeyOf(path: string): string {
  return sortKey(baseNameOf(path));
}

function pathKeyOf(steps: string[]): string {
  return sortKey(posix.join('/', ...steps).slice(1));
}

/**
 * Chooses among the files of the right name, which are ordered by best folder and then newest
 * first. Vendors let a folder hold several files of one name, and the newest counts as replacing
 * the others. A copy that arrived after the model replaces nothing: it is used only if there is no
 * other match, and never if it came as another model's companion.
 */
function choose(model: FileItem, places: Neighbour[][]): Neighbour | undefined {
  const arrival = model.copy?.at ?? Date.parse(model.createdAt ?? '');
  const cameAlong = ({ file }: Neighbour): boolean =>
    file.copy !== undefined && file.copy.jobId === model.copy?.jobId;
  const cameLater = (neighbour: Neighbour): boolean =>
    (neighbour.file.copy?.at ?? 0) > arrival && !cameAlong(neighbour);

  const ranked = [...places.filter((place) => place.some(cameAlong)), ...places].flat();
  const found =
    ranked.find((neighbour) => !cameLater(neighbour)) ??
    ranked
      .filter(({ file }) => !file.copy?.isCompanion)
      .sort((a, b) => (a.file.copy?.at ?? 0) - (b.file.copy?.at ?? 0))
      .at(0);
  return found && cameAlong(found) ? { ...found, isByNameAlone: false } : found;
}
