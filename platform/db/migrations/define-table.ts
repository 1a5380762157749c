import { sql } from 'kysely';
import type { Dialect, Sql } from '../database.js';

type ColumnType = 'text' | 'bigint' | 'integer' | 'double precision';

export interface TableDefinition {
  /** A type that ends in `?` may be null. */
  columns: Record<string, ColumnType | `${ColumnType}?`>;
  primaryKey: string[];
  /** The column of the key whose values may be too long for an index. */
  longColumn?: string;
  indexes?: Record<string, { on: string[]; unique?: boolean; where?: string }>;
}

export async function defineTable(
  db: Sql,
  dialect: Dialect,
  name: string,
  { columns, primaryKey, longColumn, indexes = {} }: TableDefinition,
): Promise<void> {
  let table = db.schema.createTable(name);
  for (const [column, declared] of Object.entries(columns)) {
    const type = declared.replace('?', '') as ColumnType;
    table = table.addColumn(column, type === 'text' ? dialect.text : type, (definition) =>
      declared.endsWith('?') ? definition : definition.notNull(),
    );
  }
  if (longColumn) {
    await table.execute();
    const key = primaryKey.map((it) => (it === longColumn ? dialect.indexKey(it) : sql.ref(it)));
    await db.schema
      .createIndex(`${name}_key`)
      .on(name)
      .expression(sql.join(key))
      .unique()
      .execute();
  } else {
    await table.addPrimaryKeyConstraint(`${name}_key`, primaryKey as never[]).execute();
  }

  for (const [suffix, { on, unique, where }] of Object.entries(indexes)) {
    let index = db.schema.createIndex(`${name}_${suffix}`).on(name).columns(on);
    if (unique) index = index.unique();
    if (where) index = index.where(sql.raw<boolean>(where));
    await index.execute();
  }
}
