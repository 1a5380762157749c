import type { FastifyError, FastifyReply, FastifyRequest } from 'fastify';
import type { Logger } from 'pino';
import { ApiError, type ErrorCode, UserError } from '../../platform/errors/errors.js';
import { toApiError } from '../../platform/errors/to-api-error.js';

export const statuses: Record<ErrorCode, number> = {
  UNAUTHENTICATED: 401,
  FORBIDDEN: 403,
  BAD_USER_INPUT: 400,
  RATE_LIMITED: 429,
  QUERY_TOO_COSTLY: 400,
  CURSOR_EXPIRED: 400,
  SOURCE_UNAVAILABLE: 503,
  SOURCE_NEEDS_LOGIN: 502,
  SOURCE_REFUSED: 502,
  SOURCE_BAD_RESPONSE: 502,
  INTERNAL_SERVER_ERROR: 500,
};

const userErrorStatuses: Record<string, number> = {
  NOT_FOUND: 404,
  UPLOAD_INCOMPLETE: 404,
  UPLOAD_ENDED: 410,
  WRONG_OFFSET: 409,
  RANGE_NOT_SATISFIABLE: 416,
  NOT_VIEWABLE: 422,
};

/** Answers a failed request on any route in the shape of a GraphQL error. */
export function sendError(
  error: Error,
  request: FastifyRequest,
  reply: FastifyReply,
): FastifyReply {
  const { statusCode = 500, code } = error as Partial<FastifyError>;
  let status: number;
  let apiError: ApiError;
  if (statusCode < 500) {
    // Fastify itself rejected the request, for example because its body is not JSON.
    const tooLarge = `The request's body is over the limit of ${request.routeOptions.bodyLimit} bytes (limits.bodySize).`;
    apiError = new ApiError(
      'BAD_USER_INPUT',
      code === 'FST_ERR_CTP_BODY_TOO_LARGE' ? tooLarge : error.message,
    );
    status = statusCode;
  } else {
    apiError = toApiError(error, request.log as Logger);
    status =
      (error instanceof UserError && userErrorStatuses[error.code]) || statuses[apiError.code];
  }
  if (status === 401) reply.header('www-authenticate', 'Bearer');
  const { retryAfter } = apiError.extensions;
  if (status === 429 && typeof retryAfter === 'number') reply.header('retry-after', retryAfter);

  const extensions = { ...apiError.extensions, requestId: request.id };
  const body = { errors: [{ message: apiError.message, extensions }] };
  return reply.code(status).type('application/json').send(body);
}
