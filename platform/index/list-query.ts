import { sql } from 'kysely';
import type { Database, Sql } from '../db/database.js';
import { unique } from '../values/collections.js';
import type { Group } from './containers.js';
import { firstMembersOfAll, firstMembersOfEach, orderOf, type Stretch } from './first-members.js';
import { typeNumbers } from './items.js';
import {
  allOf,
  categoriesOf,
  hitsOf,
  inSetsWith,
  type Part,
  type Selection,
  timeRange,
} from './list-filter.js';

export type SortColumn = 'name_key' | 'created_at' | 'updated_at' | 'size';

/** Where a row stands in an order: its sort value, then its id. */
export type Position = [value: string | number | null, id: string];

export interface ListSpec extends Selection {
  column: SortColumn;
  isDescending: boolean;
  /** Whether the caller has narrowed it, so that a page may lie far along the order. */
  isFiltered: boolean;
}

/** A group of more containers is asked about alone, and not in one statement with the others. */
const MERGEABLE = 64;
/** Fetching a match's row costs as much as passing twenty entries of an index. */
const MEMBERS_PER_KEY = 6;

/** How a page is found. Without `keys`, by a walk along the order. */
interface Approach {
  /** The only rows that can match. */
  keys?: number[];
  /** Conditions on the table `t`, which hold only together with the keys. */
  where: Part;
  /** Whether each statement must first gather a great many matches. */
  isCostly: boolean;
}

interface Hit {
  container: string;
  value: Position[0];
  id: string;
}

/** One filter and order, asked of any number of groups with the same few statements. */
export class ListQuery {
  private chosen?: Promise<Approach>;
  private readonly list: Part;
  private readonly value: Part;
  private readonly reader: Sql;

  constructor(
    private readonly db: Database,
    private readonly spec: ListSpec,
  ) {
    this.list = sql.lit(typeNumbers[spec.type]);
    this.value = sql.ref(`t.${spec.column}`);
    this.reader = spec.isFiltered ? db.scan : db.read;
  }

  /** For each group, up to `limit` positions that follow `after`. Rows without a value come last. */
  async page(groups: readonly Group[], limit: number, after?: Position): Promise<Position[][]> {
    const pages = groups.map((): Position[] => []);
    for (const stretch of this.stretchesAfter(after)) {
      const open = groups.map((_, index) => index).filter((index) => pages[index].length < limit);
      if (open.length === 0) break;
      if (groups.flat().length > MERGEABLE && !(await this.hasAny(stretch))) continue;
      const found = await this.find(
        open.map((index) => groups[index]),
        stretch,
        limit,
      );
      open.forEach((index, n) => (pages[index] = [...pages[index], ...found[n]].slice(0, limit)));
    }
    return pages;
  }

  /** The rows with a value, then those without: an index can serve each, but not their union. */
  private stretchesAfter(after?: Position): Part[] {
    const { value } = this;
    const beyond = sql.raw(this.spec.isDescending ? '<' : '>');
    if (after && after[0] === null) return [sql`${value} is null and t.id ${beyond} ${after[1]}`];
    const valued = after
      ? sql`(${value}, t.id) ${beyond} (${after[0]}, ${after[1]}) and ${value} is not null`
      : sql`${value} is not null`;
    return this.spec.column === 'name_key' ? [valued] : [valued, sql`${value} is null`];
  }

  /** One look at the whole list can spare one at each of many containers. */
  private async hasAny(stretch: Part): Promise<boolean> {
    const query = sql`select 1 from items t where t.list = ${this.list} and ${stretch} limit 1`;
    return (await query.execute(this.db.read)).rows.length > 0;
  }

  private async find(groups: Group[], part: Part, limit: number): Promise<Position[][]> {
    const approach = await (this.chosen ??= this.chooseApproach());
    const { keys } = approach;
    const { column, isDescending } = this.spec;
    const where = allOf([approach.where, part]);
    const stretch = { where, columns: [column, 'id'], isDescending, limit };
    const isMerged = (group: Group): group is string[] =>
      group !== 'all' && groups.length > 1 && (keys !== undefined || group.length <= MERGEABLE);

    const merged = groups.filter(isMerged);
    const hits = await this.firstInEach(unique(merged.flat()), stretch, keys);
    const shares = distribute(hits, merged, limit);
    return Promise.all(
      groups.map(async (group) =>
        isMerged(group) ? (shares.get(group) ?? []) : this.firstIn(group, stretch, approach),
      ),
    );
  }

