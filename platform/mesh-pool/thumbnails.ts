import type { Caller } from '../access/caller.js';
import type { Locks } from '../db/locks.js';
import { UserError } from '../errors/errors.js';
import { hasBytes } from '../files/files.js';
import type { ThumbnailCache, ThumbnailKey, ThumbnailOutcome } from '../files/thumbnail-cache.js';
import type { CatalogFor } from '../index/catalog-view.js';
import type { IndexReader } from '../index/index-reader.js';
import { type FileItem, versionOf } from '../index/items.js';
import type { Lineage } from '../index/lineage.js';
import { replacementsIn } from '../index/outdated.js';
import { Readings } from '../index/readings.js';
import { withSignal } from '../runtime/abort.js';
import type { MeshPool } from './mesh-pool.js';
import { meshFormatOf } from './model-input.js';
import { SharedWork } from './shared-work.js';

/** This limits a picture's wait for its bytes and a process, and then separately its drawing. */
const MAX_SECONDS = 60;
/**
 * A picture is drawn again after this long if the same bytes may do better, as after a missing
 * texture or a cap that was passed.
 */
const RETRY_MS = 3_600_000;
const TRANSIENT_CODES = /^(MISSING_(FILE|COMPANION)|(TIME|MEMORY)_LIMIT_EXCEEDED)$/;

/**
 * Draws pictures of models that come with none. Each is drawn when it is first asked for, and then
 * kept.
 */
export class Thumbnails {
  private readonly work: SharedWork<ThumbnailOutcome>;

  constructor(
    private readonly meshPool: MeshPool,
    private readonly cache: ThumbnailCache,
    private readonly reader: IndexReader,
    private readonly catalogFor: CatalogFor,
    locks: Locks,
    private readonly settings: { processes: number; thumbnailLimit: number },
    private readonly stopping: AbortSignal,
  ) {
    // One process is left to jobs, however many pictures a grid asks for.
    const concurrency = Math.max(settings.processes - 1, 1);
    this.work = new SharedWork(locks, concurrency, 'No more pictures can be drawn', stopping);
  }

  /** This is decided from the file's record alone, so that a list costs nothing more. */
  canDraw(file: FileItem): boolean {
    const { thumbnailLimit } = this.settings;
    return hasBytes(file) && (file.size ?? Infinity) <= thumbnailLimit && !!meshFormatOf(file);
  }

  /** Returns the blob of a PNG, for a caller who may see the file. */
  async of(file: FileItem, caller: Caller): Promise<string> {
    const key = { file_id: file.id, audience: audienceOf(file, caller), version: versionOf(file) };
    const { blob, problem } = (await this.cached(key)) ?? (await this.drawOnce(key, file, caller));
    if (blob) return blob;
    throw new UserError('NOT_FOUND', `There is no picture of this model. ${problem}`);
  }

  private async cached(key: ThumbnailKey): Promise<ThumbnailOutcome | undefined> {
    const row = await this.cache.find(key);
    if (!row || (row.retry_at ?? Infinity) <= Date.now()) return undefined;
    const lineage = JSON.parse(row.lineage) as Lineage;
    const replacements = await replacementsIn(lineage, this.reader.neighbours());
    return replacements.some(({ isCompanion }) => isCompanion) ? undefined : row;
  }

  private drawOnce(key: ThumbnailKey, file: FileItem, caller: Caller): Promise<ThumbnailOutcome> {
    const work = async (): Promise<ThumbnailOutcome> =>
      (await this.cached(key)) ?? this.store(key, await this.draw(file, caller));
    return this.work.once(`thumbnail:${JSON.stringify(key)}`, caller, work);
  }

  /**
   * A problem with the model is returned, to be cached. An outage or a busy pool is thrown, and so
   * is not cached.
   */
  private async draw(file: FileItem, caller: Caller): Promise<ThumbnailOutcome> {
    const catalog = this.catalogFor(caller);
    const readings = new Readings(this.reader);
    const overdue = new AbortController();
    let hasBegun = false;
    const timer = setTimeout(
      () => overdue.abort(hasBegun ? tooSlow() : this.work.tooBusy()),
      MAX_SECONDS * 1000,
    );
    const progress = (): void => {
      if (!hasBegun) timer.refresh();
      hasBegun = true;
    };
    try {
      const { files, value } = await withSignal(
        [overdue.signal, this.stopping],
        undefined,
        (signal) =>
          this.meshPool.run({ catalog, readings, signal, progress }, 'render', {}, [{ file }]),
      );
      const lineage = JSON.stringify(readings.lineage);
      return {
        blob: files[0].blob.id,
        problem: null,
        retry_at: retryTimeOf(value.warnings),
        lineage,
      };
    } catch (error) {
      const cause: unknown = overdue.signal.aborted ? overdue.signal.reason : error;
      if (!(cause instanceof UserError)) throw cause;
      const lineage = JSON.stringify(readings.lineage);
      return { blob: null, problem: cause.message, retry_at: retryTimeOf([cause]), lineage };
    } finally {
      clearTimeout(timer);
    }
  }

  private async store(key: ThumbnailKey, outcome: ThumbnailOutcome): Promise<ThumbnailOutcome> {
    await this.cache.put(key, outcome);
    return outcome;
  }
}

function tooSlow(): UserError {
  return new UserError('TIME_LIMIT_EXCEEDED', `Drawing it took more than ${MAX_SECONDS} seconds.`);
}

function retryTimeOf(problems: { code: string }[]): number | null {
  return problems.some(({ code }) => TRANSIENT_CODES.test(code)) ? Date.now() + RETRY_MS : null;
}

/**
 * Returns the key of the callers who share one picture. A model in several projects finds textures
 * in all of them, so a caller who may see only some gets a picture that is drawn under that grant.
 */
function audienceOf(file: FileItem, { siteIds }: Caller): string {
  return siteIds && !file.held && file.projectIds.length > 1
    ? `sites:${siteIds.toSorted().join()}`
    : '';
}
