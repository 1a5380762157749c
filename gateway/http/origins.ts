import cors, { type FastifyCorsOptions } from '@fastify/cors';
import type { FastifyInstance, FastifyRequest } from 'fastify';
import { ApiError } from '../../platform/errors/errors.js';

const signedPath = /^\/(files|thumbnails|views|uploads)\//;
const loopbackHost = /^(localhost|127\.0\.0\.1|\[::1\])(:\d+)?$/i;

/** A signed URL is its own credential, so any page that has been given one may use it. */
const forSignedUrls: FastifyCorsOptions = {
  methods: ['GET', 'HEAD', 'PUT'],
  exposedHeaders: [
    'accept-ranges',
    'content-disposition',
    'content-range',
    'etag',
    'upload-offset',
    'x-file-size',
  ],
};

/** Says which pages may call the gateway from a browser. */
export async function guardOrigins(
  app: FastifyInstance,
  origins: string[],
  isKeyless = false,
): Promise<void> {
  if (isKeyless) app.addHook('onRequest', async (request) => requireLoopback(request));
  const forGraph: FastifyCorsOptions = {
    // In keyless mode every origin passes here, and the hook above keeps other sites out.
    origin: isKeyless || (origins.includes('*') ? '*' : origins),
    methods: ['GET', 'POST'],
    exposedHeaders: ['etag', 'retry-after'],
    maxAge: 600,
  };
  await app.register(cors, {
    delegator: ({ url }, done) => done(null, signedPath.test(url) ? forSignedUrls : forGraph),
  });
}

/**
 * Without keys, being on this machine is the only credential. Any other `Host` is DNS rebinding,
 * and any other `Origin` is a site that the user happens to have open.
 */
function requireLoopback({ headers: { host = '', origin } }: FastifyRequest): void {
  if (!loopbackHost.test(host))
    throw new ApiError('FORBIDDEN', 'The demo answers on localhost only.');
  if (origin === undefined || loopbackHost.test(origin.replace(/^https?:\/\//, ''))) return;
  throw new ApiError('FORBIDDEN', 'The demo answers only pages that are served from localhost.');
}
