// Keyset pagination over the index, by a sort value and then the id.
import { sql } from 'kysely';
import type { Database, Sql } from '../db/database.js';
import { unique } from '../values/collections.js';
import type { Group } from './containers.js';
import {
  firstMatchesOfEach,
  firstMembersOfAll,
  firstMembersOfEach,
  orderOf,
  type OrderedRange,
} from './first-members.js';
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
import { conditionsOf, hasFolder } from './posting-filters.js';

export type SortColumn = 'name_key' | 'created_at' | 'updated_at' | 'size';

/** Where a row stands in an order: its sort value, then its id. */
export type Position = [value: string | number | null, id: string];

export interface ListSpec extends Selection {
  column: SortColumn;
  isDescending: boolean;
  /** Whether to walk the order from its end. Positions then come in reverse. */
  isBackward?: boolean;
  /** Whether the caller gave a filter, so that finding a page may scan many rows. */
  isFiltered: boolean;
}

/** A group with more containers than this gets a statement of its own. */
const MAX_MERGED_CONTAINERS = 64;
/**
 * A group is scanned to narrow the matches if it has fewer than this many members for each, since
 * an index entry costs far less than a row.
 */
const MEMBERS_PER_KEY = 6;

/** The plan for finding a page. Without `keys`, the index of the order is scanned. */
interface Plan {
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

/** Finds pages for one filter and order, for any number of groups, with the same few statements. */
export class ListQuery {
  private plan?: Promise<Plan>;
  private readonly list: Part;
  private readonly value: Part;
  private readonly reader: Sql;
  /** The direction of the walk. */
  private readonly isDescending: boolean;

  constructor(
    private readonly db: Database,
    private readonly spec: ListSpec,
  ) {
    this.list = sql.lit(typeNumbers[spec.type]);
    this.value = sql.ref(`t.${spec.column}`);
    this.reader = spec.isFiltered ? db.scan : db.read;
    this.isDescending = spec.isDescending !== Boolean(spec.isBackward);
  }

  /**
   * Returns, for each group, up to `limit` positions that follow `after`. Rows without a value come
   * last.
   */
  async page(groups: readonly Group[], limit: number, after?: Position): Promise<Position[][]> {
    const pages = groups.map((): Position[] => []);
    for (const range of this.rangesAfter(after)) {
      const open = groups.map((_, index) => index).filter((index) => pages[index].length < limit);
      if (open.length === 0) break;
      if (groups.flat().length > MAX_MERGED_CONTAINERS && !(await this.hasAny(range))) continue;
      const found = await this.find(
        open.map((index) => groups[index]),
        range,
        limit,
      );
      open.forEach((index, n) => (pages[index] = [...pages[index], ...found[n]].slice(0, limit)));
    }
    return pages;
  }

  /**
   * Returns, in the order of the walk, a condition for the rows with a value and one for those
   * without: an index can serve each, but not their union.
   */
  private rangesAfter(after?: Position): Part[] {
    const { value, spec } = this;
    const beyond = sql.raw(this.isDescending ? '<' : '>');
    const valued = sql`${value} is not null`;
    const missing = spec.column === 'name_key' ? [] : [sql`${value} is null`];
    if (!after) return spec.isBackward ? [...missing, valued] : [valued, ...missing];
    if (after[0] === null) {
      const rest = sql`${value} is null and t.id ${beyond} ${after[1]}`;
      return spec.isBackward ? [rest, valued] : [rest];
    }
    const rest = sql`(${value}, t.id) ${beyond} (${after[0]}, ${after[1]}) and ${valued}`;
    return spec.isBackward ? [rest] : [rest, ...missing];
  }

  /** One query on the whole list can save a look-up in each of many containers. */
  private async hasAny(range: Part): Promise<boolean> {
    const query = sql`select 1 from items t where t.list = ${this.list} and ${range} limit 1`;
    return (await query.execute(this.db.read)).rows.length > 0;
  }

  private async find(groups: Group[], part: Part, limit: number): Promise<Position[][]> {
    const plan = await (this.plan ??= this.choosePlan());
    const { keys } = plan;
    const { isDescending } = this;
    const where = allOf([plan.where, part]);
    const range = { where, columns: [this.spec.column, 'id'], isDescending, limit };
    const isMerged = (group: Group): group is string[] =>
      group !== 'all' &&
      groups.length > 1 &&
      (keys !== undefined || group.length <= MAX_MERGED_CONTAINERS);

    const merged = groups.filter(isMerged);
    const hits = await this.firstInEach(unique(merged.flat()), range, plan);
    const shares = distribute(hits, merged, limit);
    return Promise.all(
      groups.map(async (group) =>
        isMerged(group) ? (shares.get(group) ?? []) : this.firstIn(group, range, plan),
      ),
    );
  }

