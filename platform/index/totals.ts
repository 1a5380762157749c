// Counts and sums over the index. They read the rollups, and join single items only for a search,
// ids, terms, folders or a range of times.
import { sql } from 'kysely';
import type { Database } from '../db/database.js';
import { unique } from '../values/collections.js';
import type { Group } from './containers.js';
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
import { conditionsOf } from './posting-filters.js';

const SUMS = sql`count(*) as items, count(*) - count(i.size) as unknown_sizes,
  coalesce(sum(i.size), 0) as bytes`;

/** Counts the selected items in each group. */
export async function countIn(
  db: Database,
  selection: Selection,
  groups: readonly Group[],
): Promise<number[]> {
  const sets = groups.filter((group) => group !== 'all');
  const inAny = { ...selection, within: [...selection.within, unique(sets.flat())] };
  const everything = sets.length < groups.length ? await countAll(db, selection) : 0;
  const counts = sets.length === 1 ? [await countAll(db, inAny)] : await countEach(db, inAny, sets);
  let next = 0;
  return groups.map((group) => (group === 'all' ? everything : counts[next++]));
}

/**
 * Returns a query for the `items`, `unknown_sizes` and `bytes` of each `containers`, `source` and
 * `kind`.
 */
export function totalsOf(db: Database, selection: Selection): Part {
  const { rollups, range, hits } = partsOf(db, selection);
  const heads = sql`t.containers, t.source, t.kind`;
  if (hits) {
    return sql`select ${heads}, x.items, x.unknown_sizes, x.bytes
      from (select i.rollup, ${SUMS} from ${hits} group by ${db.dialect.unindexed('i.rollup')}) x
      cross join rollups t where t.id = x.rollup`;
  }
  return range
    ? sql`select ${heads}, ${SUMS} from ${range} group by ${heads}`
    : sql`select ${heads}, t.items, t.unknown_sizes, t.bytes from ${rollups}`;
}

/** Returns a `from` clause with its `where`, which gives each selected row of `rollup_items` as `i`. */
export function itemsOf(db: Database, selection: Selection): Part {
  const { all, range, hits } = partsOf(db, selection);
  return hits ?? range ?? all;
}

async function countAll(db: Database, selection: Selection): Promise<number> {
  const { rollups, range, hits } = partsOf(db, selection);
  const items = hits ?? range;
  const query = items
    ? sql<{ total: number }>`select count(*) as total from ${items}`
    : sql<{ total: number }>`select ${sumOf('t.items')} as total from ${rollups}`;
  return (await query.execute(items ? db.scan : db.read)).rows[0].total;
}

async function countEach(
  db: Database,
  selection: Selection,
  sets: (readonly string[])[],
): Promise<number[]> {
  if (sets.length === 0) return [];
  const pairs = db.dialect.pairs(sets.flatMap((set, n) => set.map((id) => [`${n}`, id] as const)));
  const query = sql<{ a: string; total: number }>`select g.a, ${sumOf('u.items')} as total
    from (select distinct p.a, s.containers
      from ${pairs} p cross join container_sets s where s.container = p.b) g
    join (${totalsOf(db, selection)}) u on u.containers = g.containers
    group by g.a`;
  const { range, hits } = partsOf(db, selection);
  const { rows } = await query.execute((hits ?? range) ? db.scan : db.read);
  const counts = new Map(rows.map(({ a, total }) => [a, total]));
  return sets.map((_, n) => counts.get(`${n}`) ?? 0);
}

export function sumOf(column: string): Part {
  return sql`cast(coalesce(sum(${sql.ref(column)}), 0) as bigint)`;
}

/** Each is a `from` clause with its `where`. */
interface Parts {
  /** The rollups, as `t`. */
  rollups: Part;
  /** The rollups, each with its items as `i`. */
  all: Part;
  /** With conditions that each item is tested for, this is like `all` for those that meet them. */
  range?: Part;
  /** With a condition that finds its own matches, this gives those that meet every other, as `i`. */
  hits?: Part;
}

function partsOf(db: Database, selection: Selection): Parts {
  const { dialect } = db;
  const { type, filter, within } = selection;
  const where = allOf([
    sql`t.list = ${sql.lit(typeNumbers[type])}`,
    ...categoriesOf(db, filter),
    ...within.map((containers) => inSetsWith(db, containers)),
  ]);
  const rollups = sql`rollups t where ${where}`;
  const all = sql`rollups t cross join rollup_items i where i.rollup = t.id and ${where}`;
  const postings = conditionsOf(db, selection);
  const found = hitsOf(db, selection);
  // A common term has far more matches in the whole index than a few projects have items.
  const leading = found
    ? undefined
    : postings.find(({ keys, isNarrow }) => keys && (isNarrow || within.length === 0));
  const hits = found ?? leading?.keys;
  const tests = [
    ...timeRange(sql`i.updated_at`, filter),
    ...postings.filter((it) => it !== leading).map((it) => it.holdsFor(dialect.unindexed('i.key'))),
  ];
  if (hits) {
    const isInRollup = sql`${dialect.unindexed('i.rollup')} in (select t.id from ${rollups})`;
    const conditions = allOf([sql`i.key = h.key`, isInRollup, ...tests]);
    return { rollups, all, hits: sql`(${hits}) h cross join rollup_items i where ${conditions}` };
  }
  if (tests.length === 0) return { rollups, all };
  return { rollups, all, range: allOf([all, ...tests]) };
}
