import { STATUS_CODES } from 'node:http';
import type { FastifyInstance } from 'fastify';
import type { z } from 'zod';

/** This error is answered in the form that REX documents. */
export class RexError extends Error {
  constructor(
    readonly statusCode: number,
    message = 'No message available',
  ) {
    super(message);
  }
}

/** This error is answered as Spring Data REST does, with a body of its own or none. */
export class SpringError extends RexError {
  constructor(
    statusCode: number,
    readonly body?: object,
  ) {
    super(statusCode);
  }
}

export function unreadable(message: string): SpringError {
  return new SpringError(400, { cause: null, message });
}

export function conflict(constraint: string): SpringError {
  const message = `could not execute statement; constraint [${constraint}]`;
  return new SpringError(409, { cause: { cause: null, message }, message });
}

export function invalid(entity: string, property: string, message: string): SpringError {
  return new SpringError(400, { errors: [{ entity, property, invalidValue: null, message }] });
}

/** A missing item, an unmatched search and an unset relation are all a 404 with no body. */
export function found<T>(value: T | undefined): T {
  if (value === undefined) throw new SpringError(404);
  return value;
}

export function parse<T>(entity: string, schema: z.ZodType<T>, body: unknown): T {
  if (Buffer.isBuffer(body) || typeof body === 'string') throw new RexError(415);
  const result = schema.safeParse(body);
  if (result.success) return result.data;
  const [{ path, message }] = result.error.issues;
  throw path.length > 0 ? invalid(entity, path.join('.'), message) : unreadable(message);
}

/** Formats a time with the ending `+0000`, as REX does, although RFC 3339 does not allow it. */
export function timestamp(date: Date): string {
  return date.toISOString().replace('Z', '+0000');
}

export function installErrors(app: FastifyInstance): void {
  app.setNotFoundHandler(() => {
    throw new RexError(404);
  });
  app.setErrorHandler<Error & { statusCode?: number }>((error, request, reply) => {
    const status = error.statusCode ?? 500;
    reply.code(status);
    if (error instanceof SpringError) return reply.send(error.body);
    return reply.send({
      timestamp: timestamp(new Date()),
      status,
      error: STATUS_CODES[status],
      message: error.message,
      path: request.url.split('?')[0],
    });
  });
}
