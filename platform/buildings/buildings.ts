// The buildings behind `File.bim`. An IFC file is read when it is first asked about, and then shared.
import { open } from 'node:fs/promises';
import { LRUCache } from 'lru-cache';
import type { Locks } from '../db/locks.js';
import { UserError } from '../errors/errors.js';
import { hasBytes } from '../files/files.js';
import type { CatalogView } from '../index/catalog-view.js';
import type { FileItem } from '../index/items.js';
import type { Failures } from '../mesh-pool/failures.js';
import type { MeshPool } from '../mesh-pool/mesh-pool.js';
import { isZippedIfc, readFormatOf, preparedVersionOf } from '../mesh-pool/model-input.js';
import { SharedWork } from '../mesh-pool/shared-work.js';
import type { Workbench } from '../mesh-pool/workbench.js';
import { within } from '../runtime/abort.js';
import { FairSlots } from '../runtime/fair-slots.js';
import { BuildingReader, type Visit } from './building-reader.js';
import type { BuildingRow, BuildingStore } from './building-store.js';
import { type ElementChange, findChanges } from './changes.js';
import type { Batch, BuildingSummary } from './rows.js';

export type Reading =
  | { status: 'PENDING' }
  | { status: 'FAILED'; problem: string }
  | { status: 'READY'; building: BuildingReader };

/** A building's time of use is written again after this long, so that most queries write nothing. */
const TOUCH_MS = 60_000;
/** Reading a file costs its first caller this many points, and one more for each 10,000 bytes. */
const READING_COST = 100;
const BYTES_PER_POINT = 10_000;
/** Callers take turns at this many slots for queries, which bounds the memory that those hold. */
const QUERIES_AT_ONCE = 4;

export class Buildings {
  private readonly work: SharedWork<BuildingRow>;
  private readonly queries = new FairSlots(QUERIES_AT_ONCE);
  /** An outage that ended a reading after its callers had stopped waiting. The next is told of it. */
  private readonly outages = new LRUCache<string, Error>({ max: 1000, ttl: 60_000 });
  private readonly comparisons = new LRUCache<string, ElementChange[]>({
    maxSize: 1_000_000,
    sizeCalculation: ({ length }) => length + 100,
  });

  constructor(
    private readonly store: BuildingStore,
    private readonly meshPool: MeshPool,
    private readonly failures: Failures,
    locks: Locks,
    private readonly settings: { processes: number; buildingStorage: number },
    private readonly stopping: AbortSignal,
  ) {
    // Twice as many are begun as there are processes, so that a slow download holds up no other.
    this.work = new SharedWork(
      locks,
      settings.processes * 2,
      'No more files can be read',
      stopping,
    );
  }

  /** This is decided from the file's record alone. */
  canRead(file: FileItem): boolean {
    return hasBytes(file) && (readFormatOf(file) === 'IFC' || isZippedIfc(file));
  }

  /** Opens a file that the caller may see. If nobody has read it yet, it waits `seconds` for that. */
  async open(file: FileItem, seconds: number, visit: Visit): Promise<Reading> {
    const row = (await this.stored(file)) ?? (await this.waitFor(file, seconds, visit));
    if (!row) return { status: 'PENDING' };
    if (!row.summary) return { status: 'FAILED', problem: row.problem ?? '' };
    if (row.used_at < Date.now() - TOUCH_MS) {
      // A full disk must not keep a finished building from being served.
      await this.store.update(row.id, { used_at: Date.now() }).catch(() => {});
    }
    const summary = JSON.parse(row.summary) as BuildingSummary;
    const building = new BuildingReader(row.id, summary, this.store, this.queries, visit);
    return { status: 'READY', building };
  }

  /** Lists the elements that differ. The list is kept, since a caller pages through it. */
  async compare(before: BuildingReader, after: BuildingReader): Promise<ElementChange[]> {
    const key = `${before.id} ${after.id}`;
    const changes = this.comparisons.get(key) ?? (await findChanges(before, after));
    this.comparisons.set(key, changes);
    return changes;
  }

  /** Deletes the rows of files that have gone, and of any beyond the bound. */
  async tidy(): Promise<void> {
    for (const id of await this.store.unwanted(this.settings.buildingStorage)) {
      await this.store.delete(id, this.stopping);
    }
  }

  settle(): Promise<void> {
    return this.work.settle();
  }

  private async stored(file: FileItem): Promise<BuildingRow | undefined> {
    const row = await this.store.find(file.id, preparedVersionOf(file));
    return row && !this.failures.isForgotten(row) ? row : undefined;
  }

  private async waitFor(
    file: FileItem,
    seconds: number,
    { catalog, signal, spend }: Visit,
  ): Promise<BuildingRow | undefined> {
    const lock = `building:${file.id}`;
    const name = `${lock}:${preparedVersionOf(file)}`;
    const outage = this.outages.get(name);
    if (this.outages.delete(name)) throw outage;
    if (!this.work.has(name)) spend(READING_COST + (file.size ?? 0) / BYTES_PER_POINT);

    const work = async (): Promise<BuildingRow> =>
      (await this.stored(file)) ?? this.read(file, catalog);
    const reading = this.work.once(name, catalog.caller, work, lock);
    const row = await within(reading, seconds * 1000, signal).catch((error: unknown) => {
      // An earlier caller who stopped waiting has just stored this outage, but it is now told.
      this.outages.delete(name);
      throw error;
    });
    if (!row) reading.catch((error: Error) => this.outages.set(name, error));
    return row;
  }

  private async read(file: FileItem, catalog: CatalogView): Promise<BuildingRow> {
    const { store, meshPool, failures, stopping } = this;
    const row = await store.begin(file.id, preparedVersionOf(file));
    let outcome: Partial<BuildingRow> = { state: 'discarded' };
    try {
      const work = { catalog, signal: stopping, isBackground: true };
      const loaded = await meshPool
        .withWorkbench(work, [{ file }], (bench) => this.load(row.id, bench))
        .catch((error: unknown) => failures.of(error));
      outcome = { ...loaded, state: 'finished', used_at: Date.now() };
    } finally {
      await store.update(row.id, outcome);
    }
    await this.tidy();
    return { ...row, ...outcome };
  }

  private async load(id: number, bench: Workbench): Promise<Partial<BuildingRow>> {
    const { buildingStorage } = this.settings;
    const { value, files } = await bench.perform('survey', null);
    const [{ path, size }] = files;
    if (size > buildingStorage) {
      const message = `The building's data has ${size} bytes, past the limit of ${buildingStorage} (the setting mesh.buildingStorage).`;
      throw new UserError('STORAGE_FULL', message);
    }
    const rows = await open(path);
    try {
      for (const length of value.batchLengths) {
        this.stopping.throwIfAborted();
        const { buffer } = await rows.read(Buffer.allocUnsafe(length), 0, length);
        await this.store.insert(id, JSON.parse(buffer.toString()) as Batch);
      }
    } finally {
      await rows.close();
    }
    return { size, summary: JSON.stringify(value.summary) };
  }
}
