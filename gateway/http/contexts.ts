import type { FastifyReply, FastifyRequest } from 'fastify';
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

/** Aborts if the caller goes away before it has its whole answer. */
export function signalOf({ raw }: FastifyReply): AbortSignal {
  const controller = new AbortController();
  raw.once('close', () => raw.writableFinished || controller.abort());
  return controller.signal;
}
