// Reads the bodies of GraphQL requests within the key's share of memory.
import type { FastifyInstance, FastifyReply, FastifyRequest } from 'fastify';
import type { Context } from '../../platform/graph/index.js';
import { checkJson } from '../limits/json-limits.js';
import type { Limits } from '../limits/over-limit.js';
import { LARGE_BYTES, type Share } from '../limits/shares.js';

/** A connection may be idle for this long while memory is reserved for it. */
export const STALL_MS = 30_000;

const sizes = new WeakMap<FastifyRequest, number>();
const whenRead = new WeakMap<FastifyRequest, (bytes: number) => void>();

/** Returns the size of the request's body if it was read, or else the size of its URL. */
export function bytesOf(request: FastifyRequest): number {
  return sizes.get(request) ?? request.url.length;
}

/**
 * Leaves a large body, or one of unknown length, unread until the key's share has memory for it.
 */
export async function reserveBodyMemory(
  { request, raw }: FastifyReply,
  share: Share,
  { platform, request: { signal } }: Context,
): Promise<void> {
  const { bodySize } = platform.settings.limits;
  const { 'content-length': length = 0, 'transfer-encoding': encoding } = request.headers;
  const bytes = encoding ? bodySize : Number(length);
  // Fastify rejects a body that is declared to be too large without reading it.
  if (bytes <= LARGE_BYTES || bytes > bodySize) return;
  const reservation = await share.requests.take(bytes, signal);
  sizes.set(request, bytes);
  raw.setTimeout(STALL_MS);
  whenRead.set(request, (read) => {
    raw.setTimeout(0);
    reservation.shrinkTo(read > LARGE_BYTES ? read : 0);
  });
}

/**
 * Installs a JSON parser that checks the limits before it parses, unless our own gateway sent the
 * body.
 */
export function readBodies(
  app: FastifyInstance,
  limits: Limits,
  isAdmitted: (request: FastifyRequest) => boolean,
): void {
  const parseJson = app.getDefaultJsonParser('error', 'error');
  app.addContentTypeParser<string>(
    'application/json',
    { parseAs: 'string' },
    (request, text, done) => {
      sizes.set(request, text.length);
      whenRead.get(request)?.(text.length);
      try {
        if (!isAdmitted(request)) checkJson(text, limits);
      } catch (error) {
        return done(error as Error);
      }
      if (text.length <= LARGE_BYTES) return void parseJson(request, text, done);
      // Other requests get a turn before a large body is parsed, and again before its variables are
      // coerced.
      const thenDone: typeof done = (...outcome) => void setTimeout(done, 0, ...outcome);
      setTimeout(() => void parseJson(request, text, thenDone));
    },
  );
}
