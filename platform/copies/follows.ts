import { randomUUID } from 'node:crypto';
import type { Caller } from '../access/caller.js';
import { ADMIN_ID, type Callers } from '../access/callers.js';
import { among, type Database } from '../db/database.js';
import type { Tables } from '../db/tables.js';
import type { Provenance } from '../index/lineage.js';
import { mayBeBehind } from './copy-records.js';

export interface FollowProblem {
  code: string;
  message: string;
  /** What the message may quote. */
  provenances?: Provenance[];
}

/** One caller's standing order to keep one copy updated. */
export interface Follow {
  assetId: string;
  owner: string;
  ticket: string;
  revision: string;
  /** An order that another caller's copy has ended is kept, so that its owner can learn why. */
  isEnded: boolean;
  /** The idempotency key of the refresh that is under way. It is stored before its job is. */
  run: string | null;
  /** A digest of the changes that the latest refresh was for. */
  tried: string | null;
  /** How many refreshes for those changes have failed. */
  failures: number;
  retryAt: number | null;
  problem: FollowProblem | null;
}

/** Keeps which copies follow their origins, and for whom. */
export class Follows {
  constructor(
    private readonly db: Database,
    private readonly callers: Callers,
  ) {}

  async find(assetIds: readonly string[]): Promise<(Follow | undefined)[]> {
    const follows = this.db.read.selectFrom('copy_follows').selectAll();
    const rows = await follows.where(among(this.db, 'asset_id', assetIds)).execute();
    const byAsset = new Map(rows.map((row) => [row.asset_id, followOf(row)]));
    return assetIds.map((id) => byAsset.get(id));
  }

  /** Returns those that have a refresh under way, or may need one. */
  async due(): Promise<Follow[]> {
    const rows = await this.db.scan
      .selectFrom('copy_follows')
      .selectAll()
      .where('is_ended', '=', 0)
      .where((where) => where('run', 'is not', null).or(mayBeBehind('copy_follows.asset_id')))
      .execute();
    return rows.map(followOf);
  }

  /** Takes the place of any earlier order for the asset. */
  async begin(assetId: string, caller: Caller): Promise<void> {
    const row = rowOf({
      ...{ assetId, owner: caller.id, ticket: this.callers.ticketOf(caller), isEnded: false },
      ...{ run: null, tried: null, failures: 0, retryAt: null, problem: null },
    });
    await this.db.write
      .insertInto('copy_follows')
      .values(row)
      .onConflict((conflict) => conflict.column('asset_id').doUpdateSet(row))
      .execute();
  }

  /** Returns undefined, and changes nothing, if the order has been written since it was read. */
  async update(follow: Follow, changes: Partial<Follow>): Promise<Follow | undefined> {
    const row = await this.db.write
      .updateTable('copy_follows')
      .set(rowOf({ ...follow, ...changes }))
      .where((where) => where.and({ asset_id: follow.assetId, revision: follow.revision }))
      .returningAll()
      .executeTakeFirst();
    return row && followOf(row);
  }

  /** Forgets the failures of a copy that is now current. */
  async clearProblem(assetId: string): Promise<void> {
    await this.set(assetId, { problem: null, failures: 0, retry_at: null });
  }

  async end(assetId: string, problem: FollowProblem): Promise<void> {
    await this.set(assetId, { is_ended: 1, retry_at: null, problem: JSON.stringify(problem) });
  }

  async remove(assetId: string): Promise<void> {
    await this.db.write.deleteFrom('copy_follows').where('asset_id', '=', assetId).execute();
  }

  /** The admin key's ticket is signed, and must be signed again before the previous secret goes. */
  async renewTickets(): Promise<void> {
    const { db, callers } = this;
    const tickets = db.read.selectFrom('copy_follows').select('ticket').distinct();
    for (const { ticket } of await tickets.where('owner', '=', ADMIN_ID).execute()) {
      const caller = await callers.redeem(ticket).catch(() => undefined);
      const renewed = caller ? callers.ticketOf(caller) : ticket;
      if (renewed === ticket) continue;
      const follows = db.write.updateTable('copy_follows').where('ticket', '=', ticket);
      await follows.set({ ticket: renewed, revision: randomUUID() }).execute();
    }
  }

  private async set(assetId: string, columns: Partial<Tables['copy_follows']>): Promise<void> {
    const follows = this.db.write.updateTable('copy_follows').where('asset_id', '=', assetId);
    await follows.set({ ...columns, revision: randomUUID() }).execute();
  }
}

function rowOf(follow: Omit<Follow, 'revision'>): Tables['copy_follows'] {
  const { owner, ticket, run, tried, failures, problem } = follow;
  return {
    ...{ owner, ticket, run, tried, failures },
    asset_id: follow.assetId,
    revision: randomUUID(),
    is_ended: Number(follow.isEnded),
    retry_at: follow.retryAt,
    problem: problem && JSON.stringify(problem),
  };
}

function followOf(row: Tables['copy_follows']): Follow {
  const { owner, ticket, revision, run, tried, failures, problem } = row;
  return {
    ...{ owner, ticket, revision, run, tried, failures },
    assetId: row.asset_id,
    isEnded: row.is_ended === 1,
    retryAt: row.retry_at,
    problem: problem === null ? null : (JSON.parse(problem) as FollowProblem),
  };
}
