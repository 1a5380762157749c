import { readSync } from 'node:fs';
import { writeAll } from '../../../mesh/files.js';
import { CHANNEL, type ChildMessage } from '../protocol.js';

const NEWLINE = 0x0a;

export function send(message: ChildMessage): void {
  writeAll(CHANNEL, Buffer.from(`${JSON.stringify(message)}\n`));
}

/** Blocks until the server sends a line. The process exits if the server has gone. */
export function receive(): unknown {
  const chunks: Buffer[] = [];
  while (chunks.at(-1)?.at(-1) !== NEWLINE) {
    const chunk = Buffer.allocUnsafe(1 << 16);
    const length = readSync(CHANNEL, chunk);
    if (length === 0) process.kill(process.pid, 'SIGKILL');
    chunks.push(chunk.subarray(0, length));
  }
  return JSON.parse(Buffer.concat(chunks).toString());
}
