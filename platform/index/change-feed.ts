// The change feed behind `changes` and webhooks. It is read from the items and their tombstones.
import { sql } from 'kysely';
import { readCounters } from '../db/counters.js';
import type { Database } from '../db/database.js';
import { typeOfId } from '../values/ids.js';
import { isoTime } from '../values/times.js';
import { EVERYWHERE, type Grant, grantedContainers } from './containers.js';
import { itemOf } from './entries.js';
import { currentEpoch, lastSeqOf } from './epochs.js';
import { firstMembersOfAll, orderOf, type OrderedRange } from './first-members.js';
import type { Part } from './list-filter.js';

export enum ChangeKind {
  CREATED = 'CREATED',
  UPDATED = 'UPDATED',
  DELETED = 'DELETED',
}

export interface ChangeRecord {
  seq: number;
  kind: ChangeKind;
  at: string;
  nodeId: string;
  nodeType: string;
  name: string;
}

/** A window selects the changes numbered above `after` and up to `until`. */
export interface ChangeWindow {
  after: number;
  until: number;
  limit: number;
  /** If this is set, the newest changes are taken instead of the oldest. */
  fromEnd?: boolean;
}

export interface FeedState {
  /** The number of the latest change. */
  head: number;
  /** The tombstones up to this change number have been deleted. */
  prunedThrough: number;
  epoch: string;
}

/** Reads the latest change of each item that one caller can see, or once could. */
export class ChangeFeed {
  constructor(
    private readonly db: Database,
    private readonly sources: readonly string[],
    private readonly grant: Grant | null,
  ) {}

  async state(): Promise<FeedState> {
    const { read } = this.db;
    // The counters are read before the epoch, so that no later epoch can begin below this head.
    const { seq = 0, horizon = 0 } = await readCounters(read);
    return { head: seq, prunedThrough: horizon, epoch: await currentEpoch(read) };
  }

  /**
   * Whether an earlier state is part of this database's history. The states that a restore lost are
   * not.
   */
  async hasSeen(then: Pick<FeedState, 'epoch' | 'head'>, now: FeedState): Promise<boolean> {
    if (then.epoch === now.epoch) return then.head <= now.head;
    const last = await lastSeqOf(this.db.read, then.epoch);
    return last !== undefined && then.head <= last;
  }

  /** Returns the changes in a window, oldest first. */
  async read(window: ChangeWindow): Promise<ChangeRecord[]> {
    const { after, until, limit, fromEnd } = window;
    const inWindow = sql`t.seq > ${after} and t.seq <= ${until}`;
    const order = { columns: ['seq'], isDescending: fromEnd === true, limit };
    const ordered = sql`${orderOf(order)} limit ${limit}`;
    // The containers are read after the window's end was, so they include those of every change in
    // it.
    const containers = this.grant ? await grantedContainers(this.db, this.grant) : undefined;
    const changes = [
      ...(await this.updates({ ...order, where: inWindow }, ordered, containers)),
      ...(await this.deletions(inWindow, ordered, containers)),
    ].sort((a, b) => a.seq - b.seq);
    return fromEnd ? changes.slice(Math.max(changes.length - limit, 0)) : changes.slice(0, limit);
  }

  private async updates(
    range: OrderedRange,
    ordered: Part,
    containers?: string[],
  ): Promise<ChangeRecord[]> {
    const { db } = this;
    const { dialect, read } = db;
    const sources = dialect.table(['', ...this.sources]);
    const shown = sql`${range.where} and ${dialect.unindexed('t.source')} in ${sources}`;
    const granted =
      containers && (await firstMembersOfAll(db, read, containers, { ...range, where: shown }));
    const where = granted
      ? sql`t.key in (select key from (select distinct t.key, t.seq from ${granted} ${ordered}) firsts)`
      : shown;
    type Row = { seq: number; created_seq: number; changed_at: number; data: string };
    const query = sql<Row>`select seq, created_seq, changed_at, data from items t where ${where} ${ordered}`;
    return (await query.execute(read)).rows.map((row) => {
      const { id, type, name } = itemOf(row);
      const kind = row.seq === row.created_seq ? ChangeKind.CREATED : ChangeKind.UPDATED;
      return { seq: row.seq, kind, at: isoTime(row.changed_at), nodeId: id, nodeType: type, name };
    });
  }

  /** An item that left one of the caller's containers is gone only if it is in none of the others. */
  private async deletions(
    inWindow: Part,
    ordered: Part,
    containers?: string[],
  ): Promise<ChangeRecord[]> {
    const { dialect } = this.db;
    const granted = containers && dialect.table(containers);
    const where = granted
      ? sql`t.container in ${granted}
          and not exists (select 1 from items i join members m on m.key = i.key
            where i.id = t.id and i.list > 0 and ${dialect.unindexed('m.container')} in ${granted})
          and not exists (select 1 from tombstones later
            where later.id = t.id and later.seq > t.seq and ${dialect.unindexed('later.container')} in ${granted})`
      : sql`t.container = ${EVERYWHERE}`;
    type Row = { seq: number; id: string; name: string; at: number };
    const query = sql<Row>`select t.seq, t.id, t.name, min(t.at) as at from tombstones t
      where ${where} and ${inWindow} group by t.seq, t.id, t.name ${ordered}`;
    return (await query.execute(this.db.read)).rows.map(({ seq, id, name, at }) => ({
      seq,
      kind: ChangeKind.DELETED,
      at: isoTime(at),
      nodeId: id,
      nodeType: typeOfId(id) ?? '',
      name: JSON.parse(name) as string,
    }));
  }
}
