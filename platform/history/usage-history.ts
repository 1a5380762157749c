// Daily snapshots of the totals behind `usage`. Each is stored as its difference from the one before,
// so a day on which little changed takes few rows. The totals are kept for each place, and so for
// each set of containers, so that any grant can be applied to them later.
import { sql } from 'kysely';
import type { Database, Sql } from '../db/database.js';
import type { Tables } from '../db/tables.js';
import { allOf, type Part, type RowFilter } from '../index/list-filter.js';
import type { SourceStatuses } from '../index/source-status.js';
import { totalsOf } from '../index/totals.js';
import { liveFilesAt, sumTotals, type UsageGrouping, type UsageRow } from '../index/usage.js';
import { groupBy } from '../values/collections.js';
import { type Bounds, MAX_ROWS, type Period, startOf, tooManyRows } from './periods.js';
import { inPlacesWith, pastPlaces, prunePlaces, storePlaces, withPlaces } from './usage-places.js';

/** The last snapshot of a period. */
export interface PastUsage {
  /** The start of the period. */
  at: number;
  /** The sources that were configured then. */
  sources: { name: string; vendor: string }[];
  rows: UsageRow[];
}

type Snapshot = Tables['usage_snapshots'];

/** The changes of expired days are added together under this day, which is before all others. */
const BASE_DAY = -1;
const KEY = sql`place, source, kind`;
const TOTALS = sql`${KEY}, items, unknown_sizes, bytes`;
const NEGATED = sql`${KEY}, -items as items, -unknown_sizes as unknown_sizes, -bytes as bytes`;

export class UsageHistory {
  constructor(
    private readonly db: Database,
    private readonly statuses: SourceStatuses,
  ) {}

  /**
   * Stores the totals of the files that pass `filter` as those of the day of `time`, in place of any
   * that the day had.
   */
  async snapshot(time: number, filter: Partial<RowFilter> = {}): Promise<void> {
    const { db } = this;
    const day = startOf('DAY', time);
    const configured = (await this.statuses.all()).map(({ name, vendor }) => ({ name, vendor }));
    const sources = JSON.stringify(configured);
    const files = { ...liveFilesAt(configured), ...filter };
    const totals = totalsOf(db, { type: 'File', filter: files, within: [] });
    const difference = sql`select ${TOTALS} from (${withPlaces(db, totals)}) present
      union all select ${NEGATED} from usage_changes where day <= ${day}`;

    await db.write.transaction().execute(async (write) => {
      const snapshots = write.selectFrom('usage_snapshots').select('day').orderBy('day');
      // A node whose clock is ahead may have stored a later day, whose totals must stay as they are.
      const next = await snapshots.where('day', '>', day).limit(1).executeTakeFirst();
      if (next) await this.add(write, next.day, sql`select ${NEGATED} from (${difference}) d`);
      await this.add(write, day, difference);
      await storePlaces(db, write, sql`select place from usage_changes where day = ${day}`);
      await write
        .insertInto('usage_snapshots')
        .values({ day, sources })
        .onConflict((conflict) => conflict.column('day').doUpdateSet({ sources }))
        .execute();
    });
  }

  /**
   * Gives each period that has a snapshot, oldest first. `onRead` is told how many sums of changes
   * were read for it.
   */
  async list(
    period: Period,
    bounds: Bounds,
    grouping: UsageGrouping,
    onRead: (count: number) => void,
  ): Promise<PastUsage[]> {
    const snapshots = await this.lastSnapshots(period, bounds);
    if (snapshots.length === 0) return [];
    const changes = await this.changesOver(snapshots, grouping);
    onRead(changes.length);

    const byDay = [...groupBy(changes, ({ day }) => day)].sort(([a], [b]) => b - a);
    const totals = new Map<string, UsageRow>();
    let count = 0;
    return snapshots.map(({ day, sources }) => {
      while (byDay.length > 0 && byDay[byDay.length - 1][0] <= day) {
        for (const change of byDay.pop()?.[1] ?? []) applyChange(totals, change);
      }
      if ((count += totals.size) > MAX_ROWS) throw tooManyRows();
      return {
        at: startOf(period, day),
        sources: JSON.parse(sources) as PastUsage['sources'],
        rows: [...totals.values()],
      };
    });
  }

