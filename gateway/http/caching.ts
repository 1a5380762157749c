// The headers by which a client keeps an answer and asks whether it has changed (RFC 9111).
import type { FastifyReply, FastifyRequest } from 'fastify';

/** A browser keeps the answer but asks each time, so that a revoked key stops at once. */
export const REVALIDATED = 'private, no-cache';

/** `If-None-Match` compares tags whether or not they are weak. */
export function isHeldByClient({ headers }: FastifyRequest, etag: string): boolean {
  return headers['if-none-match']?.includes(etag.replace('W/', '')) ?? false;
}

/** Adds to `Vary`, which CORS may have begun. */
export function varyBy(reply: FastifyReply, ...names: string[]): void {
  reply.header('vary', [reply.getHeader('vary') ?? [], names].flat().join(', '));
}
