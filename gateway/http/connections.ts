// These limits apply to every connection, with or without a key.
import type { ServerResponse } from 'node:http';
import type { Socket } from 'node:net';
import type { FastifyInstance } from 'fastify';
import { UserError } from '../../platform/errors/errors.js';

/** At most this many requests may wait on one connection for an earlier one to be answered. */
const MAX_PIPELINED = 32;

/** Node takes requests from a connection as fast as they come, whether or not it has answered any. */
export function limitPipelining(app: FastifyInstance): void {
  const queues = new WeakMap<Socket, Set<ServerResponse>>();
  const queueOf = (socket: Socket): Set<ServerResponse> => {
    const queue = new Set<ServerResponse>();
    queues.set(socket, queue);
    // Node does not emit `close` on a queued response, which would then count as open for ever.
    socket.once('close', () => queue.forEach((response) => response.emit('close')));
    return queue;
  };
  app.addHook('onRequest', ({ raw: { socket } }, reply, done) => {
    const { raw } = reply;
    if (raw.socket) return done();
    const queue = queues.get(socket) ?? queueOf(socket);
    if (queue.size < MAX_PIPELINED && !socket.destroyed) {
      queue.add(raw.once('socket', () => queue.delete(raw)));
    } else {
      reply.hijack();
      socket.destroy();
    }
    done();
  });
}

/**
 * Rejects an unknown route early. Fastify would parse the body, or open the WebSocket, before
 * finding that no route matches.
 */
export function refuseUnknownRoutes(app: FastifyInstance): void {
  const noSuchRoute = (): UserError =>
    new UserError('NOT_FOUND', 'There is no such route. The graph is at /graphql.');
  app.setNotFoundHandler(() => {
    throw noSuchRoute();
  });
  app.addHook('onRequest', (request, _reply, done) => {
    const isStray =
      request.ws && (request.method !== 'GET' || request.routeOptions.url !== '/graphql');
    done(request.is404 || isStray ? noSuchRoute() : undefined);
  });
}