  private async firstIn(group: Group, stretch: Stretch, approach: Approach): Promise<Position[]> {
    const { db, reader } = this;
    const { isCostly } = approach;
    const keys = approach.keys && (await this.narrow(approach.keys, group));
    const columns = sql`${this.value} as value, t.id`;
    const items = keys ? db.dialect.rowsWithKeys('items', keys) : sql`items t`;
    let rows = sql`${columns} from ${items} where ${stretch.where}`;
    if (group !== 'all' && keys) rows = sql`${rows} and ${inSetsWith(db, group)}`;
    else if (group !== 'all') {
      const members = isCostly
        ? firstMembersOfEach(db, group, stretch)
        : await firstMembersOfAll(db, reader, group, stretch);
      rows = sql`distinct ${columns} from ${members}`;
    }
    const query = sql<Hit>`select ${rows} ${orderOf(stretch)} limit ${stretch.limit}`;
    return (await query.execute(reader)).rows.map(({ value, id }) => [value, id]);
  }

  /** Leaves out the keys that are not in the group, if it has few enough members to pass them all. */
  private async narrow(keys: number[], group: Group): Promise<number[]> {
    const { dialect } = this.db;
    if (group === 'all' || group.length > MERGEABLE) return keys;
    const most = keys.length * MEMBERS_PER_KEY;
    const query = sql<{ passed: number; met: string | null }>`select count(*) as passed,
        string_agg(cast(key as text), ',') filter (where key in ${dialect.table(keys)}) as met
      from (select key from members
        where container in ${dialect.table(group)} and list = ${this.list} limit ${most}) t`;
    const [{ passed, met }] = (await query.execute(this.reader)).rows;
    return passed < most ? unique(numbersIn(met)) : keys;
  }

  private async firstInEach(
    containers: string[],
    stretch: Stretch,
    keys?: number[],
  ): Promise<Hit[]> {
    if (containers.length === 0) return [];
    const { dialect } = this.db;
    const rows = keys
      ? sql`${dialect.rowsWithKeys('members', keys)}
          where ${dialect.unindexed('t.container')} in ${dialect.table(containers)} and ${stretch.where}`
      : firstMembersOfEach(this.db, containers, stretch);
    const query = sql<Hit>`select t.container, ${this.value} as value, t.id
      from ${rows} ${orderOf(stretch)}`;
    return (await query.execute(this.reader)).rows;
  }

  private async chooseApproach(): Promise<Approach> {
    const { db, spec, list } = this;
    const { dialect } = db;
    const hits = hitsOf(db, spec);
    const keysOfHits = hits && (await this.unlessMany(hits));
    // "What changed lately" matches few, and no other order's index could find them.
    const range = timeRange(sql`updated_at`, spec.filter);
    const inRange = sql`select key from items where ${allOf([sql`list = ${list}`, ...range])}`;
    const keys = keysOfHits ?? (range.length > 0 ? await this.unlessMany(inRange) : undefined);

    const isCostly = hits !== undefined && !keysOfHits;
    const where = allOf([
      // Starting from the keys, no index of the whole list should be walked.
      sql`${keys ? dialect.unindexed('t.list') : sql`t.list`} = ${list}`,
      ...categoriesOf(db, spec.filter),
      // The index of the order must not be traded for one that only narrows.
      ...timeRange(dialect.unindexed('t.updated_at'), spec.filter),
      ...(isCostly ? [sql`${dialect.unindexed('t.key')} in (${hits})`] : []),
      ...spec.within.map((containers) => inContainers(db, containers)),
    ]);
    return { keys, where, isCostly };
  }

  private async unlessMany(hits: Part): Promise<number[] | undefined> {
    const { fewKeys } = this.db.dialect;
    const some = sql<{ keys: string | null }>`select string_agg(cast(key as text), ',') as keys
      from (${hits} limit ${fewKeys + 1}) hits`;
    const [{ keys }] = (await some.execute(this.reader)).rows;
    const found = numbersIn(keys);
    return found.length > fewKeys ? undefined : found;
  }
}

/** One text crosses from the database in a fraction of the time of as many rows. */
function numbersIn(list: string | null): number[] {
  return JSON.parse(`[${list ?? ''}]`) as number[];
}

/** The condition that a row `t` of any table with a `key` is in one of these containers. */
function inContainers({ dialect }: Database, containers: readonly string[]): Part {
  return sql`exists (select 1 from members m
    where m.key = t.key and ${dialect.unindexed('m.container')} in ${dialect.table(containers)})`;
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
