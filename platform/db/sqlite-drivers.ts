import { once } from 'node:events';
import { Worker } from 'node:worker_threads';
import { CompiledQuery, type DatabaseConnection, type Driver, type QueryResult } from 'kysely';
import { builtEntry } from '../runtime/package-root.js';
import { SqliteConnection, type StatementResult } from './sqlite-connection.js';
import type { ThreadReply, ThreadRequest, ThreadSettings } from './sqlite-thread.js';

/** A Kysely driver that is its own single connection. */
abstract class SingleConnectionDriver implements Driver, DatabaseConnection {
  constructor(
    protected readonly path: string,
    protected readonly pragmas: readonly string[],
  ) {}

  protected abstract execute(query: CompiledQuery): StatementResult | Promise<StatementResult>;
  abstract init(): Promise<void>;
  abstract destroy(): Promise<void>;

  async acquireConnection(): Promise<DatabaseConnection> {
    return this;
  }
  async releaseConnection(): Promise<void> {}

  async executeQuery<R>(query: CompiledQuery): Promise<QueryResult<R>> {
    const { rows, changes } = await this.execute(query);
    return { rows: rows as R[], numAffectedRows: BigInt(changes ?? 0) };
  }
  async *streamQuery<R>(query: CompiledQuery): AsyncIterableIterator<QueryResult<R>> {
    yield await this.executeQuery(query);
  }

  // `immediate` waits for another process's write, where a plain `begin` would fail later on.
  async beginTransaction(): Promise<void> {
    await this.execute(CompiledQuery.raw('begin immediate'));
  }
  async commitTransaction(): Promise<void> {
    await this.execute(CompiledQuery.raw('commit'));
  }
  async rollbackTransaction(): Promise<void> {
    // After a full disk SQLite has already rolled back, and throwing here would hide the real
    // error.
    await this.executeQuery(CompiledQuery.raw('rollback')).catch(() => {});
  }
}

/**
 * Runs statements on the calling thread, since an indexed read takes less time than a message to
 * another.
 */
export class DirectDriver extends SingleConnectionDriver {
  private connection?: SqliteConnection;

  async init(): Promise<void> {
    this.connection = new SqliteConnection(this.path, this.pragmas);
  }

  protected execute({ sql, parameters }: CompiledQuery): StatementResult {
    if (!this.connection) throw new Error('The database is closed.');
    return this.connection.execute(sql, parameters);
  }

  async destroy(): Promise<void> {
    this.connection?.close();
    this.connection = undefined;
  }
}

/** Hands statements to a thread of its own, for one user of the connection at a time. */
export class ThreadDriver extends SingleConnectionDriver {
  private worker!: Worker;
  private readonly waiting: (() => void)[] = [];
  private isTaken = false;
  private failure?: Error;

  constructor(
    path: string,
    pragmas: readonly string[],
    private readonly writes = false,
  ) {
    super(path, pragmas);
  }

  async init(): Promise<void> {
    const workerData: ThreadSettings = {
      path: this.path,
      pragmas: this.pragmas,
      writes: this.writes,
    };
    this.worker = new Worker(builtEntry('platform/db/sqlite-thread.js'), {
      workerData,
      execArgv: [],
      // It keeps nothing between statements, so more room for garbage would only be idle memory.
      resourceLimits: { maxYoungGenerationSizeMb: 2 },
    });
    this.worker.on('error', (error) => (this.failure = error));
  }

  override async acquireConnection(): Promise<DatabaseConnection> {
    if (this.isTaken) await new Promise<void>((resolve) => this.waiting.push(resolve));
    this.isTaken = true;
    return this;
  }

  override async releaseConnection(): Promise<void> {
    const next = this.waiting.shift();
    if (next) next();
    else this.isTaken = false;
  }

  protected execute({ sql, parameters }: CompiledQuery): Promise<StatementResult> {
    return this.send({ sql, parameters });
  }

  async destroy(): Promise<void> {
    await this.acquireConnection();
    if (!this.failure) await this.send('close');
    this.failure = new Error('The database is closed.');
    await this.worker.terminate();
    await this.releaseConnection();
  }

  private async send(request: ThreadRequest): Promise<StatementResult> {
    if (this.failure) throw this.failure;
    this.worker.postMessage(request);
    const [reply] = (await once(this.worker, 'message')) as [ThreadReply];
    if ('error' in reply) throw Object.assign(new Error(reply.error.message), reply.error);
    return reply;
  }
}
