// The models behind `File.viewUrl`. Each is made when it is first fetched, and then shared.
import DataLoader from 'dataloader';
import { stemOf } from '../../mesh/files.js';
import type { Caller } from '../access/caller.js';
import type { Locks } from '../db/locks.js';
import { UserError } from '../errors/errors.js';
import type { Blobs } from '../files/blobs.js';
import { hasBytes } from '../files/files.js';
import type { CatalogFor, CatalogView } from '../index/catalog-view.js';
import type { IndexReader } from '../index/index-reader.js';
import type { FileItem } from '../index/items.js';
import { answersOf, type CompanionAnswer, stillHold } from '../mesh-pool/companion-answers.js';
import type { Failures } from '../mesh-pool/failures.js';
import { CompanionFinder } from '../mesh-pool/find-companion.js';
import type { MeshPool } from '../mesh-pool/mesh-pool.js';
import { isZippedIfc, readFormatOf, preparedVersionOf } from '../mesh-pool/model-input.js';
import { SharedWork } from '../mesh-pool/shared-work.js';
import type { ViewValue } from '../mesh-pool/tasks/view.js';
import type { Workbench } from '../mesh-pool/workbench.js';
import { digestOf } from '../values/ids.js';
import type { ViewRow, ViewStore } from './view-store.js';

export type View =
  | ({ status: 'READY'; blob: string; size: number } & ViewValue)
  | { status: 'FAILED'; problem: string };

interface ViewParts {
  store: ViewStore;
  meshPool: MeshPool;
  blobs: Blobs;
  reader: IndexReader;
  catalogFor: CatalogFor;
  failures: Failures;
}

/** A view's time of use is written again after this long, so that most fetches write nothing. */
const TOUCH_MS = 60_000;

export class Views {
  private readonly work: SharedWork<ViewRow>;
  private readonly rows = new DataLoader(
    async (ids: readonly string[]) => {
      const rows = await this.parts.store.find(ids);
      return ids.map((id) => rows.filter(({ file_id }) => file_id === id));
    },
    { cache: false, maxBatchSize: 250 },
  );

  constructor(
    private readonly parts: ViewParts,
    locks: Locks,
    private readonly settings: { processes: number; viewStorage: number },
    private readonly stopping: AbortSignal,
  ) {
    // Twice as many are begun as there are processes, so that a slow download holds up no other.
    this.work = new SharedWork(
      locks,
      settings.processes * 2,
      'No more views can be made',
      stopping,
    );
  }

  /** This is decided from the file's record alone, so that a list costs nothing more. */
  canView(file: FileItem): boolean {
    return hasBytes(file) && (readFormatOf(file) !== null || isZippedIfc(file));
  }

  /** Returns the view that a caller would be served, if it has been made. It starts no work. */
  async find(file: FileItem, catalog: CatalogView): Promise<View | undefined> {
    const row = await this.stored(file, catalog);
    return row && viewOf(row);
  }

  /** Returns the view for a caller who may see the file, and waits for it to be made if need be. */
  async of(file: FileItem, catalog: CatalogView): Promise<View> {
    const row = (await this.stored(file, catalog)) ?? (await this.makeOnce(file, catalog));
    // A full disk must not keep a finished view from being served.
    if (row.used_at < Date.now() - TOUCH_MS) await this.parts.store.touch(row).catch(() => {});
    return viewOf(row);
  }

  /** Deletes the views of files that have gone, and any beyond the bound. */
  async tidy(): Promise<void> {
    const { store } = this.parts;
    await this.release(await store.removeOrphans());
    await this.release(await store.trim(this.settings.viewStorage));
  }

  settle(): Promise<void> {
    return this.work.settle();
  }

  /**
   * A view is served only to a caller who would find the very same companions now. So it never holds
   * a texture that has changed or gone, or that lies in a project which the caller is not granted.
   */
  private async stored(file: FileItem, catalog: CatalogView): Promise<ViewRow | undefined> {
    const { reader, failures } = this.parts;
    const version = preparedVersionOf(file);
    for (const row of await this.rows.load(file.id)) {
      if (row.version !== version || failures.isForgotten(row)) continue;
      const finder = new CompanionFinder(reader, { catalog }, { file });
      if (await stillHold(JSON.parse(row.companions) as CompanionAnswer[], finder)) return row;
    }
    return undefined;
  }

  private async makeOnce(file: FileItem, catalog: CatalogView): Promise<ViewRow> {
    const { caller } = catalog;
    const audience = digestOf((await catalog.grantedOf(file.projectIds)).sort());
    const lock = `view:${file.id}:${preparedVersionOf(file)}`;
    const work = async (): Promise<ViewRow> =>
      (await this.stored(file, this.parts.catalogFor(caller))) ?? this.make(file, caller, audience);
    return this.work.once(`${lock}:${audience}`, caller, work, lock);
  }

  private async make(file: FileItem, caller: Caller, audience: string): Promise<ViewRow> {
    const { store, meshPool, catalogFor } = this.parts;
    const work = { catalog: catalogFor(caller), signal: this.stopping, isBackground: true };
    const row = await meshPool.withWorkbench(work, [{ file }], async (bench) => ({
      file_id: file.id,
      audience,
      version: preparedVersionOf(file),
      ...(await this.outcomeOn(bench)),
      companions: JSON.stringify(await answersOf(bench)),
      used_at: Date.now(),
    }));
    await this.release(await store.put(row));
    await this.release(await store.trim(this.settings.viewStorage));
    return row;
  }

  private async outcomeOn(
    bench: Workbench,
  ): Promise<Pick<ViewRow, 'blob' | 'size' | 'details' | 'problem' | 'retry_at'>> {
    const { viewStorage } = this.settings;
    try {
      const { files, value } = await bench.run('view', null);
      const { id, size } = files[0].blob;
      if (size <= viewStorage) {
        return { blob: id, size, details: JSON.stringify(value), problem: null, retry_at: null };
      }
      await this.release([id]);
      const message = `The view has ${size} bytes, past the limit of ${viewStorage} (the setting mesh.viewStorage).`;
      throw new UserError('STORAGE_FULL', message);
    } catch (error) {
      const failure = this.parts.failures.of(bench.advised(error));
      return { blob: null, size: 0, details: null, ...failure };
    }
  }

  private async release(blobs: readonly string[]): Promise<void> {
    for (const id of blobs) await this.parts.blobs.release(id);
  }
}

export function viewNameOf({ name }: FileItem): string {
  return `${stemOf(name)}.glb`;
}

function viewOf({ blob, size, details, problem }: ViewRow): View {
  if (!blob || !details) return { status: 'FAILED', problem: problem ?? '' };
  return { status: 'READY', blob, size, ...(JSON.parse(details) as ViewValue) };
}
