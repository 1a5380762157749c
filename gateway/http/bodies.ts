// Reads the bodies of GraphQL requests within the key's share of memory.
import type { FastifyInstance, FastifyReply, FastifyRequest } from 'fastify';
import type { Context } from '../../platform/graph/index.js';
import { checkJson } from '../limits/json-limits.js';
import type { Limits } from '../limits/over-limit.js';
import { LARGE_BYTES, type Share } from '../limits/shares.js';

/** How long a connection may take or give nothing while room is held for it. */
export const STALL_MS = 30_000;

const sizes = new WeakMap<FastifyRequest, number>();
const whenRead = new WeakMap<FastifyRequest, (bytes: number) => void>();

/** Of the body that was read, or else of the URL. */
export function bytesOf(request: FastifyRequest): number {
  return sizes.get(request) ?? request.url.length;
}

/** A large body, or one of unknown length, stays unread until the key has room for it. */
export async function awaitRoomForBody(
  { request, raw }: FastifyReply,
  share: Share,
  { platform, request: { signal } }: Context,
): Promise<void> {
  const { bodySize } = platform.settings.limits;
  const { 'content-length': length = 0, 'transfer-encoding': encoding } = request.headers;
  const bytes = encoding ? bodySize : Number(length);
  // Fastify refuses unread a body that is declared to be too large.
  if (bytes <= LARGE_BYTES || bytes > bodySize) return;
  const hold = await share.requests.take(bytes, signal);
  sizes.set(request, bytes);
  raw.setTimeout(STALL_MS);
  whenRead.set(request, (read) => {
    raw.setTimeout(0);
    hold.shrinkTo(read > LARGE_BYTES ? read : 0);
  });
}

/** JSON is measured before it is parsed, unless our own gateway has sent it. */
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
      // Others are heard before a large body is parsed, and again before its variables are coerced.
      const thenDone: typeof done = (...outcome) => void setTimeout(done, 0, ...outcome);
      setTimeout(() => void parseJson(request, text, thenDone));
    },
  );
}
