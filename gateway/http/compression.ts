// Chooses a content coding (RFC 9110, section 12.5.3), and compresses a response as it streams.
import { pipeline, type Readable, Transform } from 'node:stream';
import { constants, createBrotliCompress, createGzip } from 'node:zlib';
import { negotiate } from '@fastify/accept-negotiator';
import type { FastifyRequest } from 'fastify';
import { ApiError } from '../../platform/errors/errors.js';

export type Coding = 'br' | 'gzip';

/**
 * On IFC these levels take in 60 to 100 MB a second on one core. Higher ones are up to twice as
 * slow, and save a few percent at most. A window of 256 KiB keeps Brotli's memory small.
 */
const compressors: Record<Coding, () => Transform> = {
  br: () =>
    createBrotliCompress({
      params: { [constants.BROTLI_PARAM_QUALITY]: 2, [constants.BROTLI_PARAM_LGWIN]: 18 },
    }),
  gzip: () => createGzip({ level: 4 }),
};

/** A compressor holds its memory for as long as its client takes to read. */
export const MAX_COMPRESSORS = 128;
let reserved = 0;

/** Returns the coding that the client prefers, or nothing if it should get the plain bytes. */
export function acceptedCoding({ headers, raw }: FastifyRequest): Coding | undefined {
  // HTTP/1.0 has no chunks, so without a length a broken transfer would look complete.
  if (raw.httpVersion === '1.0') return undefined;
  const header = headers['accept-encoding']?.toLowerCase() ?? '';
  const coding = negotiate(header, ['br', 'gzip', 'identity']);
  return coding === 'br' || coding === 'gzip' ? coding : undefined;
}

/** Reserves one of the process's compressors until the signal aborts, if one is free. */
export function reserveCompressor(signal: AbortSignal): boolean {
  if (signal.aborted || reserved >= MAX_COMPRESSORS) return false;
  reserved++;
  signal.addEventListener('abort', () => reserved--, { once: true });
  return true;
}

/** The result fails if the body does, and destroying it destroys the body. */
export function compress(body: Readable, coding: Coding, size = 0): Readable {
  return pipeline(body, requireBytes(size), compressors[coding](), () => {});
}

/** Without a Content-Length, the client could not tell that a body had ended early. */
function requireBytes(size: number): Transform {
  let received = 0;
  return new Transform({
    transform(chunk: Buffer, _encoding, done) {
      received += chunk.length;
      done(null, chunk);
    },
    flush(done) {
      if (received >= size) return done();
      const message = `The file has ${size} bytes, but only ${received} could be read.`;
      done(new ApiError('SOURCE_BAD_RESPONSE', message));
    },
  });
}
