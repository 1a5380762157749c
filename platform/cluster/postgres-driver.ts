import { setTimeout as sleep } from 'node:timers/promises';
import { CompiledQuery, type DatabaseConnection, type Driver, type QueryResult } from 'kysely';
import pg from 'pg';
import { DatabaseOutage } from '../errors/errors.js';
import { reasonOf } from './unusable.js';

const POOL_SIZE = 10;
/** How long a statement waits for a server that is restarting. */
const RECONNECT_WAIT_MS = 5000;
const RETRY_MS = 200;
/** After this long without an answer, the server is taken to be gone. */
const QUERY_TIMEOUT_MS = 120_000;

/**
 * Transactions take turns, as they do in SQLite: that is what numbers changes in commit order and
 * keeps quotas exact. A node that freezes in its turn is cut off, so that the others can go on.
 */
const BEGIN = `begin isolation level read committed;
  set local idle_in_transaction_session_timeout = '30s';
  select pg_advisory_xact_lock(hashtext('sitegraph'))`;

/** Every count, size and time that we store is a safe integer. */
const types = new pg.TypeOverrides();
types.setTypeParser(pg.types.builtins.INT8, Number);
types.setTypeParser(pg.types.builtins.NUMERIC, Number);

/** PostgreSQL's text holds neither NUL nor half of a surrogate pair. */
export function storable(value: unknown): unknown {
  if (typeof value === 'string') return value.replace(/[\0\p{Cs}]/gu, '\ufffd');
  return Array.isArray(value) ? value.map(storable) : value;
}

/** A pool of connections that outlives a restart of the server. */
export class PoolDriver implements Driver {
  private readonly pool: pg.Pool;

  constructor(
    url: URL,
    private readonly role: 'read' | 'write',
  ) {
    this.pool = new pg.Pool({
      connectionString: url.href,
      application_name: 'sitegraph',
      max: POOL_SIZE,
      connectionTimeoutMillis: 15_000,
      query_timeout: QUERY_TIMEOUT_MS,
      keepAlive: true,
      types,
    });
    // The pool drops a broken connection by itself, but an error that nobody hears ends the process.
    this.pool.on('error', () => {}).on('connect', (client) => client.on('error', () => {}));
  }

  async init(): Promise<void> {}

  async acquireConnection(): Promise<DatabaseConnection> {
    return new Connection(this.pool, this.role === 'read');
  }

  async releaseConnection(connection: DatabaseConnection): Promise<void> {
    (connection as Connection).release();
  }

  async beginTransaction(connection: DatabaseConnection): Promise<void> {
    await (connection as Connection).begin();
  }

  async commitTransaction(connection: DatabaseConnection): Promise<void> {
    await connection.executeQuery(CompiledQuery.raw('commit'));
  }

  async rollbackTransaction(connection: DatabaseConnection): Promise<void> {
    // A lost connection has already rolled back, and throwing here would hide the real error.
    await connection.executeQuery(CompiledQuery.raw('rollback')).catch(() => {});
  }

  destroy(): Promise<void> {
    return this.pool.end();
  }
}

class Connection implements DatabaseConnection {
  private client?: pg.PoolClient;
  private isInTransaction = false;

  constructor(
    private readonly pool: pg.Pool,
    private readonly onlyReads: boolean,
  ) {}

  async begin(): Promise<void> {
    await this.send(BEGIN, [], true);
    this.isInTransaction = true;
  }

  async executeQuery<R>({ sql, parameters }: CompiledQuery): Promise<QueryResult<R>> {
    const { rows, rowCount } = await this.send(sql, parameters.map(storable), this.onlyReads);
    return { rows: rows as R[], numAffectedRows: BigInt(rowCount ?? 0) };
  }

  async *streamQuery<R>(query: CompiledQuery): AsyncIterableIterator<QueryResult<R>> {
    yield await this.executeQuery(query);
  }

  release({ isBroken = false } = {}): void {
    this.client?.release(isBroken);
    this.client = undefined;
  }

  /** A write whose answer was lost may have happened, so only one that was never sent is repeated. */
  private async send(sql: string, values: unknown[], mayRepeat: boolean): Promise<pg.QueryResult> {
    if (this.isInTransaction && !this.client) throw new DatabaseOutage('the connection was lost');
    for (const deadline = Date.now() + RECONNECT_WAIT_MS; ; await sleep(RETRY_MS)) {
      try {
        this.client ??= await this.pool.connect();
        return await this.client.query(sql, values);
      } catch (error) {
        if (this.pool.ending || !isOutage(error)) throw error;
        const isSafe = !this.isInTransaction && (mayRepeat || !this.client);
        this.release({ isBroken: true });
        if (!isSafe || Date.now() > deadline) throw new DatabaseOutage(reasonOf(error));
      }
    }
  }
}

/**
 * Every error is an outage except the server's rejection of a statement or a login. The codes below
 * are those of a lost connection, a shutdown or start, too many clients, a standby, and a
 * transaction left idle: https://www.postgresql.org/docs/current/errcodes-appendix.html
 */
function isOutage(error: unknown): boolean {
  if (!(error instanceof pg.DatabaseError)) return true;
  return /^(08(?!P01)|57P0[123]|53300|25006|25P03)/.test(error.code ?? '');
}
