import { type RawBuilder, sql } from 'kysely';
import { unique } from '../batches.js';
import type { Database } from '../db/database.js';
import { type ItemType, typeNumbers } from './items.js';
import {
  allOf,
  type CompiledFilter,
  compileFilter,
  type Condition,
  inContainers,
  isTallied,
  type RowFilter,
} from './list-filter.js';

export type SortColumn = 'name_key' | 'created_at' | 'updated_at' | 'size';

/** Where a row stands in an order: its sort value, then its id. */
export type Position = [value: string | number | null, id: string];

export interface ListSpec {
  type: ItemType;
  filter: RowFilter;
  /** A row must also be in one container of each of these sets. */
  within: readonly (readonly string[])[];
  column: SortColumn;
  isDescending: boolean;
}

/** The containers that one list draws from, or the whole index. */
export type Group = readonly string[] | 'all';

/** Past this many containers, testing rows in order is quicker than merging each one's first rows. */
const MERGEABLE = 64;

interface Hit {
  container: string;
  value: Position[0];
  id: string;
}

/** One filter and order, asked of any number of groups with the same few statements. */
export class ListQuery {
  private compiled?: Promise<CompiledFilter>;
  private readonly value: RawBuilder<unknown>;

  constructor(
    private readonly db: Database,
    private readonly spec: ListSpec,
  ) {
    this.value = sql.ref(`t.${spec.column}`);
  }

  /** For each group, up to `limit` positions that follow `after`. Rows without a value come last. */
  async page(groups: readonly Group[], limit: number, after?: Position): Promise<Position[][]> {
    const pages = groups.map((): Position[] => []);
    for (const stretch of this.stretchesAfter(after)) {
      const open = groups.map((_, index) => index).filter((index) => pages[index].length < limit);
      if (open.length === 0) break;
      const found = await this.find(
        open.map((index) => groups[index]),
        stretch,
        limit,
      );
      open.forEach((index, n) => (pages[index] = [...pages[index], ...found[n]].slice(0, limit)));
    }
    return pages;
  }

  async count(groups: readonly Group[]): Promise<number[]> {
    const pairs = groups.flatMap((group, n) =>
      group === 'all' ? [] : group.map((id) => [`${n}`, id] as const),
    );
    const { keys } = await this.filter();
    const where = await this.where();
    const { dialect, read } = this.db;
    const counts = new Map<string, number>();
    if (pairs.length > 0) {
      const members = keys
        ? sql`${this.byKeys('members', keys)} join ${dialect.pairs(pairs)} g on g.b = t.container`
        : sql`${dialect.pairs(pairs)} g cross join members t`;
      const query = sql<{ a: string; total: number }>`select g.a, count(distinct t.key) as total
        from ${members} where t.container = g.b and ${where} group by g.a`;
      for (const { a, total } of (await query.execute(read)).rows) counts.set(a, total);
    }
    const everything = groups.includes('all') ? await this.countEverything(where, keys) : 0;
    return groups.map((group, n) => (group === 'all' ? everything : (counts.get(`${n}`) ?? 0)));
  }

  private async countEverything(where: Condition, keys?: number[]): Promise<number> {
    const query =
      isTallied(this.spec.filter) && this.spec.within.length === 0
        ? sql<{ total: number }>`select cast(coalesce(sum(t.items), 0) as bigint) as total
            from tallies t where ${where}`
        : sql<{ total: number }>`select count(*) as total
            from ${keys ? this.byKeys('items', keys) : sql`items t`} where ${where}`;
    return (await query.execute(this.db.read)).rows[0].total;
  }

  /** The rows with a value, then those without: an index can serve each, but not their union. */
  private stretchesAfter(after?: Position): Condition[] {
    const { value } = this;
    const beyond = sql.raw(this.spec.isDescending ? '<' : '>');
    if (after && after[0] === null) return [sql`${value} is null and t.id ${beyond} ${after[1]}`];
    const valued = after
      ? sql`(${value}, t.id) ${beyond} (${after[0]}, ${after[1]}) and ${value} is not null`
      : sql`${value} is not null`;
    return this.spec.column === 'name_key' ? [valued] : [valued, sql`${value} is null`];
  }

