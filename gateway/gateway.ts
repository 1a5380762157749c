// This is the composition root: it opens the platform, composes the subgraphs into a graph, and
// serves that over HTTP.
import type { FastifyInstance } from 'fastify';
import { type Logger, pino } from 'pino';
import type { Subgraph } from '../platform/graph/index.js';
import type { JobHandler } from '../platform/jobs/handler.js';
import { openPlatform, type Platform } from '../platform/platform.js';
import type { Config } from './config/config.js';
import type { Service } from './federation/compose.js';
import { Graph } from './federation/graph.js';
import { LocalSubgraph, type SubgraphClient } from './federation/local-subgraph.js';
import { openRemotes } from './federation/remotes.js';
import { readSupergraph, type Supergraph } from './federation/supergraph.js';
import { GRACE_MS, listenOn, stopListening } from './http/listening.js';
import { createServer } from './http/server.js';
import { fieldCostsOf } from './limits/field-costs.js';
import { subgraphs } from './subgraphs.js';

export interface GatewayOptions {
  config: Config;
  dataDir: string;
  /** This key has the `ADMIN` scope. */
  adminKey?: string;
  /** Lists the secret that keys are derived from, then any earlier ones. */
  secrets?: string[];
  /** Treats a request without a key as an admin's. */
  keyless?: boolean;
  /** These are composed in beside the gateway's own subgraphs. */
  extraSubgraphs?: Subgraph[];
  log?: Logger;
  /** If this is false, jobs, syncs and chores are left to other nodes. */
  isWorker?: boolean;
}

/** Runs the whole product in one process: stores, syncs, jobs and the HTTP server. */
export class Gateway {
  /** Holds the base URL once the gateway is listening. */
  url = '';
  /** Resolves when every source has been synced once, successfully or not. */
  synced: Promise<void> = Promise.resolve();
  private closing?: Promise<void>;

  private constructor(
    readonly platform: Platform,
    private readonly server: FastifyInstance,
    private readonly subgraphs: Subgraph[],
    private readonly isWorker: boolean,
  ) {}

  static async open(options: GatewayOptions): Promise<Gateway> {
    const { config, extraSubgraphs = [] } = options;
    const platform = await platformOf(options);
    try {
      const all = [...subgraphs, ...extraSubgraphs];
      const remotes = await openRemotes(config.subgraphs);
      const clients = new Map<string, SubgraphClient>([
        ...all.map((subgraph) => [subgraph.name, new LocalSubgraph(subgraph)] as const),
        ...remotes.clients,
      ]);
      const added = extraSubgraphs.map(({ name, typeDefs }) => ({ name, typeDefs, url: '' }));
      const supergraph = await supergraphWith([...added, ...remotes.services]);
      const graph = await Graph.open({
        services: platform,
        supergraph,
        clients,
        planner: config.planner,
        fieldCost: fieldCostsOf(all),
      });
      const server = await createServer(platform, graph, config);
      return new Gateway(platform, server, all, options.isWorker ?? true);
    } catch (error) {
      await platform.close();
      throw error;
    }
  }

  /** Starts serving, and then syncing and running jobs. Port 0 takes any free port. */
  async listen({ host = '127.0.0.1', port = 4000 } = {}): Promise<string> {
    try {
      this.url = await listenOn(this.server, { host, port });
    } catch (error) {
      await this.close();
      throw error;
    }
    if (this.isWorker) this.synced = startWork(this.platform, this.subgraphs);
    return this.url;
  }

  /** Gives work under way `graceMs` to finish. An unfinished job is resumed at the next start. */
  close(graceMs = GRACE_MS): Promise<void> {
    return (this.closing ??= this.shutDown(graceMs));
  }

  private async shutDown(graceMs: number): Promise<void> {
    await Promise.all([this.platform.drain(graceMs), stopListening(this.server, graceMs)]);
    await this.platform.close();
  }
}

/**
 * Starts jobs and chores, and also syncs if the catalog is served. Resolves when every source has
 * been synced once.
 */
export function startWork(platform: Platform, served: readonly Subgraph[]): Promise<void> {
  platform.work(
    served.flatMap(({ jobs }) => jobs as JobHandler[]),
    served.flatMap(({ chores }) => chores),
  );
  const hasCatalog = served.some(({ name }) => name === 'catalog');
  return hasCatalog ? platform.syncer.start() : Promise.resolve();
}

/** Opens the platform alone, which is all that a command needs if it serves nothing. */
export function platformOf(options: GatewayOptions): Promise<Platform> {
  const {
    config,
    dataDir,
    adminKey,
    keyless,
    secrets = [],
    log = pino({ level: 'silent' }),
  } = options;
  return openPlatform({ ...config, dataDir, secrets, access: { adminKey, keyless } }, log);
}

async function supergraphWith(extras: Service[]): Promise<Supergraph> {
  if (extras.length === 0) return readSupergraph();
  const { compose, roverServices } = await import('./federation/compose.js');
  return compose([...roverServices(subgraphs), ...extras]);
}
