import { readSync } from 'node:fs';
import { writeAll } from '../../../mesh/files.js';
import { CHANNEL, type ChildMessage } from '../protocol.js';

const NEWLINE = 0x0a;

export function send(message: ChildMessage): void {
  // On Node 24, `readline` also ends a line at these two separators, which JSON leaves as they are.
  const line = JSON.stringify(message)
    .replaceAll('\u2028', '\\u2028')
    .replaceAll('\u2029', '\\u2029');
  writeAll(CHANNEL, Buffer.from(`${line}\n`));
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