  private async find(groups: Group[], stretch: Condition, limit: number): Promise<Position[][]> {
    const { keys } = await this.filter();
    const where = allOf([await this.where(), stretch]);
    const isMerged = (group: Group): group is string[] =>
      group !== 'all' && (keys !== undefined || group.length <= MERGEABLE);

    const merged = groups.filter(isMerged);
    const hits = await this.firstInEach(unique(merged.flat()), where, limit, keys);
    const shares = distribute(hits, merged, limit);
    return Promise.all(
      groups.map(async (group) =>
        isMerged(group) ? (shares.get(group) ?? []) : this.walk(group, where, limit, keys),
      ),
    );
  }

  private async walk(
    group: Group,
    where: Condition,
    limit: number,
    keys?: number[],
  ): Promise<Position[]> {
    const conditions = group === 'all' ? where : allOf([where, inContainers(this.db, group)]);
    const query = sql<Hit>`select ${this.value} as value, t.id
      from ${keys ? this.byKeys('items', keys) : sql`items t`}
      where ${conditions} ${this.orderBy()} limit ${limit}`;
    return (await query.execute(this.db.read)).rows.map(({ value, id }) => [value, id]);
  }

  private async firstInEach(
    containers: string[],
    where: Condition,
    limit: number,
    keys?: number[],
  ): Promise<Hit[]> {
    if (containers.length === 0) return [];
    const { dialect, read } = this.db;
    const rows = keys
      ? sql`${this.byKeys('members', keys)}
          where ${dialect.unindexed('t.container')} in ${dialect.table(containers)} and ${where}`
      : dialect.firstMembers(containers, sql`${where} ${this.orderBy()} limit ${limit}`);
    const query = sql<Hit>`select t.container, ${this.value} as value, t.id
      from ${rows} ${this.orderBy()}`;
    return (await query.execute(read)).rows;
  }

  private byKeys(table: 'items' | 'members', keys: number[]): RawBuilder<unknown> {
    return this.db.dialect.rowsWithKeys(table, keys);
  }

  private orderBy(): RawBuilder<unknown> {
    const direction = sql.raw(this.spec.isDescending ? 'desc' : 'asc');
    return sql`order by ${this.value} ${direction}, t.id ${direction}`;
  }

  private filter(): Promise<CompiledFilter> {
    return (this.compiled ??= compileFilter(this.db, this.spec.filter));
  }

  private async where(): Promise<Condition> {
    const { conditions, keys } = await this.filter();
    const list = sql.lit(typeNumbers[this.spec.type]);
    return allOf([
      // With the keys known, no index of the whole list should be walked.
      keys ? sql`${this.db.dialect.unindexed('t.list')} = ${list}` : sql`t.list = ${list}`,
      ...conditions,
      ...this.spec.within.map((containers) => inContainers(this.db, containers)),
    ]);
  }
}

/** Deals ordered hits out to the groups that hold their containers. */
function distribute(hits: Hit[], groups: string[][], limit: number): Map<Group, Position[]> {
  const shares = new Map<Group, Position[]>();
  const pagesByContainer = new Map<string, Position[][]>();
  for (const group of groups) {
    const page: Position[] = [];
    shares.set(group, page);
    for (const id of group) pagesByContainer.set(id, [...(pagesByContainer.get(id) ?? []), page]);
  }
  for (const { container, value, id } of hits) {
    for (const page of pagesByContainer.get(container) ?? []) {
      // An item in two of a group's containers comes twice running.
      if (page.length < limit && page.at(-1)?.[1] !== id) page.push([value, id]);
    }
  }
  return shares;
}
