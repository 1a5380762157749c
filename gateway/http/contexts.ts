import type { FastifyReply, FastifyRequest } from 'fastify';
import { ApiError } from '../../platform/errors/errors.js';
import { Context } from '../../platform/graph/index.js';
import type { Platform } from '../../platform/platform.js';
import { ADMISSION_HEADER, verifyAdmissionToken } from '../federation/admission-tokens.js';

export type Role = 'gateway' | 'subgraph';

/** Authenticates each operation's caller, and creates the operation's context. */
export class Contexts {
  constructor(
    readonly platform: Platform,
    private readonly publicUrl: string | undefined,
    private readonly role: Role,
  ) {}

  /** Throws `UNAUTHENTICATED` if the credentials are not valid. */
  async open(
    request: FastifyRequest,
    signal: AbortSignal,
    authorization = request.headers.authorization,
  ): Promise<Context> {
    const { platform } = this;
    const caller = await platform.callers.authenticate(authorization);
    const given = this.role === 'subgraph' ? request.headers[ADMISSION_HEADER] : undefined;
    const admission = given
      ? verifyAdmissionToken(String(given), platform.secrets, authorization)
      : undefined;
    return new Context(platform, {
      id: admission?.id ?? request.id,
      caller,
      origin: this.publicUrl ?? admission?.origin ?? `${request.protocol}://${request.host}`,
      signal,
      authorization,
      isAdmitted: admission !== undefined,
    });
  }
}

/**
 * All requests share this abort reason, since creating an error for each would cost more than the
 * rest of its context.
 */
export const requestEnded = new ApiError('BAD_USER_INPUT', 'The request has ended.');

/** Returns a signal that aborts when the response has been sent, or the caller has disconnected. */
export function signalOf({ raw, request }: FastifyReply): AbortSignal {
  const controller = new AbortController();
  if (request.raw.socket.destroyed) controller.abort(requestEnded);
  raw.once('close', () => controller.abort(requestEnded));
  return controller.signal;
}
