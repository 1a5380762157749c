// Unwraps a gzipped model (https://www.rfc-editor.org/rfc/rfc1952), within the limits on size.
import { gunzipSync } from 'node:zlib';
import type { Limits } from '../checks/limits.js';
import { describeError, malformed, MeshError, quote } from '../errors.js';
import { type MeshFile, piecesOf } from './files.js';
import { viewOf } from './text.js';

const MIN_CHUNK_BYTES = 1 << 16;
/** Deflate compresses by at most this much. */
const MAX_RATIO = 1032;

export function isGzip(file: MeshFile): boolean {
  const head = piecesOf(file).read(0, 4);
  return head.length > 3 && head[0] === 0x1f && head[1] === 0x8b && head[2] === 8;
}

/** Returns the name that a file has once it is inflated: `chair.obj` for `chair.obj.gz`. */
export function withoutGzip(name: string): string {
  return name.replace(/\.gz$/i, '');
}

export function gunzip({ name, bytes }: MeshFile, limits: Limits): MeshFile {
  const maxOutputLength = Math.min(limits.unzippedBytes, limits.bytes);
  // The size in the trailer is only a hint, but one chunk of the full size saves a copy.
  const declared = viewOf(bytes).getUint32(bytes.length - 4, true);
  const likely = Math.min(declared, bytes.length * MAX_RATIO, maxOutputLength, 2 ** 31 - 2);
  const chunkSize = Math.max(likely + 1, MIN_CHUNK_BYTES);
  try {
    return { name: withoutGzip(name), bytes: gunzipSync(bytes, { maxOutputLength, chunkSize }) };
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code !== 'ERR_BUFFER_TOO_LARGE')
      throw malformed('gzip', quote(name), `it does not inflate (${describeError(error)})`);
    const most = maxOutputLength.toLocaleString('en-US');
    throw new MeshError(
      'LIMIT_EXCEEDED',
      `The file ${quote(name)} inflates to more than the limit of ${most} bytes.`,
    );
  }
}
