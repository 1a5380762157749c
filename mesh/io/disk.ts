import { closeSync, fstatSync, openSync, readFileSync, readSync, writeSync } from 'node:fs';
import { MeshError, quote } from '../errors.js';
import { checkLimit, defaultLimits } from '../limits.js';

/** Node reads and writes less than 2 GiB at a time. */
const PIECE = 1 << 30;

export function readWhole(path: string): Uint8Array {
  const descriptor = openSync(path, 'r');
  try {
    const stats = fstatSync(descriptor);
    if (stats.isDirectory())
      throw new MeshError('UNKNOWN_FORMAT', `${quote(path)} is a folder, not a model.`);
    checkLimit(defaultLimits, 'bytes', stats.size, `The file ${quote(path)}`);
    if (stats.size < PIECE) return readFileSync(descriptor);
    const bytes = Buffer.allocUnsafeSlow(stats.size);
    let length = 0;
    for (let got = 1; got > 0; length += got) {
      got = readSync(descriptor, bytes.subarray(length, length + PIECE));
    }
    return bytes.subarray(0, length);
  } finally {
    closeSync(descriptor);
  }
}

export function writeAll(descriptor: number, bytes: Uint8Array): void {
  for (let at = 0; at < bytes.length;) at += writeSync(descriptor, bytes.subarray(at, at + PIECE));
}
