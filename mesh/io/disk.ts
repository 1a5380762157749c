// Reads and writes files, including those too large for one call to `fs`.
import {
  closeSync,
  fstatSync,
  openSync,
  read,
  readFileSync,
  readSync,
  statSync,
  writeSync,
} from 'node:fs';
import { promisify } from 'node:util';
import { checkLimit, defaultLimits } from '../checks/limits.js';
import { MeshError, quote } from '../errors.js';
import { lazyFile, type MeshFile } from './files.js';

/** Node reads and writes less than 2 GiB at a time. */
const MAX_CALL_BYTES = 1 << 30;

/** A large file is read in parts of this size at once, as most of the time goes to page faults. */
const PART_BYTES = 1 << 22;

/** Makes a file that is read from disk when it is needed: in pieces if it is a scan, or else whole. */
export function diskFile(name: string, path: string): MeshFile {
  const file = lazyFile(name, () => readWhole(path));
  const stats = statSync(path);
  // A pipe can be read only once, from its start.
  if (!stats.isFile()) return file;
  let buffer = Buffer.alloc(0);
  const read = (start: number, wanted: number): Uint8Array => {
    const length = Math.max(Math.min(wanted, stats.size - start), 0);
    if (buffer.length < length) buffer = Buffer.allocUnsafeSlow(length);
    const descriptor = openSync(path, 'r');
    try {
      if (length === 0 || readSync(descriptor, buffer, 0, length, start) === length)
        return buffer.subarray(0, length);
      throw new MeshError('MALFORMED', `The file ${quote(name)} shrank while it was being read.`);
    } finally {
      closeSync(descriptor);
    }
  };
  return Object.assign(file, { pieces: { size: stats.size, read } });
}

export function readWhole(path: string): Uint8Array {
  const descriptor = openSync(path, 'r');
  try {
    const size = sizeOf(descriptor, path);
    if (size < MAX_CALL_BYTES) return readFileSync(descriptor);
    const bytes = Buffer.allocUnsafeSlow(size);
    let length = 0;
    for (let got = 1; got > 0; length += got) {
      got = readSync(descriptor, bytes.subarray(length, length + MAX_CALL_BYTES));
    }
    return bytes.subarray(0, length);
  } finally {
    closeSync(descriptor);
  }
}

/**
 * Works like `readWhole`, but reads a large file on the thread pool so that this thread stays free.
 */
export async function readWholeAside(path: string): Promise<Uint8Array> {
  const descriptor = openSync(path, 'r');
  try {
    const size = sizeOf(descriptor, path);
    if (size < PART_BYTES) return readFileSync(descriptor);
    const bytes = Buffer.allocUnsafeSlow(size);
    const reads = Array.from({ length: Math.ceil(size / PART_BYTES) }, async (_, i) => {
      const part = bytes.subarray(i * PART_BYTES, (i + 1) * PART_BYTES);
      const { bytesRead } = await promisify(read)(descriptor, part, 0, part.length, i * PART_BYTES);
      return bytesRead === part.length;
    });
    // The descriptor must outlive every read. If one fails or falls short, `readWhole` tries again.
    const results = await Promise.allSettled(reads);
    return results.every((it) => it.status === 'fulfilled' && it.value) ? bytes : readWhole(path);
  } finally {
    closeSync(descriptor);
  }
}

function sizeOf(descriptor: number, path: string): number {
  const stats = fstatSync(descriptor);
  if (stats.isDirectory())
    throw new MeshError('UNKNOWN_FORMAT', `${quote(path)} is a folder, not a model.`);
  checkLimit(defaultLimits, 'bytes', stats.size, `The file ${quote(path)}`);
  return stats.size;
}

export function writeAll(descriptor: number, bytes: Uint8Array): void {
  for (let at = 0; at < bytes.length;)
    at += writeSync(descriptor, bytes.subarray(at, at + MAX_CALL_BYTES));
}
