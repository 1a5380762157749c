// The change feed behind `changes` and webhooks. It is read from the items and their tombstones.
import { sql } from 'kysely';
import { readCounters } from '../db/counters.js';
import { among, type Database } from '../db/database.js';
import { groupBy, unique } from '../values/collections.js';
import { digestOf, typeOfId } from '../values/ids.js';
import { isoTime } from '../values/times.js';
import { containerFor, EVERYWHERE, type Grant, grantedContainers, homeOf } from './containers.js';
import { itemOf } from './entries.js';
import { currentEpoch, lastSeqOf } from './epochs.js';
import { firstMembersOfAll, orderOf, type OrderedRange } from './first-members.js';
import { type ReadScope, scopeToRead, typeNumbers } from './items.js';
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

/** A container that an item is in, or has left. */
interface Place {
  id: string;
  container: string;
  has_left: 0 | 1;
}

/** The items that one of a caller's scopes shows it. With a null grant, it shows all of its kind. */
export interface FeedPart {
  scope: ReadScope;
  grant: Grant | null;
}

/** Reads the latest change of each item that one caller can see, or once could. */
export class ChangeFeed {
  constructor(
    private readonly db: Database,
    private readonly sources: readonly string[],
    private readonly parts: readonly FeedPart[],
  ) {}

  /** A digest of all that this feed can show. */
  get visibility(): string {
    return visibilityOf(this.sources, this.parts);
  }

  /**
   * Whether a walk that came up to change `seq` under some visibility can go on here, and miss
   * nothing. One that was shown no issues can, if it would not have met any.
   */
  async continues(visibility: string, seq: number): Promise<boolean> {
    if (visibility === this.visibility) return true;
    const [issues, others] = [this.partsFor('ISSUES_READ'), this.partsFor('READ')];
    if (visibility !== visibilityOf(this.sources, others)) return false;
    const missed = new ChangeFeed(this.db, this.sources, issues);
    return (await missed.read({ after: 0, until: seq, limit: 1 })).length === 0;
  }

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
    const changes: ChangeRecord[] = [];
    for (const part of this.parts) {
      // The containers are read after the window's end was, so they include those of every change
      // in it.
      const containers = await this.containersOf(part);
      changes.push(
        ...(await this.updates(part.scope, { ...order, where: inWindow }, ordered, containers)),
        ...(await this.deletions(part.scope, inWindow, ordered, containers)),
      );
    }
    changes.sort((a, b) => a.seq - b.seq);
    return fromEnd ? changes.slice(Math.max(changes.length - limit, 0)) : changes.slice(0, limit);
  }

  /**
   * Keeps the changes, read at any earlier time, whose items this feed may tell of now: those that
   * are in the caller's containers, or have left one. Each gains the caller's projects that the item
   * is in, or if it is in none, those that it has left.
   */
  async stillSeen<T extends Pick<ChangeRecord, 'nodeId'>>(
    changes: readonly T[],
  ): Promise<(T & { projectIds: string[] })[]> {
    const places = await this.placesOf(changes.map(({ nodeId }) => nodeId));
    const granted = new Map<ReadScope, Set<string> | undefined>();
    for (const part of this.parts) {
      const containers = await this.containersOf(part);
      granted.set(part.scope, containers && new Set(containers));
    }
    return changes.flatMap((change) => {
      const scope = scopeToRead(typeOfId(change.nodeId));
      if (!granted.has(scope)) return [];
      const containers = granted.get(scope);
      const seen = (places.get(change.nodeId) ?? []).filter(
        ({ container }) => containers?.has(container) ?? true,
      );
      if (containers && seen.length === 0) return [];
      const present = seen.filter((place) => !place.has_left);
      const homes = (present.length > 0 ? present : seen).map(({ container }) => homeOf(container));
      return {
        ...change,
        projectIds: unique(homes.filter((id) => typeOfId(id) === 'Project')).sort(),
      };
    });
  }

  private async placesOf(ids: string[]): Promise<Map<string, Place[]>> {
    const { db } = this;
    const query = sql<Place>`select i.id, m.container, 0 as has_left
        from items i cross join members m where ${among(db, 'i.id', ids)} and m.key = i.key
      union all select id, container, 1 from tombstones where ${among(db, 'id', ids)}`;
    return groupBy((await query.execute(db.read)).rows, ({ id }) => id);
  }

  private partsFor(scope: ReadScope): FeedPart[] {
    return this.parts.filter((part) => part.scope === scope);
  }

  private async containersOf({ scope, grant }: FeedPart): Promise<string[] | undefined> {
    if (!grant) return undefined;
    if (scope === 'READ') return grantedContainers(this.db, grant);
    return [...grant.projectIds].map((id) => containerFor('Issue', id));
  }

  private async updates(
    scope: ReadScope,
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
      : sql`${shown} and t.type ${sql.raw(scope === 'READ' ? '<>' : '=')} ${sql.lit(typeNumbers.Issue)}`;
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
    scope: ReadScope,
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
      : sql`t.container = ${scope === 'READ' ? EVERYWHERE : containerFor('Issue', EVERYWHERE)}`;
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

function visibilityOf(sources: readonly string[], parts: readonly FeedPart[]): string {
  const grants = parts.map(({ scope, grant }) =>
    scope === 'READ' ? grant && grant.fixedContainers : { issues: grant && [...grant.projectIds] },
  );
  return digestOf([sources.toSorted(), ...grants]).slice(0, 8);
}
