import { randomUUID } from 'node:crypto';
import type { Logger } from 'pino';
import type { ActivityRecord, ActivityRow, ActivityStore, Batch } from './activity-store.js';
import { startOf, type Timeline } from './periods.js';

type Measure = 'requests' | 'cost' | 'jobs' | 'failed_jobs' | 'downloaded_bytes';

interface Actor {
  id: string;
  name: string | null;
}

/** A process that is killed loses the counts of at most this long. */
const FLUSH_EVERY_MS = 10_000;

/** Reading saves what has been counted first, and so is priced as a mutation is. */
export const ACTIVITY_READ_COST = 100;

/** Counts what callers do in memory, and saves it in batches, so that no request waits for a write. */
export class ActivityLog {
  private readonly writer = randomUUID();
  private batch = emptyBatch(1);
  /** A batch whose write has failed is sent again unchanged, since it may have been saved after all. */
  private unconfirmed?: Batch;
  private timer?: NodeJS.Timeout;
  private saving: Promise<void> = Promise.resolve();
  private waiting?: Promise<void>;
  private isClosed = false;

  constructor(
    private readonly store: ActivityStore,
    private readonly log: Logger,
  ) {}

  count(actor: Actor, measure: Measure, amount = 1): void {
    const { rows } = this.batch;
    const day = startOf('DAY', Date.now());
    const key = `${day} ${actor.id}`;
    let row = rows.get(key);
    if (!row) rows.set(key, (row = emptyRow(actor, day)));
    row[measure] += amount;
    this.flushSoon();
  }

  noteUse(keyId: string): void {
    this.batch.uses.set(keyId, Date.now());
    this.flushSoon();
  }

  /** Gives every caller's activity, or one's. Other processes' latest counts may be missing. */
  async list(timeline: Timeline, callerId?: string): Promise<ActivityRecord[]> {
    await this.flush();
    return this.store.list(timeline, callerId);
  }

  async lastUses(keyIds: readonly string[]): Promise<(string | null)[]> {
    await this.flush();
    return this.store.lastUses(keyIds);
  }

  expire(time: number): Promise<number> {
    return this.store.expire(time);
  }

  async close(): Promise<void> {
    this.isClosed = true;
    clearTimeout(this.timer);
    await this.flush();
  }

  /**
   * Saves all that has been counted, and never rejects. Calls that come during a write share the
   * next one.
   */
  private flush(): Promise<void> {
    return (this.waiting ??= this.saving.then(() => {
      this.waiting = undefined;
      return (this.saving = this.save());
    }));
  }

  private flushSoon(): void {
    if (this.timer || this.isClosed) return;
    this.timer = setTimeout(() => {
      this.timer = undefined;
      void this.flush();
    }, FLUSH_EVERY_MS).unref();
  }

  private async save(): Promise<void> {
    try {
      if (this.unconfirmed) await this.send(this.unconfirmed);
      const { batch } = this;
      if (batch.rows.size + batch.uses.size === 0) return;
      this.batch = emptyBatch(batch.number + 1);
      await this.send(batch);
    } catch (error) {
      this.log.warn({ err: error, willRetry: !this.isClosed }, "could not save callers' activity");
      this.flushSoon();
    }
  }

  private async send(batch: Batch): Promise<void> {
    this.unconfirmed = batch;
    await this.store.add(this.writer, batch);
    this.unconfirmed = undefined;
  }
}

function emptyBatch(number: number): Batch {
  return { number, rows: new Map(), uses: new Map() };
}

function emptyRow({ id, name }: Actor, day: number): ActivityRow {
  return {
    day,
    week: startOf('WEEK', day),
    month: startOf('MONTH', day),
    caller_id: id,
    caller_name: name,
    requests: 0,
    cost: 0,
    jobs: 0,
    failed_jobs: 0,
    downloaded_bytes: 0,
  };
}
