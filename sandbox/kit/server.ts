import { once } from 'node:events';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { fastify, type FastifyInstance } from 'fastify';
import { AccessTokens } from './access-tokens.js';
import { installFaults } from './faults.js';
import { parseForm, RequestLog } from './request-log.js';
import { Switches } from './switches.js';

export interface Server {
  /** This is the origin, with no trailing slash. It is known before any route is added. */
  url: string;
  /** Add routes and hooks, then `await app.ready()`. Trailing slashes are significant. */
  app: FastifyInstance;
  switches: Switches;
  requests: RequestLog;
  tokens: AccessTokens;
  close(): Promise<void>;
}

/**
 * Listens on a free loopback port. A JSON body arrives parsed, a form as an object, text as a
 * string and anything else (multipart too) as a Buffer.
 */
export async function openServer(): Promise<Server> {
  // The timeout is longer than a client keeps an idle connection, so that none is closed under a
  // request.
  const http = createServer({ keepAliveTimeout: 72_000 });
  await once(http.listen(0, '127.0.0.1'), 'listening');
  const app = fastify({
    serverFactory: (handler) => http.on('request', handler),
    bodyLimit: 2 ** 31,
    routerOptions: { maxParamLength: 2048 },
  });
  app.addContentTypeParser('*', { parseAs: 'buffer' }, (_, body, done) => done(null, body));
  app.addContentTypeParser(
    'application/x-www-form-urlencoded',
    { parseAs: 'string' },
    (_, body, done) => done(null, parseForm(body.toString())),
  );

  const tokens = new AccessTokens();
  const switches = new Switches(tokens);
  const requests = new RequestLog();
  installFaults(app, switches, requests);

  return {
    url: `http://127.0.0.1:${(http.address() as AddressInfo).port}`,
    app,
    switches,
    requests,
    tokens,
    async close() {
      const closed = new Promise((resolve) => http.close(resolve));
      http.closeAllConnections();
      switches.reset();
      await closed;
    },
  };
}
