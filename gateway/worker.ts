import type { FastifyInstance } from 'fastify';
import { UserError } from '../platform/errors/errors.js';
import type { Platform } from '../platform/platform.js';
import { type GatewayOptions, platformOf, startWork } from './gateway.js';
import { GRACE_MS, listenOn, stopListening } from './http/listening.js';
import { createProbeServer } from './http/server.js';
import { subgraphs } from './subgraphs.js';

/** Runs a cluster's jobs, syncs and chores. Over HTTP it gives only its health and its metrics. */
export class Worker {
  /** Holds the base URL, if it listens. */
  url?: string;

  private constructor(
    private readonly platform: Platform,
    private readonly server: FastifyInstance,
  ) {}

  /** It takes no port unless it is given one, since a machine may run any number of nodes. */
  static async start(
    options: GatewayOptions,
    { host, port }: { host: string; port?: number },
  ): Promise<Worker> {
    const platform = await platformOf(options);
    try {
      const server = await createProbeServer(platform, {}, options.config);
      server.all('/graphql', { onRequest: refuseGraph }, refuseGraph);
      const worker = new Worker(platform, server);
      if (port !== undefined) worker.url = await listenOn(server, { host, port });
      void startWork(platform, subgraphs);
      return worker;
    } catch (error) {
      await platform.close();
      throw error;
    }
  }

  /** It answers probes until its jobs have ended, or have been put back in the queue. */
  async close(): Promise<void> {
    await this.platform.drain(GRACE_MS);
    await stopListening(this.server, 0);
    await this.platform.close();
  }
}

async function refuseGraph(): Promise<never> {
  throw new UserError('NOT_FOUND', 'This is a worker. The graph is served by "sitegraph serve".');
}
