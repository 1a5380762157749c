import type { Caller } from '../access/caller.js';
import type { Tables } from '../db/tables.js';
import { ApiError, UserError } from '../errors/errors.js';
import { hasBytes } from '../files/files.js';
import { CatalogView } from '../index/catalog-view.js';
import { type FileItem, versionOf } from '../index/items.js';
import type { Lineage } from '../index/lineage.js';
import { Neighbours } from '../index/neighbours.js';
import { replacementsIn } from '../index/outdated.js';
import { Readings } from '../index/readings.js';
import type { Platform } from '../platform.js';
import { withSignal } from '../runtime/abort.js';
import { FairSlots } from '../runtime/fair-slots.js';
import { meshFormatOf } from './model-input.js';

type Row = Tables['thumbnails'];
type Key = Pick<Row, 'file_id' | 'audience' | 'version'>;
type Outcome = Pick<Row, 'blob' | 'problem' | 'retry_at' | 'lineage'>;

/** Of one picture's wait for its bytes and a process, and again of its drawing. */
const MOST_SECONDS = 60;
/** Of one caller's pictures: a full page of a list. */
const MOST_WAITING = 250;
/** For what may turn out better with the same bytes: a missing texture, or a cap that was passed. */
const RETRY_MS = 3_600_000;
const MAY_PASS = /^(MISSING_(FILE|COMPANION)|(TIME|MEMORY)_LIMIT_EXCEEDED)$/;

/** Pictures of models that come with none, each drawn when it is first asked for and then kept. */
export class Thumbnails {
  private readonly drawing = new Map<string, Promise<Outcome>>();
  private slots?: FairSlots;

  constructor(private readonly platform: Platform) {}

  /** Told from the file's record alone, so that a list costs nothing more. */
  canDraw(file: FileItem): boolean {
    const { thumbnailLimit } = this.platform.settings.mesh;
    return hasBytes(file) && (file.size ?? Infinity) <= thumbnailLimit && !!meshFormatOf(file);
  }

  /** The blob of a PNG, for a caller who may see the file. */
  async of(file: FileItem, caller: Caller): Promise<string> {
    const key = { file_id: file.id, audience: audienceOf(file, caller), version: versionOf(file) };
    const { blob, problem } = (await this.recall(key)) ?? (await this.drawOnce(key, file, caller));
    if (blob) return blob;
    throw new UserError('NOT_FOUND', `There is no picture of this model. ${problem}`);
  }

  private async recall({ file_id, audience, version }: Key): Promise<Outcome | undefined> {
    const row = await this.platform.db.read
      .selectFrom('thumbnails')
      .selectAll()
      .where((where) => where.and({ file_id, audience, version }))
      .executeTakeFirst();
    if (!row || (row.retry_at ?? Infinity) <= Date.now()) return undefined;
    const lineage = JSON.parse(row.lineage) as Lineage;
    const replacements = await replacementsIn(lineage, new Neighbours(this.platform.db));
    return replacements.some(({ isCompanion }) => isCompanion) ? undefined : row;
  }

  /** Requests to this process share a promise, and processes share a lock. */
  private drawOnce(key: Key, file: FileItem, caller: Caller): Promise<Outcome> {
    const { locks, settings, stopping } = this.platform;
    const name = `thumbnail:${JSON.stringify(key)}`;
    const known = this.drawing.get(name);
    if (known) return known;

    const once = async (): Promise<Outcome> =>
      (await this.recall(key)) ?? this.remember(key, await this.draw(file, caller));
    // One process is left to jobs, however many pictures a grid asks for.
    this.slots ??= new FairSlots(Math.max(settings.mesh.processes - 1, 1));
    if (this.slots.waitingOf(caller.id) >= MOST_WAITING) throw tooBusy();
    const outcome = this.slots
      .run(caller.id, undefined, () => locks.hold(name, once, stopping))
      .catch((error: unknown) => {
        if (!stopping.aborted) throw error;
        throw tooBusy();
      })
      .finally(() => this.drawing.delete(name));
    this.drawing.set(name, outcome);
    return outcome;
  }

  /** A fault of the model's is an outcome. An outage or a busy pool is thrown, and so is not remembered. */
  private async draw(file: FileItem, caller: Caller): Promise<Outcome> {
    const { platform } = this;
    const catalog = new CatalogView(platform, caller);
    const readings = new Readings(platform.reader);
    const overdue = new AbortController();
    let hasBegun = false;
    const timer = setTimeout(
      () => overdue.abort(hasBegun ? tooSlow() : tooBusy()),
      MOST_SECONDS * 1000,
    );
    const progress = (): void => {
      if (!hasBegun) timer.refresh();
      hasBegun = true;
    };
    try {
      const { files, value } = await withSignal(
        [overdue.signal, platform.stopping],
        undefined,
        (signal) =>
          platform.meshPool.run({ catalog, readings, signal, progress }, 'render', {}, [{ file }]),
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

  /** Takes the place of an earlier version's picture, which the next sweep deletes. */
  private async remember(key: Key, outcome: Outcome): Promise<Outcome> {
    await this.platform.db.write
      .insertInto('thumbnails')
      .values({ ...key, ...outcome })
      .onConflict((conflict) =>
        conflict.columns(['file_id', 'audience']).doUpdateSet({ version: key.version, ...outcome }),
      )
      .execute();
    return outcome;
  }
}

function tooBusy(): ApiError {
  return new ApiError('RATE_LIMITED', 'No more pictures can be drawn just now. Ask again soon.');
}

function tooSlow(): UserError {
  return new UserError('TIME_LIMIT_EXCEEDED', `Drawing it took more than ${MOST_SECONDS} seconds.`);
}

function retryTimeOf(troubles: { code: string }[]): number | null {
  return troubles.some(({ code }) => MAY_PASS.test(code)) ? Date.now() + RETRY_MS : null;
}

/**
 * Who shares one picture. A model in several projects finds textures in all of them, so a caller
 * who may see only some gets a picture that is drawn under that grant.
 */
function audienceOf(file: FileItem, { siteIds }: Caller): string {
  return siteIds && !file.held && file.projectIds.length > 1
    ? `sites:${siteIds.toSorted().join()}`
    : '';
}
