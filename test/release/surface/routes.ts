import { subscribe, unsubscribe } from 'node:diagnostics_channel';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import type { FastifyInstance } from 'fastify';
import type { createGateway } from '../../../gateway/index.js';
import { type Terms, TermsBuilder } from './terms.js';

/**
 * Lists the routes that a gateway adds as it opens. Fastify announces each new server on this
 * channel.
 */
export async function routeTerms(create: typeof createGateway): Promise<Terms> {
  const terms = new TermsBuilder();
  const watch = (message: unknown) =>
    (message as { fastify: FastifyInstance }).fastify.addHook('onRoute', ({ method, url }) => {
      for (const verb of [method].flat()) terms.offer(`${verb} ${url.replace(/:\w+/g, ':')}`);
    });
  const dataDir = mkdtempSync(join(tmpdir(), 'sitegraph-routes-'));
  subscribe('fastify.initialization', watch);
  try {
    await (await create({ config: {}, dataDir, env: {} })).close();
  } finally {
    unsubscribe('fastify.initialization', watch);
    rmSync(dataDir, { recursive: true });
  }
  return terms.finish();
}
