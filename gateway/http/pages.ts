import { join } from 'node:path';
import fastifyStatic from '@fastify/static';
import type { FastifyInstance, FastifyReply, FastifyRequest } from 'fastify';
import { packageRoot } from '../../platform/package-root.js';

/** The pages and their scripts, bundled by the build. They need no key and no CDN. */
export async function servePages(app: FastifyInstance): Promise<void> {
  await app.register(fastifyStatic, {
    root: join(packageRoot, 'dist', 'public'),
    prefix: '/static/',
  });
}

export function wantsExplorer({ method, headers }: FastifyRequest): boolean {
  return method === 'GET' && (headers.accept?.startsWith('text/html') ?? false);
}

export function sendExplorer(reply: FastifyReply): FastifyReply {
  return reply.sendFile('explorer.html');
}
