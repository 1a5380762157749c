import type { FastifyReply, FastifyRequest } from 'fastify';
import { Fault } from '../../platform/errors.js';
import { Context } from '../../platform/graph/index.js';
import type { Platform } from '../../platform/platform.js';

/** Makes the context of each operation, for whoever its credentials say has sent it. */
export class Contexts {
  constructor(
    readonly platform: Platform,
    private readonly publicUrl: string | undefined,
  ) {}

  /** Throws `UNAUTHENTICATED`. */
  async open(
    request: FastifyRequest,
    signal: AbortSignal,
    authorization = request.headers.authorization,
  ): Promise<Context> {
    const caller = await this.platform.callers.authenticate(authorization);
    const origin = this.publicUrl ?? `${request.protocol}://${request.host}`;
    return new Context(this.platform, { id: request.id, caller, origin, signal });
  }
}

/** One reason serves all, since making an error for each request would cost more than the rest of this. */
const requestEnded = new Fault('BAD_USER_INPUT', 'The request has ended.');

/** Aborts when the answer has been sent, or the caller has gone away without it. */
export function signalOf({ raw }: FastifyReply): AbortSignal {
  const controller = new AbortController();
  raw.once('close', () => controller.abort(requestEnded));
  return controller.signal;
}