  /** Deletes the snapshots of the days that ended before `time`, and counts them. */
  expire(time: number): Promise<number> {
    const firstKept = startOf('DAY', time);
    const old = sql`usage_changes where day > ${BASE_DAY} and day < ${firstKept}`;
    return this.db.write.transaction().execute(async (write) => {
      const snapshots = write.deleteFrom('usage_snapshots').where('day', '<', firstKept);
      const count = Number((await snapshots.executeTakeFirstOrThrow()).numDeletedRows);
      if (count === 0) return 0;
      await this.add(write, BASE_DAY, sql`select ${TOTALS} from ${old}`);
      await sql`delete from ${old}`.execute(write);
      await prunePlaces(write, sql`select place from usage_changes`);
      return count;
    });
  }

  private async lastSnapshots(period: Period, { from, to }: Bounds): Promise<Snapshot[]> {
    const all = this.db.read.selectFrom('usage_snapshots').selectAll().orderBy('day');
    const snapshots = await all.where('day', '>=', from).execute();
    const lastOfEach = new Map(snapshots.map((it) => [startOf(period, it.day), it]));
    return [...lastOfEach].flatMap(([start, snapshot]) => (start < to ? snapshot : []));
  }

  /** Sums each day's changes. All those up to the first snapshot count as of its day. */
  private changesOver(
    snapshots: Snapshot[],
    grouping: UsageGrouping,
  ): Promise<(UsageRow & { day: number })[]> {
    const { db } = this;
    const [first, last] = [snapshots[0].day, snapshots[snapshots.length - 1].day];
    const granted = grouping.within.map((containers) => inPlacesWith(db, containers));
    const totals = sql`select case when day < ${first} then ${first} else day end as day,
        place as containers, source, kind, items, unknown_sizes, bytes
      from usage_changes where ${allOf([sql`day <= ${last}`, ...granted])}`;
    return sumTotals(db, { totals, places: pastPlaces(db, grouping), keys: ['day'] }, grouping);
  }

  /** Adds a query's totals to a day's changes. */
  private async add(write: Sql, day: number, totals: Part): Promise<void> {
    await sql`insert into usage_changes (day, ${TOTALS})
      select cast(${day} as bigint), ${KEY}, sum(items), sum(unknown_sizes), sum(bytes)
      from (${totals}) t group by ${KEY}
      having sum(items) <> 0 or sum(unknown_sizes) <> 0 or sum(bytes) <> 0
      on conflict (day, ${this.db.dialect.indexKey('place')}, source, kind) do update set
        items = usage_changes.items + excluded.items,
        unknown_sizes = usage_changes.unknown_sizes + excluded.unknown_sizes,
        bytes = usage_changes.bytes + excluded.bytes`.execute(write);
    await sql`delete from usage_changes
      where day = ${day} and items = 0 and unknown_sizes = 0 and bytes = 0`.execute(write);
  }
}

/** Replaces the group's totals with a new object, since earlier periods hold the old one. */
function applyChange(totals: Map<string, UsageRow>, change: UsageRow): void {
  const key = JSON.stringify([change.site, change.project, change.source, change.kind]);
  const { files = 0, unknown_sizes = 0, bytes = 0 } = totals.get(key) ?? {};
  const row = {
    ...change,
    files: files + change.files,
    unknown_sizes: unknown_sizes + change.unknown_sizes,
    bytes: bytes + change.bytes,
  };
  if (row.files > 0) totals.set(key, row);
  else totals.delete(key);
}
