import Libsql from 'libsql';
import { LRUCache } from 'lru-cache';

export interface StatementResult {
  rows: unknown[];
  changes?: number;
}

interface Prepared {
  statement: Libsql.Statement;
  returns: 'rows' | 'row' | 'nothing';
}

/** One connection to the database file, which keeps the statements that it has prepared. */
export class SqliteConnection {
  private readonly connection: Libsql.Database;
  private readonly prepared = new LRUCache<string, Prepared>({ max: 400 });

  constructor(path: string, pragmas: readonly string[]) {
    this.connection = new Libsql(path);
    // Commands such as `sitegraph key` write while the server does.
    for (const pragma of ['busy_timeout = 15000', ...pragmas]) {
      this.connection.exec(`pragma ${pragma}`);
    }
  }

  execute(sql: string, parameters: readonly unknown[]): StatementResult {
    const { statement, returns } = this.prepared.get(sql) ?? this.prepare(sql);
    const values = parameters.map(bindable);
    try {
      if (returns === 'rows') return { rows: statement.all(values) };
      if (returns === 'row') return { rows: firstRowOf(statement, values) };
      return { rows: [], changes: statement.run(values).changes };
    } catch (error) {
      // A statement that failed half-way would answer its next use with the same failure.
      this.prepared.delete(sql);
      throw error;
    }
  }

  close(): void {
    this.prepared.clear();
    this.connection.close();
  }

  private prepare(sql: string): Prepared {
    const statement = this.connection.prepare(sql);
    const rows = sql.endsWith(' limit 1') ? 'row' : 'rows';
    const prepared: Prepared = { statement, returns: statement.reader ? rows : 'nothing' };
    this.prepared.set(sql, prepared);
    return prepared;
  }
}

/** Unlike `all`, this leaves no native cursor, each of which lengthens a pause of the collector. */
function firstRowOf(statement: Libsql.Statement, values: unknown[]): object[] {
  const found = statement.get(values) as { _metadata: unknown } | undefined;
  if (!found) return [];
  const { _metadata, ...row } = found;
  return [row];
}

/** libsql aborts the process on a boolean, and binds every number as a float. */
function bindable(value: unknown): unknown {
  if (typeof value === 'number') return Number.isSafeInteger(value) ? BigInt(value) : value;
  if (typeof value === 'string' || value === null) return value;
  throw new TypeError(`Expected a string, a number or null to bind, but got ${typeof value}.`);
}
