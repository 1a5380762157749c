import { createHash } from 'node:crypto';
import { ApolloServer } from '@apollo/server';
import {
  ApolloServerPluginInlineTraceDisabled,
  ApolloServerPluginSchemaReportingDisabled,
  ApolloServerPluginUsageReportingDisabled,
} from '@apollo/server/plugin/disabled';
import { startStandaloneServer } from '@apollo/server/standalone';
import { parseConfig } from '../../gateway/config/config.js';
import { SubgraphServer } from '../../gateway/subgraph-server.js';
import { adminKey, Client } from '../support/client.js';
import { startGateway, type TestGateway } from '../support/gateway.js';
import { createSite, startWorld } from '../support/world.js';

export const publicUrl = 'http://127.0.0.1:1/sitegraph';

/** One installation, served both whole and as seven subgraphs. */
export const cast = {} as Awaited<ReturnType<typeof startWorld>> & {
  subgraphs: SubgraphServer;
  siteId: string;
};

export function useCast() {
  beforeAll(async () => {
    Object.assign(cast, await startWorld());
    const names = ['catalog', 'cintoo', 'rex', 'dash', 'shapespark', 'geometry', 'admin'];
    cast.subgraphs = await startSubgraphs(names);
    await cast.subgraphs.synced;
    cast.siteId = await createSite(cast.gateway, 'Mill', ['alder-mill']);
  });
  afterAll(async () => {
    await cast.subgraphs.close(0);
    await cast.close();
  });
}

export function startSubgraphs(names: string[], config = {}, options = {}) {
  const parsed = parseConfig({ sources: cast.sandbox.sources, ...config }, 'test');
  const { dataDir } = cast.gateway;
  return SubgraphServer.start(
    names,
    { config: parsed, dataDir, adminKey, ...options },
    { port: 0 },
  );
}

/** A caller who goes straight to a subgraph. */
export function direct(name: string, key: string | null = adminKey, server = cast.subgraphs) {
  return new Client(() => new URL(server.urls[name]).origin, key);
}

/** Creates a key that may send only this operation, and returns its secret. */
export async function keyListing(query: string) {
  const operationHashes = [createHash('sha256').update(query).digest('hex')];
  const input = { name: 'Kiosk', scopes: ['READ', 'VENDOR_READ'], allSites: true, operationHashes };
  return (await cast.gateway.mutate('createApiKey', input, 'secret')).secret as string;
}

/** A second gateway on the same stores, for the length of `work`. */
export async function withGateway(config: object, work: (gateway: TestGateway) => Promise<void>) {
  const { sandbox, gateway } = cast;
  const second = await startGateway({
    dataDir: gateway.dataDir,
    config: { sources: sandbox.sources, ...config },
  });
  try {
    await work(second);
  } finally {
    await second.close();
  }
}

/** A stock Apollo Server on loopback that reports to nobody. Its context is the request's headers. */
export async function startApollo(options: object) {
  const server = new ApolloServer<any>({
    ...(options as any),
    stopOnTerminationSignals: false,
    plugins: [
      ApolloServerPluginUsageReportingDisabled(),
      ApolloServerPluginSchemaReportingDisabled(),
      ApolloServerPluginInlineTraceDisabled(),
    ],
  });
  const { url } = await startStandaloneServer(server, {
    listen: { host: '127.0.0.1', port: 0 },
    context: async ({ req }) => ({ headers: req.headers }),
  });
  return { origin: new URL(url).origin, stop: () => server.stop() };
}
