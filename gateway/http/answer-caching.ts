// Decides which GraphQL answers a client may keep and revalidate, and which hold a secret.
import type { GraphQLRequestContextWillSendResponse } from '@apollo/server';
import type { FastifyReply } from 'fastify';
import { digestOf } from '../../platform/values/ids.js';
import { isHeldByClient, REVALIDATED } from './caching.js';

/**
 * Every field that returns a credential, or leads to one, has one of these words in its name, which
 * an operation must spell out whatever its aliases.
 */
const namesSecret = /secret|token|password|passcode|shareLink/i;

/**
 * The length of a compressed answer can give away a secret that stands beside someone else's text
 * (https://www.breachattack.com), so neither we nor a proxy may compress it.
 */
const UNTOUCHED = 'no-store, no-transform';

/**
 * The tag is weak, since it leaves out `extensions`, whose cost report differs each time. Signed
 * URLs stay the same for an hour, and so a kept answer's never have less than an hour to run.
 */
export function describeCaching(
  { request, source = '', response }: GraphQLRequestContextWillSendResponse<object>,
  callerId: string,
): void {
  const { body, http } = response;
  if (namesSecret.test(source)) return void http.headers.set('cache-control', UNTOUCHED);
  if (request.http?.method !== 'GET' || body.kind !== 'single' || body.singleResult.errors) return;
  http.headers.set('etag', `W/"${digestOf([callerId, body.singleResult.data])}"`);
  http.headers.set('cache-control', REVALIDATED);
}

/** Tells whether the answer has a tag, and the client already holds an answer with that tag. */
export function isUnchanged(reply: FastifyReply): boolean {
  const etag = reply.getHeader('etag');
  return typeof etag === 'string' && isHeldByClient(reply.request, etag);
}
