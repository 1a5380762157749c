import type { FastifyReply, FastifyRequest } from 'fastify';
import { ApiError } from '../../platform/errors/errors.js';
import { Context } from '../../platform/graph/index.js';
import type { Platform } from '../../platform/platform.js';
import { ADMISSION_HEADER, verifyAdmissionToken } from '../federation/admission-tokens.js';

export type Role = 'gateway' | 'subgraph';

/** Makes the context of each operation, for whoever its credentials say has sent it. */
export class Contexts {
  constructor(
    readonly platform: Platform,
    private readonly publicUrl: string | undefined,
    private readonly role: Role,
  ) {}

  /** Throws `UNAUTHENTICATED`. */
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

/** One reason serves all, since making an error for each request would cost more than the rest of this. */
export const requestEnded = new ApiError('BAD_USER_INPUT', 'The request has ended.');

/** Aborts when the answer has been sent, or the caller has gone away without it. */
export function signalOf({ raw, request }: FastifyReply): AbortSignal {
  const controller = new AbortController();
  if (request.raw.socket.destroyed) controller.abort(requestEnded);
  raw.once('close', () => controller.abort(requestEnded));
  return controller.signal;
}
