import { type RawBuilder, sql } from 'kysely';
import { among, type Database } from '../db/database.js';
import { searchWords } from './folding.js';
import { type ItemType, typeNumbers } from './items.js';

/** Conditions on columns that `items`, `members` and, but for the last four, `tallies` share. */
export interface RowFilter {
  sources: readonly string[];
  kinds?: readonly string[] | null;
  lifecycles?: readonly string[] | null;
  search?: string | null;
  externalIds?: readonly string[] | null;
  updatedAfter?: string | null;
  updatedBefore?: string | null;
}

export type Condition = RawBuilder<unknown>;

/** Up to this many matches are fetched as keys. More are left to the database to test. */
const MOST_KEYS = 30_000;

export function allOf(conditions: readonly Condition[]): Condition {
  return sql.join(conditions, sql` and `);
}

/** Whether the roll-ups hold enough to answer under this filter. */
export function isTallied(filter: RowFilter): boolean {
  const { search, externalIds, updatedAfter, updatedBefore } = filter;
  return !search?.trim() && !externalIds && !updatedAfter && !updatedBefore;
}

export interface CompiledFilter {
  /** Conditions on the table `t`. */
  conditions: Condition[];
  /** When set, the only row keys that can match. The conditions hold only together with them. */
  keys?: number[];
}

export async function compileFilter(
  db: Database,
  type: ItemType,
  filter: RowFilter,
): Promise<CompiledFilter> {
  const { dialect } = db;
  const conditions: Condition[] = [oneOf(db, 'source', filter.sources)];
  if (filter.kinds) conditions.push(oneOf(db, 'kind', filter.kinds));
  if (filter.lifecycles) conditions.push(oneOf(db, 'lifecycle', filter.lifecycles));
  // The index of the order must not be traded for one that only narrows.
  conditions.push(...timeRange(dialect.unindexed('t.updated_at'), filter));

  let keys: number[] | undefined;
  if (filter.externalIds) {
    const items = db.read.selectFrom('items').select('key');
    const rows = await items.where(among(db, 'external_id', filter.externalIds)).execute();
    keys = rows.map(({ key }) => key);
  }
  if (filter.search?.trim()) {
    const words = searchWords(filter.search);
    if (words.length === 0) return { conditions, keys: [] };
    const hits = dialect.keysWithWords(words);
    keys ??= await unlessMany(db, hits);
    if (!keys || filter.externalIds)
      conditions.push(sql`${dialect.unindexed('t.key')} in (${hits})`);
  }
  // "What changed lately" matches few, and no other order's index could find them.
  const range = timeRange(sql`updated_at`, filter);
  if (range.length > 0) {
    const list = sql`list = ${sql.lit(typeNumbers[type])}`;
    keys ??= await unlessMany(db, sql`select key from items where ${allOf([list, ...range])}`);
  }
  return { conditions, keys };
}

function timeRange(column: Condition, { updatedAfter, updatedBefore }: RowFilter): Condition[] {
  return [
    ...(updatedAfter ? [sql`${column} > ${Date.parse(updatedAfter)}`] : []),
    ...(updatedBefore ? [sql`${column} < ${Date.parse(updatedBefore)}`] : []),
  ];
}

function oneOf({ dialect }: Database, column: string, values: readonly string[]): Condition {
  if (values.length === 0) return sql`1 = 0`;
  return sql`${dialect.unindexed(`t.${column}`)} in (${sql.join([...new Set(values)])})`;
}

async function unlessMany(db: Database, hits: RawBuilder<unknown>): Promise<number[] | undefined> {
  const some = sql<{ keys: string | null }>`select string_agg(cast(key as text), ',') as keys
    from (${hits} limit ${MOST_KEYS + 1}) hits`;
  const [{ keys }] = (await some.execute(db.read)).rows;
  const found = JSON.parse(`[${keys ?? ''}]`) as number[];
  return found.length > MOST_KEYS ? undefined : found;
}

/** The condition that the row `t` is in one of these containers. */
export function inContainers(db: Database, containers: readonly string[]): Condition {
  return sql`exists (select 1 from members m
    where m.key = t.key and ${db.dialect.unindexed('m.container')} in ${db.dialect.table(containers)})`;
}

/** The same for a row of `items` or `tallies`, told by the set of containers that it names. */
export function inSetsWith({ dialect }: Database, containers: readonly string[]): Condition {
  return sql`t.containers in (select s.containers from container_sets s
    where s.container in ${dialect.table(containers)})`;
}