  private async firstIn(group: Group, range: OrderedRange, plan: Plan): Promise<Position[]> {
    const { db, reader } = this;
    const { isCostly } = plan;
    const keys = plan.keys && (await this.narrow(plan.keys, group));
    const columns = sql`${this.value} as value, t.id`;
    const items = keys ? db.dialect.rowsWithKeys('items', keys) : sql`items t`;
    let rows = sql`${columns} from ${items} where ${range.where}`;
    if (group !== 'all' && keys) rows = sql`${rows} and ${inSetsWith(db, group)}`;
    else if (group !== 'all') {
      const members = isCostly
        ? firstMatchesOfEach(db, group, range)
        : await firstMembersOfAll(db, reader, group, range);
      rows = sql`distinct ${columns} from ${members}`;
    }
    const query = sql<Hit>`select ${rows} ${orderOf(range)} limit ${range.limit}`;
    return (await query.execute(reader)).rows.map(({ value, id }) => [value, id]);
  }

  /** Leaves out the keys that are not in the group, if the group is small enough to scan. */
  private async narrow(keys: number[], group: Group): Promise<number[]> {
    const { dialect } = this.db;
    if (group === 'all' || group.length > MAX_MERGED_CONTAINERS) return keys;
    // A folder's keys are all in the group already.
    if (hasFolder(this.spec.filter) && !this.spec.filter.search) return keys;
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
    range: OrderedRange,
    { keys, isCostly }: Plan,
  ): Promise<Hit[]> {
    if (containers.length === 0) return [];
    const { dialect } = this.db;
    const firstOfEach = isCostly ? firstMatchesOfEach : firstMembersOfEach;
    const rows = keys
      ? sql`${dialect.rowsWithKeys('members', keys)}
          where ${dialect.unindexed('t.container')} in ${dialect.table(containers)} and ${range.where}`
      : firstOfEach(this.db, containers, range);
    const query = sql<Hit>`select t.container, ${this.value} as value, t.id
      from ${rows} ${orderOf(range)}`;
    return (await query.execute(this.reader)).rows;
  }

  private async choosePlan(): Promise<Plan> {
    const { db, spec, list } = this;
    const { dialect } = db;
    const hits = hitsOf(db, spec);
    const keysOfHits = hits && (await this.keysIfFew(hits));
    const tests: Part[] = [];
    let keys = keysOfHits;
    for (const condition of conditionsOf(db, spec)) {
      const few = !keys && condition.keys && (await this.keysIfFew(condition.keys));
      if (few) keys = few;
      else tests.push(condition.holdsFor(dialect.unindexed('t.key')));
    }
    // A filter on recent changes matches few rows, which the index of another order could not find
    // quickly.
    const times = timeRange(sql`updated_at`, spec.filter);
    const inRange = sql`select key from items where ${allOf([sql`list = ${list}`, ...times])}`;
    if (times.length > 0) keys ??= await this.keysIfFew(inRange);

    const isCostly = hits !== undefined && !keysOfHits;
    const where = allOf([
      // When the plan starts from the keys, no index of the whole list should be scanned.
      sql`${keys ? dialect.unindexed('t.list') : sql`t.list`} = ${list}`,
      ...categoriesOf(db, spec.filter),
      // The planner must keep to the index of the order, and not choose one that only filters.
      ...timeRange(dialect.unindexed('t.updated_at'), spec.filter),
      ...(isCostly ? [sql`${dialect.unindexed('t.key')} in (${hits})`] : []),
      ...tests,
      // A folder is looked for in these containers alone, so its condition implies them.
      ...(hasFolder(spec.filter) ? [] : spec.within).map((each) => inContainers(db, each)),
    ]);
    return { keys, where, isCostly };
  }

  private async keysIfFew(hits: Part): Promise<number[] | undefined> {
    const { fewKeys } = this.db.dialect;
    const some = sql<{ keys: string | null }>`select string_agg(cast(key as text), ',') as keys
      from (${hits} limit ${fewKeys + 1}) hits`;
    const [{ keys }] = (await some.execute(this.reader)).rows;
    const found = numbersIn(keys);
    return found.length > fewKeys ? undefined : found;
  }
}

/** Numbers are fetched as one string, which takes a fraction of the time of as many rows. */
function numbersIn(list: string | null): number[] {
  return JSON.parse(`[${list ?? ''}]`) as number[];
}

/** The condition that a row `t` of any table with a `key` is in one of these containers. */
function inContainers({ dialect }: Database, containers: readonly string[]): Part {
  return sql`exists (select 1 from members m
    where m.key = t.key and ${dialect.unindexed('m.container')} in ${dialect.table(containers)})`;
}

/** Distributes ordered hits among the groups that hold their containers. */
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
      // An item in two of a group's containers appears twice in a row.
      if (page.length < limit && page.at(-1)?.[1] !== id) page.push([value, id]);
    }
  }
  return shares;
}
