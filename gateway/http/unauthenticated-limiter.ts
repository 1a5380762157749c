import type { FastifyReply, FastifyRequest } from 'fastify';
import { RateLimiterMemory, RateLimiterRes } from 'rate-limiter-flexible';
import { ApiError } from '../../platform/errors/errors.js';

/**
 * Rate-limits the requests that come with no valid key, by their address. A request is counted only
 * after its key has failed, so a good key passes even from behind the same proxy as a flood.
 */
export class UnauthenticatedLimiter {
  private readonly limiter: RateLimiterMemory;

  constructor(private readonly perMinute: number) {
    this.limiter = new RateLimiterMemory({ points: perMinute, duration: 60 });
  }

  /**
   * Returns the error to answer with. Past the limit, each further request also loses its
   * connection.
   */
  async count(error: Error, { ip }: FastifyRequest, reply: FastifyReply): Promise<Error> {
    if (!(error instanceof ApiError) || error.code !== 'UNAUTHENTICATED') return error;
    try {
      await this.limiter.consume(ip);
      return error;
    } catch (rejection) {
      if (!(rejection instanceof RateLimiterRes)) throw rejection;
      reply.header('connection', 'close');
      const message = `${error.message} This address has sent over ${this.perMinute} requests with no valid key in a minute (limits.strangersPerMinute).`;
      return new ApiError('RATE_LIMITED', message, {
        retryAfter: Math.ceil(rejection.msBeforeNext / 1000) || 1,
      });
    }
  }
}
