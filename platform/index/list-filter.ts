import { type RawBuilder, sql } from 'kysely';
import { among, type Database } from '../db/database.js';
import { searchWords } from './folding.js';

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

/** Up to this many hits are fetched and sorted; with more, walking the order's index is quicker. */
const FEW_HITS = 2000;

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
  /** When set, the only row keys that can match, and few enough to look up one by one. */
  keys?: number[];
}

export async function compileFilter(db: Database, filter: RowFilter): Promise<CompiledFilter> {
  const conditions: Condition[] = [oneOf(db, 'source', filter.sources)];
  if (filter.kinds) conditions.push(oneOf(db, 'kind', filter.kinds));
  if (filter.lifecycles) conditions.push(oneOf(db, 'lifecycle', filter.lifecycles));
  // The index of the order must not be traded for one that only narrows.
  const updatedAt = db.dialect.unindexed('t.updated_at');
  if (filter.updatedAfter) conditions.push(sql`${updatedAt} > ${Date.parse(filter.updatedAfter)}`);
  if (filter.updatedBefore) {
    conditions.push(sql`${updatedAt} < ${Date.parse(filter.updatedBefore)}`);
  }

  let keys: number[] | undefined;
  if (filter.externalIds) {
    const items = db.read.selectFrom('items').select('key');
    const rows = await items.where(among(db, 'external_id', filter.externalIds)).execute();
    keys = rows.map(({ key }) => key);
  }
  if (filter.search?.trim()) {
    const words = searchWords(filter.search);
    if (words.length === 0) return { conditions, keys: [] };
    const hits = db.dialect.keysWithWords(words);
    keys ??= await ifFew(db, hits);
    if (!keys || filter.externalIds)
      conditions.push(sql`${db.dialect.unindexed('t.key')} in (${hits})`);
  }
  return { conditions, keys };
}

function oneOf({ dialect }: Database, column: string, values: readonly string[]): Condition {
  if (values.length === 0) return sql`1 = 0`;
  return sql`${dialect.unindexed(`t.${column}`)} in (${sql.join([...new Set(values)])})`;
}

async function ifFew(db: Database, hits: RawBuilder<unknown>): Promise<number[] | undefined> {
  const some = sql<{ keys: string | null }>`select string_agg(cast(key as text), ',') as keys
    from (${hits} limit ${FEW_HITS + 1}) hits`;
  const [{ keys }] = (await some.execute(db.read)).rows;
  const found = keys ? keys.split(',').map(Number) : [];
  return found.length > FEW_HITS ? undefined : found;
}

/** The condition that the row `t` is in one of these containers. */
export function inContainers(db: Database, containers: readonly string[]): Condition {
  return sql`exists (select 1 from members m
    where m.key = t.key and ${db.dialect.unindexed('m.container')} in ${db.dialect.table(containers)})`;
}
