import type { FastifyInstance } from 'fastify';
import { messageOf, OperatorError, systemCodeOf } from '../../platform/errors/errors.js';

export interface Address {
  host: string;
  /** Port 0 takes any free port. */
  port: number;
}

/** Running jobs and open requests get this long to finish at shutdown. */
export const GRACE_MS = 10_000;

/** Returns the server's base URL. */
export async function listenOn(app: FastifyInstance, { host, port }: Address): Promise<string> {
  try {
    return await app.listen({ host, port });
  } catch (error) {
    const reason = systemCodeOf(error) === 'EADDRINUSE' ? 'it is in use' : messageOf(error);
    throw new OperatorError(`Cannot listen on port ${port} of ${host}: ${reason}.`);
  }
}

/** Takes no more requests, and cuts off those that are still open after `graceMs`. */
export async function stopListening(app: FastifyInstance, graceMs: number): Promise<void> {
  const sweep = setInterval(() => app.server.closeIdleConnections(), 50);
  const cutOff = setTimeout(() => {
    app.server.closeAllConnections();
    for (const socket of app.websocketServer.clients) socket.terminate();
  }, graceMs);
  await app.close();
  clearInterval(sweep);
  clearTimeout(cutOff);
}
