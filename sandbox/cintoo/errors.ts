import { STATUS_CODES } from 'node:http';
import type { FastifyInstance } from 'fastify';
import type { z } from 'zod';

export class CintooError extends Error {
  constructor(
    readonly status: number,
    /** Without a code, the body takes the older form `{status, type}`. */
    readonly errorCode: string | undefined,
    detail: string,
    readonly errorValues?: object,
  ) {
    super(detail);
  }
}

export function invalidInput(detail: string): CintooError {
  return new CintooError(400, 'invalid-input', detail);
}

export function notFound(type: string, ref: string): CintooError {
  return new CintooError(404, `${type}-not-found`, `No ${type} ${ref} exists`, { [type]: ref });
}

export function forbidden(action: string, permission: string): CintooError {
  return new CintooError(403, `${action}-forbidden`, `The permission ${permission} is required`, {
    requiredPermissions: [permission],
  });
}

export function parse<T>(schema: z.ZodType<T>, input: unknown): T {
  const result = schema.safeParse(input);
  if (result.success) return result.data;
  const [{ path, message }] = result.error.issues;
  throw invalidInput(`Invalid parameter ${path.join('.') || 'body'}: ${message}`);
}

/** Answers errors in the form of the API generation that was called. */
export function installErrors(app: FastifyInstance): void {
  app.setNotFoundHandler(({ method, url }) => {
    throw new CintooError(404, 'route-not-found', `No route for ${method} ${url.split('?')[0]}`);
  });
  app.setErrorHandler<Error & { statusCode?: number }>((thrown, request, reply) => {
    const { status, errorCode, message, errorValues } =
      thrown instanceof CintooError
        ? thrown
        : new CintooError(thrown.statusCode ?? 500, 'invalid-input', thrown.message);
    reply.code(status);
    if (!request.url.startsWith('/api/2/')) return { code: String(status), message };
    if (!errorCode) return { status, type: message };
    return { status, title: STATUS_CODES[status], detail: message, errorCode, errorValues };
  });
}
