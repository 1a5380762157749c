// The entry of a thread that writes or scans, so that no commit or long read holds up a request.
import { parentPort, workerData } from 'node:worker_threads';
import { SqliteConnection, type StatementResult } from './sqlite-connection.js';

export type ThreadSettings = { path: string; pragmas: readonly string[]; writes: boolean };
export type ThreadRequest = { sql: string; parameters: readonly unknown[] } | 'close';
export type ThreadReply = StatementResult | { error: { message: string; code?: string } };

const { path, pragmas, writes } = workerData as ThreadSettings;
const connection = new SqliteConnection(path, pragmas);

function answer(request: ThreadRequest): ThreadReply {
  try {
    if (request !== 'close') return connection.execute(request.sql, request.parameters);
    if (writes) connection.execute('pragma wal_checkpoint(passive)', []);
    connection.close();
    return { rows: [] };
  } catch (error) {
    const { message, code } = error as NodeJS.ErrnoException;
    return { error: { message, code } };
  }
}

parentPort?.on('message', (request: ThreadRequest) => parentPort?.postMessage(answer(request)));
