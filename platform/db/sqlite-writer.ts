// The entry of the thread that does every write, so that no commit ever holds up a request.
import { parentPort, workerData } from 'node:worker_threads';
import { SqliteConnection, type StatementResult } from './sqlite-connection.js';

export type WriterRequest = { sql: string; parameters: readonly unknown[] } | 'close';
export type WriterReply = StatementResult | { error: { message: string; code?: string } };

// FULL makes a commit survive a power cut: a refresh token that is lost locks its source out.
const pragmas = ['journal_mode = wal', 'synchronous = full', 'cache_size = -32000'];
const connection = new SqliteConnection(workerData as string, pragmas);

function answer(request: WriterRequest): WriterReply {
  try {
    if (request !== 'close') return connection.execute(request.sql, request.parameters);
    connection.execute('pragma wal_checkpoint(passive)', []);
    connection.close();
    return { rows: [] };
  } catch (error) {
    const { message, code } = error as NodeJS.ErrnoException;
    return { error: { message, code } };
  }
}

parentPort?.on('message', (request: WriterRequest) => parentPort?.postMessage(answer(request)));
