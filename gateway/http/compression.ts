// Chooses a content coding (RFC 9110, section 12.5.3), and compresses files and answers.
import { pipeline, Readable, Transform } from 'node:stream';
import {
  brotliCompressSync,
  type BrotliOptions,
  constants,
  createBrotliCompress,
  createGzip,
  gzipSync,
} from 'node:zlib';
import { negotiate } from '@fastify/accept-negotiator';
import type { FastifyReply, FastifyRequest } from 'fastify';
import { ApiError } from '../../platform/errors/errors.js';
import { LARGE_BYTES } from '../limits/shares.js';
import { signalOf } from './contexts.js';

export type Coding = 'br' | 'gzip';

/**
 * On IFC these levels take in 60 to 100 MB a second on one core. Higher ones are up to twice as
 * slow, and save a few percent at most. A window of 256 KiB keeps Brotli's memory small.
 */
const compressors: Record<Coding, () => Transform> = {
  br: () => createBrotliCompress(brotliAt(2)),
  gzip: () => createGzip({ level: 4 }),
};

/**
 * An answer that is not large is compressed in one call, in under a millisecond, since a stream and
 * its trips to another thread would cost three times as much.
 */
const quickCompressors: Record<Coding, (text: string) => Buffer> = {
  br: (text) => brotliCompressSync(text, brotliAt(1)),
  gzip: (text) => gzipSync(text, { level: 1 }),
};

function brotliAt(quality: number): BrotliOptions {
  return {
    params: { [constants.BROTLI_PARAM_QUALITY]: quality, [constants.BROTLI_PARAM_LGWIN]: 18 },
  };
}

/** A shorter answer would gain too little to be worth a compressor. */
const MIN_ANSWER_LENGTH = 2048;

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

/** Returns the body to send for a whole answer, compressed if that is accepted and worthwhile. */
export function compressAnswer(reply: FastifyReply, text: string): string | Buffer | Readable {
  const isKeptPlain = String(reply.getHeader('cache-control')).includes('no-transform');
  if (text.length < MIN_ANSWER_LENGTH || isKeptPlain) return text;
  const coding = acceptedCoding(reply.request);
  const isLarge = text.length > LARGE_BYTES;
  if (!coding || (isLarge && !reserveCompressor(signalOf(reply)))) return text;
  reply.header('content-encoding', coding);
  return isLarge ? compress(Readable.from([text]), coding) : quickCompressors[coding](text);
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
