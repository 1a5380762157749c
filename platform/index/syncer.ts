import { setTimeout as sleep } from 'node:timers/promises';
import type { Logger } from 'pino';
import type { Locks } from '../db/locks.js';
import { ApiError, DatabaseOutage } from '../errors/errors.js';
import { toApiError } from '../errors/to-api-error.js';
import { withSignal } from '../runtime/abort.js';
import type { Source, Sources } from '../vendor/sources.js';
import type { IndexWriter } from './index-writer.js';
import { SourceHealth, type SourceStatuses } from './source-status.js';
import { MASS_DELETION_DELAY_MS, type SyncOutcome, SyncPass } from './sync-pass.js';

const FIRST_RETRY_MS = 5000;
const KEEP_ALIVE_MS = 3_600_000;
/** The longest wait that a Node timer can hold. */
const MAX_WAIT_MS = 2 ** 31 - 1;

/** Keeps the index in step with the sources: at start, on each one's interval, and on demand. */
export class Syncer {
  private readonly stopping = new AbortController();
  private readonly loops: Promise<void>[] = [];

  constructor(
    private readonly sources: Sources,
    private readonly index: IndexWriter,
    private readonly statuses: SourceStatuses,
    private readonly locks: Locks,
    private readonly log: Logger,
  ) {}

  /** Resolves when each source has been tried once, well or badly. */
  async start(): Promise<void> {
    const firstPasses = this.sources.all.map((source) => {
      const first = this.attempt(source);
      this.loops.push(this.repeat(source, first), this.keepAlive(source));
      return first;
    });
    await Promise.all(firstPasses);
  }

  async stop(): Promise<void> {
    this.stopping.abort();
    await Promise.all(this.loops);
  }

  /**
   * Runs one whole pass, begun after this call. If the pass fails, the error is recorded and
   * thrown. An admin's pass is aborted only by its job's signal, and so has the job's grace period
   * at shutdown. It also confirms a mass deletion that an earlier pass has reported.
   */
  sync(source: Source, adminJob?: { signal: AbortSignal }): Promise<SyncOutcome> {
    const delayMs = adminJob ? 0 : MASS_DELETION_DELAY_MS;
    return withSignal([(adminJob ?? this.stopping).signal], undefined, (signal) =>
      this.locks.hold(`sync:${source.name}`, () => this.pass(source, signal, delayMs), signal),
    );
  }

  private async pass(source: Source, signal: AbortSignal, delayMs: number): Promise<SyncOutcome> {
    const { index, statuses, log } = this;
    const { name } = source;
    const previous = await statuses.syncedAt(name);
    const behind = previous === null ? SourceHealth.UNAVAILABLE : SourceHealth.STALE;
    try {
      const outcome = await new SyncPass(index, name, source.adapter, signal, delayMs).run();
      for (const { reason } of outcome.gaps) log.warn({ source: name, reason }, 'skipped in sync');
      const problem = problemOf(outcome);
      await statuses.record(name, {
        health: problem ? behind : SourceHealth.FRESH,
        problem,
        synced_at: problem ? previous : Date.now(),
      });
      return outcome;
    } catch (error) {
      if (signal.aborted || error instanceof DatabaseOutage) throw error;
      const apiError = toApiError(error, log.child({ source: name }));
      log.warn({ source: name, code: apiError.code, reason: apiError.message }, 'sync failed');
      await statuses.record(name, {
        health: apiError.code === 'SOURCE_NEEDS_LOGIN' ? SourceHealth.NEEDS_LOGIN : behind,
        problem: apiError.message,
        synced_at: previous,
      });
      throw apiError;
    }
  }

  /** Runs a pass, and returns whether it left the source fresh. */
  private async attempt(source: Source): Promise<boolean> {
    try {
      return problemOf(await this.sync(source)) === null;
    } catch (error) {
      if (!(error instanceof ApiError) && !this.stopping.signal.aborted) {
        this.log.error({ err: error, source: source.name }, 'sync could not run');
      }
      return false;
    }
  }

  /**
   * Syncs on the source's interval. After a failure it retries with exponential backoff, up to that
   * interval.
   */
  private async repeat(source: Source, first: Promise<boolean>): Promise<void> {
    let failures = (await first) ? 0 : 1;
    const { syncEvery } = source;
    if (syncEvery === null) return;
    for (;;) {
      const wait = failures ? Math.min(FIRST_RETRY_MS * 2 ** (failures - 1), syncEvery) : syncEvery;
      if (!(await this.pause(wait))) return;
      // Another node, or a caller, may have synced it in the meantime.
      const syncedAt = await this.statuses.syncedAt(source.name).catch(() => null);
      if (!failures && syncedAt !== null && Date.now() - syncedAt < syncEvery / 2) continue;
      failures = (await this.attempt(source)) ? 0 : failures + 1;
    }
  }

  private async keepAlive({ name, adapter }: Source): Promise<void> {
    while (adapter.keepAlive && (await this.pause(KEEP_ALIVE_MS))) {
      await adapter.keepAlive().catch((error: unknown) => {
        const reason = toApiError(error, this.log).message;
        this.log.warn({ source: name, reason }, 'could not renew the sign-in');
      });
    }
  }

  /** Waits, and returns false if the syncer is stopping. */
  private pause(ms: number): Promise<boolean> {
    const { signal } = this.stopping;
    return sleep(Math.min(ms, MAX_WAIT_MS), true, { signal }).catch(() => false);
  }
}

/** One bad record is only a warning, but a whole list that could not be read makes the source stale. */
function problemOf({ gaps, deferred }: SyncOutcome): string | null {
  const lists = gaps.filter(({ isList }) => isList);
  if (lists.length > 0) {
    return `${lists.length} of its lists could not be read, so what they hold may be out of date. ${lists[0].reason}`;
  }
  return deferred > 0 ? describeDeferredDeletions(deferred) : null;
}

export function describeDeferredDeletions(count: number): string {
  return `${count} items, more than a fifth of the source or of its issues, are no longer listed. They are kept until they have been missing for an hour, or until syncSource confirms that they are gone.`;
}
