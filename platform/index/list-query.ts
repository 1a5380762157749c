import { type RawBuilder, sql } from 'kysely';
import { unique } from '../batches.js';
import type { Database } from '../db/database.js';
import { firstMembersOfAll, orderOf, type Stretch } from './first-members.js';
import { type ItemType, typeNumbers } from './items.js';
import {
  allOf,
  type CompiledFilter,
  compileFilter,
  type Condition,
  inContainers,
  inSetsWith,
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

/** A group of more containers is asked about alone, and not in one statement with the others. */
const MERGEABLE = 64;
/** Up to this many matches are fetched and sorted; with more, walking the order's index is quicker. */
const FEW_KEYS = 2000;

const TALLIED = sql`cast(coalesce(sum(t.items), 0) as bigint)`;

type Part = RawBuilder<unknown>;
type Total = { total: number };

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
    const counts = new Map<string, number>();
    if (pairs.length > 0) {
      const query = await this.countsByGroup(this.db.dialect.pairs(pairs));
      for (const { a, total } of (await query.execute(this.db.read)).rows) counts.set(a, total);
    }
    const everything = groups.includes('all') ? await this.countEverything() : 0;
    return groups.map((group, n) => (group === 'all' ? everything : (counts.get(`${n}`) ?? 0)));
  }

  /** `pairs` has each group's number as `a`, beside each of its containers. */
  private async countsByGroup(pairs: Part): Promise<RawBuilder<{ a: string; total: number }>> {
    if (isTallied(this.spec.filter)) {
      return sql`select g.a, ${TALLIED} as total
        from (select distinct p.a, s.containers
          from ${pairs} p cross join container_sets s where s.container = p.b) g
        cross join tallies t where t.containers = g.containers and ${await this.whereTallied()}
        group by g.a`;
    }
    const { keys } = await this.filter();
    const members = keys
      ? sql`${this.byKeys('members', keys)} join ${pairs} g on g.b = t.container`
      : sql`${pairs} g cross join members t`;
    return sql`select g.a, count(distinct t.key) as total
      from ${members} where t.container = g.b and ${await this.where(keys)} group by g.a`;
  }

  private async countEverything(): Promise<number> {
    const { keys } = await this.filter();
    const query = isTallied(this.spec.filter)
      ? sql<Total>`select ${TALLIED} as total from tallies t where ${await this.whereTallied()}`
      : sql<Total>`select count(*) as total
          from ${keys ? this.byKeys('items', keys) : sql`items t`} where ${await this.where(keys)}`;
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

  private async find(groups: Group[], part: Condition, limit: number): Promise<Position[][]> {
    const filter = await this.filter();
    const keys = filter.keys && filter.keys.length <= FEW_KEYS ? filter.keys : undefined;
    const { column, isDescending } = this.spec;
    const where = allOf([await this.where(keys), part]);
    const stretch = { where, columns: [column, 'id'], isDescending, limit };
    const isMerged = (group: Group): group is string[] =>
      group !== 'all' && groups.length > 1 && (keys !== undefined || group.length <= MERGEABLE);

    const merged = groups.filter(isMerged);
    const hits = await this.firstInEach(unique(merged.flat()), stretch, keys);
    const shares = distribute(hits, merged, limit);
    return Promise.all(
      groups.map(async (group) =>
        isMerged(group) ? (shares.get(group) ?? []) : this.firstIn(group, stretch, keys),
      ),
    );
  }

  private async firstIn(group: Group, stretch: Stretch, keys?: number[]): Promise<Position[]> {
    const columns = sql`${this.value} as value, t.id`;
    const items = keys ? this.byKeys('items', keys) : sql`items t`;
    let rows = sql`${columns} from ${items} where ${stretch.where}`;
    if (group !== 'all') {
      rows = keys
        ? sql`${rows} and ${inContainers(this.db, group)}`
        : sql`distinct ${columns} from ${await firstMembersOfAll(this.db, group, stretch)}`;
    }
    const query = sql<Hit>`select ${rows} ${orderOf(stretch)} limit ${stretch.limit}`;
    return (await query.execute(this.db.read)).rows.map(({ value, id }) => [value, id]);
  }

  private async firstInEach(
    containers: string[],
    stretch: Stretch,
    keys?: number[],
  ): Promise<Hit[]> {
    if (containers.length === 0) return [];
    const { dialect, read } = this.db;
    const { where, limit } = stretch;
    const order = orderOf(stretch);
    const rows = keys
      ? sql`${this.byKeys('members', keys)}
          where ${dialect.unindexed('t.container')} in ${dialect.table(containers)} and ${where}`
      : dialect.firstMembers(containers, sql`${where} ${order} limit ${limit}`);
    const query = sql<Hit>`select t.container, ${this.value} as value, t.id from ${rows} ${order}`;
    return (await query.execute(read)).rows;
  }

  private byKeys(table: 'items' | 'members', keys: number[]): Part {
    return this.db.dialect.rowsWithKeys(table, keys);
  }

  private filter(): Promise<CompiledFilter> {
    return (this.compiled ??= compileFilter(this.db, this.spec.type, this.spec.filter));
  }

  /** `lookedUp` is given where the statement starts from the filter's keys. */
  private async where(lookedUp?: number[]): Promise<Condition> {
    const { db, spec } = this;
    const { dialect } = db;
    const { conditions, keys } = await this.filter();
    // Starting from the keys, no index of the whole list should be walked.
    const list = lookedUp ? dialect.unindexed('t.list') : sql`t.list`;
    return allOf([
      sql`${list} = ${sql.lit(typeNumbers[spec.type])}`,
      ...(keys && !lookedUp ? [sql`${dialect.unindexed('t.key')} in ${dialect.table(keys)}`] : []),
      ...conditions,
      ...spec.within.map((containers) => inContainers(db, containers)),
    ]);
  }

  private async whereTallied(): Promise<Condition> {
    const { type, within } = this.spec;
    return allOf([
      sql`t.list = ${sql.lit(typeNumbers[type])}`,
      ...(await this.filter()).conditions,
      ...within.map((containers) => inSetsWith(this.db, containers)),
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
