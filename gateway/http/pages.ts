import { readFile } from 'node:fs/promises';
import { join } from 'node:path';
import fastifyStatic from '@fastify/static';
import type { FastifyInstance, FastifyReply, FastifyRequest } from 'fastify';
import { systemCodeOf } from '../../platform/errors/errors.js';
import { packageRoot } from '../../platform/runtime/package-root.js';

/** Maps each directive of a Content-Security-Policy to its sources. */
type Policy = Record<string, string[]>;

const root = join(packageRoot, 'dist', 'public');

const strictest: Policy = {
  'default-src': ["'none'"],
  'script-src': ["'self'"],
  'connect-src': ["'self'"],
  'base-uri': ["'none'"],
  'form-action': ["'none'"],
  'frame-ancestors': ["'none'"],
};

const explorerPolicy: Policy = {
  ...strictest,
  // Monaco, the editor, lays out its lines with inline styles.
  'style-src': ["'self'", "'unsafe-inline'"],
  'img-src': ["'self'", 'data:'],
  'font-src': ["'self'", 'data:'],
};

function consolePolicy(publicUrl: string | undefined): Policy {
  // Signed URLs point at `publicUrl`, whichever host name the page was loaded from. The 3D
  // viewer reads a model's textures from blobs.
  const files = ["'self'", ...(publicUrl ? [new URL(publicUrl).origin] : []), 'blob:'];
  return {
    ...strictest,
    // The 3D viewer's meshopt decoder is WebAssembly.
    'script-src': ["'self'", "'wasm-unsafe-eval'"],
    'style-src': ["'self'"],
    'connect-src': files,
    'img-src': [...files, 'data:'],
  };
}

/** Serves the pages' bundled scripts and styles. They need no key and no CDN. */
export async function serveStatic(app: FastifyInstance): Promise<void> {
  // The plugin gets no root here, so that it does not complain when the pages have not been built.
  await app.register(fastifyStatic, { serve: false, index: false });
  app.get<{ Params: { '*': string } }>('/static/*', ({ params: { '*': path } }, reply) => {
    // HTML is not served here, since a page gets its security policy only from its own route.
    if (!/^[\w./-]+\.(js|css|svg|ttf|txt)$/.test(path)) return reply.callNotFound();
    return reply.header('x-content-type-options', 'nosniff').sendFile(path, root);
  });
}

export function serveConsole(app: FastifyInstance, publicUrl?: string): void {
  app.get('/', (_request, reply) => sendPage(reply, 'console.html', consolePolicy(publicUrl)));
}

export function wantsExplorer({ method, headers }: FastifyRequest): boolean {
  return method === 'GET' && (headers.accept?.startsWith('text/html') ?? false);
}

export function sendExplorer(reply: FastifyReply): Promise<FastifyReply> {
  return sendPage(reply.header('vary', 'accept'), 'explorer.html', explorerPolicy);
}

async function sendPage(reply: FastifyReply, name: string, policy: Policy): Promise<FastifyReply> {
  const page = await readPage(name);
  if (!page) {
    const advice = 'The pages have not been built: run "npm run build". The graph is at /graphql.';
    return reply.code(404).type('text/plain; charset=utf-8').send(advice);
  }
  const directives = Object.entries(policy).map((entry) => entry.flat().join(' '));
  return reply
    .type('text/html; charset=utf-8')
    .headers({
      'content-security-policy': directives.join('; '),
      'x-content-type-options': 'nosniff',
      'referrer-policy': 'no-referrer',
      'cache-control': 'no-cache',
    })
    .send(page);
}

/** scripts/bundle.js copies the pages in after their scripts, so a page that is there is complete. */
async function readPage(name: string): Promise<Buffer | undefined> {
  try {
    return await readFile(join(root, name));
  } catch (error) {
    if (systemCodeOf(error) === 'ENOENT') return undefined;
    throw error;
  }
}
