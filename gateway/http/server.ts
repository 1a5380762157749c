// Builds the HTTP server: its limits, health checks, pages, GraphQL endpoint and signed URLs.
import { randomUUID } from 'node:crypto';
import websocket from '@fastify/websocket';
import { fastify, type FastifyBaseLogger, type FastifyInstance, LogController } from 'fastify';
import { handleProtocols } from 'graphql-ws';
import type { Platform } from '../../platform/platform.js';
import type { Config } from '../config/config.js';
import type { Graph } from '../federation/graph.js';
import { observe } from '../observability/observe.js';
import { limitPipelining, refuseUnknownRoutes } from './connections.js';
import { Contexts, type Role } from './contexts.js';
import { serveDownloads } from './download-routes.js';
import { serveGraphql } from './graphql-route.js';
import { sendError } from './http-errors.js';
import { hangUp } from './metered-socket.js';
import { guardOrigins } from './origins.js';
import { serveConsole, serveStatic } from './pages.js';
import { UnauthenticatedLimiter } from './unauthenticated-limiter.js';
import { serveUploads } from './upload-routes.js';

/** Builds a server that has only the health checks and `/metrics`, which is all that a worker serves. */
export async function createProbeServer(
  platform: Platform,
  observer: Graph['observer'],
  config: Config,
): Promise<FastifyInstance> {
  const app = fastify({
    loggerInstance: platform.log as FastifyBaseLogger,
    // Fastify's own log lines would hold whole URLs, and so the tokens of signed ones.
    logController: new LogController({
      disableRequestLogging: true,
      requestIdLogLabel: 'requestId',
    }),
    genReqId: () => randomUUID(),
    bodyLimit: config.limits.bodySize,
    routerOptions: { maxParamLength: 4096 },
    frameworkErrors: sendError,
  });
  const unauthenticated = new UnauthenticatedLimiter(config.limits.strangersPerMinute);
  app.setErrorHandler(async (error: Error, request, reply) =>
    sendError(await unauthenticated.count(error, request, reply), request, reply),
  );
  app.addHook('onResponse', (request, { statusCode, elapsedTime }, done) => {
    const { method, routeOptions } = request;
    const line = {
      method,
      route: routeOptions.url,
      status: statusCode,
      ms: Math.round(elapsedTime),
    };
    request.log[statusCode < 400 || statusCode === 429 ? 'debug' : 'info'](line, 'request');
    done();
  });

  // This comes before any hook that may reject a request, or a rejected upgrade would keep its
  // socket open.
  await app.register(websocket, {
    options: { maxPayload: config.limits.bodySize, handleProtocols },
    errorHandler(error, socket, { log }) {
      log.debug({ reason: error.message }, 'a WebSocket failed');
      // The socket has sent its reason already, and would otherwise read on for half a minute.
      hangUp(socket);
    },
  });
  limitPipelining(app);
  await observe(app, platform, observer, config.metrics);
  await guardOrigins(app, config.cors.origins, platform.settings.access.keyless);
  refuseUnknownRoutes(app);

  app.get('/healthz', async () => ({ status: 'ok' }));
  app.get('/readyz', async (_request, reply) => {
    const isReady = !platform.stopping.aborted && (await platform.canRead());
    return reply.code(isReady ? 200 : 503).send({ status: isReady ? 'ready' : 'unavailable' });
  });
  return app;
}

export async function createServer(
  platform: Platform,
  graph: Graph,
  config: Config,
  role: Role = 'gateway',
): Promise<FastifyInstance> {
  const app = await createProbeServer(platform, graph.observer, config);
  await serveStatic(app);
  if (role === 'gateway') serveConsole(app, config.publicUrl);
  await serveGraphql(app, graph, new Contexts(platform, config.publicUrl, role));
  const serveSigned = async (signed: FastifyInstance): Promise<void> => {
    serveDownloads(signed, platform);
    serveUploads(signed, platform);
  };
  // Without a name, Fastify would search every loaded module for one.
  await app.register(
    Object.assign(serveSigned, { [Symbol.for('fastify.display-name')]: 'signed-urls' }),
  );
  return app;
}
