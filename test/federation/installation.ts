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

/** One installation, which is served both by a gateway and as seven separate subgraphs. */
export const installation = {} as Awaited<ReturnType<typeof startWorld>> & {
  subgraphs: SubgraphServer;
  siteId: string;
};

export function useInstallation() {
  beforeAll(async () => {
    Object.assign(installation, await startWorld());
    const names = ['catalog', 'cintoo', 'rex', 'dash', 'shapespark', 'geometry', 'admin'];
    installation.subgraphs = await startSubgraphs(names);
    await installation.subgraphs.synced;
    installation.siteId = await createSite(installation.gateway, 'Mill', ['alder-mill']);
  });
  afterAll(async () => {
    await installation.subgraphs.close(0);
    await installation.close();
  });
}

export function startSubgraphs(names: string[], config = {}, options = {}) {
  const parsed = parseConfig({ sources: installation.sandbox.sources, ...config }, 'test');
  const { dataDir } = installation.gateway;
  return SubgraphServer.start(
    names,
    { config: parsed, dataDir, adminKey, ...options },
    { port: 0 },
  );
}

/** Returns a client that calls a subgraph directly. */
export function direct(
  name: string,
  key: string | null = adminKey,
  server = installation.subgraphs,
) {
  return new Client(() => new URL(server.urls[name]).origin, key);
}

/** Creates a key that may send only this operation, and returns its secret. */
export async function createKeyAllowing(query: string) {
  const operationHashes = [createHash('sha256').update(query).digest('hex')];
  const input = { name: 'Kiosk', scopes: ['READ', 'VENDOR_READ'], allSites: true, operationHashes };
  return (await installation.gateway.mutate('createApiKey', input, 'secret')).secret as string;
}

/** Runs `work` with a second gateway on the same stores. */
export async function withGateway(config: object, work: (gateway: TestGateway) => Promise<void>) {
  const { sandbox, gateway } = installation;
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

/**
 * Starts a stock Apollo Server on loopback, with reporting off and the headers as its context.
 */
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
