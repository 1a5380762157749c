import { gzipSync } from 'node:zlib';
import type { FastifyInstance, FastifyReply, FastifyRequest, HTTPMethods } from 'fastify';
import { RexError, unreadable } from './errors.js';
import type { User } from './records.js';
import type { RexState } from './state.js';

/** Clients call either prefix, but links always use this one. */
const linkPrefix = '/rex-gateway/api/v2';
const prefixes = ['/api/v2', linkPrefix];

export interface Call {
  state: RexState;
  user: User;
  /** Every link begins with this. */
  base: string;
  /** The path is relative to the prefix. */
  path: string;
  params: Record<string, string>;
  query: URLSearchParams;
  body: unknown;
  request: FastifyRequest;
  reply: FastifyReply;
}

/** Adds routes that take a bearer token, under both prefixes, with and without a final slash. */
export class Api {
  constructor(
    private readonly app: FastifyInstance,
    private readonly origin: string,
    private readonly state: RexState,
    private readonly authenticate: (request: FastifyRequest) => User,
  ) {
    acceptJson(app);
    compressJson(app);
  }

  /** `handle` returns the body. With none the answer is a 204, unless a status has been set. */
  route(method: HTTPMethods, path: string, handle: (call: Call) => unknown): void {
    const handler = async (request: FastifyRequest, reply: FastifyReply) => {
      const result = await handle(this.callOf(request, reply));
      if (reply.sent) return reply;
      // Spring gives a write no body unless the request has an Accept header.
      const isWanted = request.method === 'GET' || request.headers.accept;
      const body = isWanted ? result : undefined;
      if (body === undefined) return reply.code(reply.statusCode === 201 ? 201 : 204).send();
      const form = request.headers.accept?.includes('application/json') ? 'json' : 'hal+json';
      return reply.type(`application/${form};charset=UTF-8`).send(JSON.stringify(body));
    };
    for (const url of prefixes.flatMap((prefix) => [prefix + path, `${prefix + path}/`])) {
      this.app.route({ method, url, handler });
    }
  }

  private callOf(request: FastifyRequest, reply: FastifyReply): Call {
    const url = new URL(request.url, this.origin);
    return {
      state: this.state,
      user: this.authenticate(request),
      base: this.origin + linkPrefix,
      path: url.pathname.replace(/^.*?\/api\/v2/, ''),
      params: request.params as Call['params'],
      query: url.searchParams,
      body: request.body,
      request,
      reply,
    };
  }
}

export function required({ query }: Call, name: string): string {
  const value = query.get(name);
  if (value === null) throw new RexError(400, `Required parameter '${name}' is not present`);
  return value;
}

/** Unlike Fastify's own parser, this lets a DELETE name a content type and send nothing. */
function acceptJson(app: FastifyInstance): void {
  const types = ['application/json', 'application/hal+json', 'application/merge-patch+json'];
  app.removeContentTypeParser('application/json');
  app.addContentTypeParser(types, { parseAs: 'string' }, (_, text, done) => {
    try {
      done(null, text.length > 0 ? JSON.parse(text.toString()) : undefined);
    } catch {
      done(unreadable('JSON parse error'));
    }
  });
}

function compressJson(app: FastifyInstance): void {
  app.addHook('onSend', (request, reply, payload, done) => {
    const accepts = request.headers['accept-encoding']?.includes('gzip');
    if (!accepts || typeof payload !== 'string') return done(null, payload);
    reply.header('content-encoding', 'gzip');
    done(null, gzipSync(payload, { level: 1 }));
  });
}
