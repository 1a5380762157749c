import { STATUS_CODES } from 'node:http';
import type { FastifyInstance, FastifyReply, FastifyRequest } from 'fastify';
import { bearerToken } from '../kit/index.js';
import { Caller } from './account/permissions.js';
import { badRequest, DashError, forbidUnless, unreadable } from './errors.js';
import type { DashState } from './state.js';
import { offsetTime } from './wire.js';

type Method = 'GET' | 'POST' | 'PUT' | 'PATCH' | 'DELETE';
/** `id` is the path's `:id`, decoded. Returning nothing answers 204. */
type Handler<Who> = (call: Who & { id: string; body: unknown }) => unknown;

/** Adds routes to the API host, each behind the check of its caller. */
export class Api {
  constructor(
    private readonly app: FastifyInstance,
    private readonly state: DashState,
  ) {
    // The body is left as text, so that a bad token is reported ahead of a bad body.
    app.addContentTypeParser('application/json', { parseAs: 'string' }, (_, text, done) =>
      done(null, text),
    );
    app.setNotFoundHandler((_, reply) => sendError(reply, new DashError(404)));
    app.setErrorHandler((error, _, reply) =>
      sendError(reply, error instanceof DashError ? error : new DashError(500, String(error))),
    );
  }

  /** Adds a route that accepts any valid bearer token, including a portal's. */
  user(method: Method, path: string, handler: Handler<{ caller: Caller }>): void {
    this.route(method, path, handler, (request) => ({ caller: this.authenticate(request) }));
  }

  admin(method: Method, path: string, handler: Handler<{ caller: Caller }>): void {
    this.route(method, path, handler, (request) => {
      const caller = this.authenticate(request);
      forbidUnless(caller.isAdmin);
      return { caller };
    });
  }

  anonymous(method: Method, path: string, handler: Handler<{ authorization?: string }>): void {
    this.route(method, path, handler, (request) => {
      if (bearerToken(request)) throw badRequest('This endpoint takes no Bearer Token');
      return { authorization: request.headers.authorization };
    });
  }

  private authenticate(request: FastifyRequest): Caller {
    const subject = this.state.tokens.subjectOf(bearerToken(request));
    const caller = subject === undefined ? undefined : Caller.of(this.state, subject);
    if (!caller) throw new DashError(401);
    return caller;
  }

  private route<Who>(
    method: Method,
    url: string,
    handler: Handler<Who>,
    identify: (request: FastifyRequest) => Who,
  ): void {
    this.app.route<{ Params: { id: string } }>({
      method,
      url,
      async handler(request, reply) {
        if (request.url.includes('|')) throw badRequest('Invalid character in the request target');
        const who = identify(request);
        const body = method === 'GET' || method === 'DELETE' ? undefined : readJson(request);
        const answer = await handler({ ...who, id: request.params.id, body });
        return reply.code(answer === undefined ? 204 : 200).send(answer);
      },
    });
  }
}

function readJson({ headers, body }: FastifyRequest): unknown {
  if (!headers['content-type']?.startsWith('application/json')) throw new DashError(415);
  try {
    return JSON.parse(String(body));
  } catch {
    throw unreadable('the body is not JSON');
  }
}

function sendError(reply: FastifyReply, { status, detail }: DashError): FastifyReply {
  return reply.code(status).send({
    timestamp: offsetTime(Date.now()),
    status,
    error: STATUS_CODES[status],
    message: detail,
    path: reply.request.url.split('?')[0],
  });
}
