import Libsql from 'libsql';
import { LRUCache } from 'lru-cache';

export interface StatementResult {
  rows: unknown[];
  changes?: number;
}

interface Prepared {
  statement: Libsql.Statement;
  returnsRows: boolean;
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
    const { statement, returnsRows } = this.prepared.get(sql) ?? this.prepare(sql);
    const values = parameters.map(bindable);
    try {
      if (returnsRows) return { rows: statement.all(values) };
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
    const prepared = { statement, returnsRows: statement.reader };
    this.prepared.set(sql, prepared);
    return prepared;
  }
}

/** libsql aborts the process on a boolean, and binds every number as a float. */
function bindable(value: unknown): unknown {
  if (typeof value === 'number') return Number.isSafeInteger(value) ? BigInt(value) : value;
  if (typeof value === 'string' || value === null) return value;
  throw new TypeError(`Expected a string, a number or null to bind, but got ${typeof value}.`);
}
