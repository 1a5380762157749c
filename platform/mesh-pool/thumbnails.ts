import { isScanFormat } from '../../mesh/files.js';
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
import { DEFAULT_SIDE, MAX_SIDE } from '../pictures/sizes.js';
import type { MeshPool } from './mesh-pool.js';
import { readFormatOf } from './model-input.js';
import { SharedWork } from './shared-work.js';

/** A model is drawn at the first of these that is large enough, and shrunk from there. */
const SIDES = [DEFAULT_SIDE, 1024, MAX_SIDE];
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
    stopping: AbortSignal,
  ) {
    // One process is left to jobs, however many pictures a grid asks for.
    const concurrency = Math.max(settings.processes - 1, 1);
    this.work = new SharedWork(locks, concurrency, 'No more pictures can be drawn', stopping);
  }

  /** This is decided from the file's record alone, so that a list costs nothing more. */
  canDraw(file: FileItem): boolean {
    const { thumbnailLimit } = this.settings;
    const format = readFormatOf(file);
    // A scan is thinned as it is read, so only one that must be fetched from a vendor is held to the limit.
    const fits = (file.size ?? Infinity) <= thumbnailLimit || (!!file.held && isScanFormat(format));
    return hasBytes(file) && fits && !!format;
  }

  /**
   * Returns the blob of a square PNG with at least `least` pixels a side, for a caller who may see
   * the file, and the key of those who share it.
   */
  async of(
    file: FileItem,
    caller: Caller,
    least: number,
  ): Promise<{ blob: string; audience: string }> {
    const side = SIDES.find((each) => each >= least) ?? MAX_SIDE;
    const audience = `${side === DEFAULT_SIDE ? '' : `${side}px:`}${audienceOf(file, caller)}`;
    const key = { file_id: file.id, audience, version: versionOf(file) };
    const work = async (): Promise<ThumbnailOutcome> =>
      (await this.cached(key)) ?? this.store(key, await this.draw(file, caller, side));
    const { blob, problem } =
      (await this.cached(key)) ??
      (await this.work.once(`thumbnail:${JSON.stringify(key)}`, caller, work));
    if (blob) return { blob, audience };
    throw new UserError('NOT_FOUND', `There is no picture of this model. ${problem}`);
  }

  private async cached(key: ThumbnailKey): Promise<ThumbnailOutcome | undefined> {
    const row = await this.cache.find(key);
    if (!row || (row.retry_at ?? Infinity) <= Date.now()) return undefined;
    const lineage = JSON.parse(row.lineage) as Lineage;
    const replacements = await replacementsIn(lineage, this.reader.neighbours());
    return replacements.some(({ isCompanion }) => isCompanion) ? undefined : row;
  }

  /**
   * A problem with the model is returned, to be cached. An outage or a busy pool is thrown, and so
   * is not cached.
   */
  private async draw(file: FileItem, caller: Caller, side: number): Promise<ThumbnailOutcome> {
    const catalog = this.catalogFor(caller);
    const readings = new Readings(this.reader);
    const size = { width: side, height: side };
    try {
      const { files, value } = await this.work.inTime((deadline) =>
        this.meshPool.run({ catalog, readings, ...deadline }, 'render', size, [{ file }]),
      );
      const lineage = JSON.stringify(readings.lineage);
      return {
        blob: files[0].blob.id,
        problem: null,
        retry_at: retryTimeOf(value.warnings),
        lineage,
      };
    } catch (error) {
      if (!(error instanceof UserError)) throw error;
      const lineage = JSON.stringify(readings.lineage);
      return { blob: null, problem: error.message, retry_at: retryTimeOf([error]), lineage };
    }
  }

  private async store(key: ThumbnailKey, outcome: ThumbnailOutcome): Promise<ThumbnailOutcome> {
    await this.cache.put(key, outcome);
    return outcome;
  }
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
