import { closeSync, fstatSync, openSync, read, readFileSync, readSync, writeSync } from 'node:fs';
import { promisify } from 'node:util';
import { checkLimit, defaultLimits } from '../checks/limits.js';
import { MeshError, quote } from '../errors.js';

/** Node reads and writes less than 2 GiB at a time. */
const PIECE = 1 << 30;

/** Most of a read's time goes to supplying fresh memory, which several threads can do at once. */
const SHARE = 1 << 22;

export function readWhole(path: string): Uint8Array {
  const descriptor = openSync(path, 'r');
  try {
    const size = sizeOf(descriptor, path);
    if (size < PIECE) return readFileSync(descriptor);
    const bytes = Buffer.allocUnsafeSlow(size);
    let length = 0;
    for (let got = 1; got > 0; length += got) {
      got = readSync(descriptor, bytes.subarray(length, length + PIECE));
    }
    return bytes.subarray(0, length);
  } finally {
    closeSync(descriptor);
  }
}

/** Like `readWhole`, but a large file is read on other threads while this one goes on. */
export async function readWholeAside(path: string): Promise<Uint8Array> {
  const descriptor = openSync(path, 'r');
  try {
    const size = sizeOf(descriptor, path);
    if (size < SHARE) return readFileSync(descriptor);
    const bytes = Buffer.allocUnsafeSlow(size);
    const reads = Array.from({ length: Math.ceil(size / SHARE) }, async (_, i) => {
      const share = bytes.subarray(i * SHARE, (i + 1) * SHARE);
      const { bytesRead } = await promisify(read)(descriptor, share, 0, share.length, i * SHARE);
      return bytesRead === share.length;
    });
    // The descriptor must outlive every read. If one fell short, the plain way says why or mends it.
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
  for (let at = 0; at < bytes.length;) at += writeSync(descriptor, bytes.subarray(at, at + PIECE));
}
