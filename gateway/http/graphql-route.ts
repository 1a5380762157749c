import { fastifyApolloHandler } from '@as-integrations/fastify';
import type { FastifyInstance, FastifyReply, FastifyRequest } from 'fastify';
import type { Context } from '../../platform/graph/index.js';
import type { Graph } from '../federation/graph.js';
import { isData } from '../federation/results.js';
import { LARGE_BYTES } from '../limits/shares.js';
import { isUnchanged } from './answer-caching.js';
import { startApollo, withOurCodes } from './apollo.js';
import { reserveBodyMemory, bytesOf, readBodies, STALL_MS } from './bodies.js';
import { varyBy } from './caching.js';
import { compressAnswer } from './compression.js';
import { type Contexts, signalOf } from './contexts.js';
import { streamEvents, wantsEventStream } from './event-stream.js';
import { sendExplorer, wantsExplorer } from './pages.js';
import { websocketHandler } from './websocket.js';

/**
 * Serves `/graphql` over POST, GET, WebSocket and server-sent events, and the explorer to a
 * browser.
 */
export async function serveGraphql(
  app: FastifyInstance,
  graph: Graph,
  contexts: Contexts,
): Promise<void> {
  const apollo = await startApollo(graph, contexts.platform.log);
  app.addHook('onClose', () => apollo.stop());

  const opened = new WeakMap<FastifyRequest, Context>();
  const contextOf = (request: FastifyRequest): Context => opened.get(request) as Context;
  const answer = fastifyApolloHandler(apollo, {
    context: async (request) => ({ context: contextOf(request) }),
  });

  const { limits } = contexts.platform.settings;
  readBodies(app, limits, (request) => opened.get(request)?.request.isAdmitted ?? false);

  const options = {
    url: '/graphql',
    // This runs before the body is read, so that no body is parsed for an unauthenticated caller.
    async onRequest(request: FastifyRequest, reply: FastifyReply) {
      if (request.ws) return undefined;
      if (wantsExplorer(request)) return sendExplorer(reply);
      reply.header('cache-control', 'no-store');
      varyBy(reply, 'Accept', 'Accept-Encoding', 'Authorization');
      const context = await contexts.open(request, signalOf(reply));
      opened.set(request, context);
      await reserveBodyMemory(reply, await graph.admission.enter(context), context);
      return undefined;
    },
    onSend(
      request: FastifyRequest,
      reply: FastifyReply,
      payload: unknown,
      done: (error: null, payload: unknown) => void,
    ) {
      const [context, { statusCode }] = [opened.get(request), reply];
      if (context && statusCode >= 400 && statusCode < 500 && statusCode !== 429) {
        graph.admission.chargeRejectedRequest(context, bytesOf(request));
      }
      if (typeof payload !== 'string') return done(null, payload);
      if (payload.length > LARGE_BYTES) reply.raw.setTimeout(STALL_MS);
      done(null, compressAnswer(reply, payload));
    },
    async handler(request: FastifyRequest, reply: FastifyReply): Promise<unknown> {
      await graph.admission.awaitTurn(contextOf(request));
      for (const given of [request.query, request.body]) {
        const text = isData(given) && given.query;
        if (typeof text === 'string') graph.documentLimits.check(text, contextOf(request));
      }
      if (wantsEventStream(request, limits))
        return streamEvents(graph, contextOf(request), request, reply);
      const body: unknown = await answer.call(app, request, reply);
      if (isUnchanged(reply)) return reply.code(304).removeHeader('content-type').send();
      return reply.statusCode < 400 ? body : withOurCodes(String(body), request.id);
    },
  };
  app.route({ ...options, method: 'POST' });
  app.route({ ...options, method: 'GET', wsHandler: websocketHandler(graph, contexts) });
}
