import { setTimeout as sleep } from 'node:timers/promises';
import { digestOf } from '../values/ids.js';
import type { Database } from './database.js';
import { isLeaseOver, LEASE_MS, newHolder } from './leases.js';

/** Lets one piece of work run at a time, across every process that shares the stores. */
export interface Locks {
  /** Waits for the lock, until `signal` aborts, and holds it while `work` runs. */
  hold<T>(name: string, work: () => Promise<T>, signal?: AbortSignal): Promise<T>;
}

const RETRY_MS = 50;
const MAX_NAME_LENGTH = 200;

export class DatabaseLocks implements Locks {
  constructor(private readonly db: Database) {}

  async hold<T>(subject: string, work: () => Promise<T>, signal?: AbortSignal): Promise<T> {
    // A name may hold a caller's text, and PostgreSQL cannot index one of any length.
    const name = subject.length > MAX_NAME_LENGTH ? digestOf(subject) : subject;
    const holder = newHolder();
    while (!(await this.take(name, holder))) await sleep(RETRY_MS, undefined, { signal });

    const renew = (): void => void this.expire(name, holder, Date.now() + LEASE_MS);
    const renewal = setInterval(renew, LEASE_MS / 3);
    try {
      return await work();
    } finally {
      clearInterval(renewal);
      await this.db.write
        .deleteFrom('locks')
        .where('name', '=', name)
        .where('holder', '=', holder)
        .execute()
        // A lock that cannot be given back, on a full disk say, runs out by itself.
        .catch(() => {});
    }
  }

  private async take(name: string, holder: string): Promise<boolean> {
    const held = await this.db.read
      .selectFrom('locks')
      .selectAll()
      .where('name', '=', name)
      .executeTakeFirst();
    if (held && !isLeaseOver(held.holder, held.expires_at)) return false;

    const lease = { holder, expires_at: Date.now() + LEASE_MS };
    const taken = await this.db.write
      .insertInto('locks')
      .values({ name, ...lease })
      .onConflict((conflict) =>
        conflict
          .column('name')
          .doUpdateSet(lease)
          .where('locks.holder', '=', held?.holder ?? ''),
      )
      .executeTakeFirstOrThrow();
    return Boolean(taken.numInsertedOrUpdatedRows);
  }

  private async expire(name: string, holder: string, at: number): Promise<void> {
    await this.db.write
      .updateTable('locks')
      .set({ expires_at: at })
      .where('name', '=', name)
      .where('holder', '=', holder)
      .execute()
      // The next renewal comes well before the lease ends.
      .catch(() => {});
  }
}
