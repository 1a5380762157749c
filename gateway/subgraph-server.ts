import type { FastifyInstance } from 'fastify';
import { ConfigError } from '../platform/errors/errors.js';
import type { Subgraph } from '../platform/graph/index.js';
import type { Platform } from '../platform/platform.js';
import { readRover } from './federation/rover.js';
import { graphOfSubgraph } from './federation/standalone-subgraph.js';
import { type GatewayOptions, platformOf, startWork } from './gateway.js';
import { type Address, GRACE_MS, listenOn, stopListening } from './http/listening.js';
import { createServer } from './http/server.js';
import { subgraphs } from './subgraphs.js';

/**
 * Serves subgraphs over HTTP, each on a port of its own, for any federation router. They run their
 * own jobs and the catalog syncs, so the seven together need no gateway of ours.
 */
export class SubgraphServer {
  /** Holds the GraphQL endpoint of each, by name. */
  readonly urls: Record<string, string> = {};
  /** Resolves when the catalog, if it is served here, has synced every source once. */
  synced: Promise<void> = Promise.resolve();
  private readonly apps: FastifyInstance[] = [];

  private constructor(private readonly platform: Platform) {}

  /** Ports count up from `port`. Without one, each subgraph takes the port that rover.yaml gives it. */
  static async start(
    names: readonly string[],
    options: GatewayOptions,
    { host = '127.0.0.1', port }: Partial<Address>,
  ): Promise<SubgraphServer> {
    const served = [...new Set(names)].map(subgraphNamed);
    const server = new SubgraphServer(await platformOf(options));
    const { platform, apps, urls } = server;
    try {
      for (const [index, subgraph] of served.entries()) {
        const graph = graphOfSubgraph(platform, subgraph);
        const app = await createServer(platform, graph, options.config, 'subgraph');
        apps.push(app);
        const own = port === undefined ? usualPortOf(subgraph) : port && port + index;
        urls[subgraph.name] = `${await listenOn(app, { host, port: own })}/graphql`;
      }
    } catch (error) {
      await server.close();
      throw error;
    }
    server.synced = startWork(platform, served);
    return server;
  }

  async close(graceMs = GRACE_MS): Promise<void> {
    const stopped = this.apps.map((app) => stopListening(app, graceMs));
    await Promise.all([this.platform.drain(graceMs), ...stopped]);
    await this.platform.close();
  }
}

function subgraphNamed(given: string): Subgraph {
  const subgraph = subgraphs.find(({ name }) => name === given);
  if (subgraph) return subgraph;
  const known = subgraphs.map(({ name }) => name).join(', ');
  throw new ConfigError(`There is no subgraph "${given}". Expected one of ${known}.`);
}

function usualPortOf({ name }: Subgraph): number {
  return Number(new URL(readRover()[name].routing_url).port);
}
