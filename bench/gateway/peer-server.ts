// Runs a peer gateway with its stock settings, over the supergraph in a file. It forwards the
// caller's key.
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { createServer, type RequestListener } from 'node:http';
import type { AddressInfo } from 'node:net';

interface HiveRuntime {
  createGatewayRuntime(config: object): { requestListener: RequestListener };
}

async function startApollo(supergraphSdl: string): Promise<number> {
  const { ApolloGateway, RemoteGraphQLDataSource } = await import('@apollo/gateway');
  const { ApolloServer } = await import('@apollo/server');
  const off = await import('@apollo/server/plugin/disabled');
  const { startStandaloneServer } = await import('@apollo/server/standalone');
  const gateway = new ApolloGateway({
    supergraphSdl,
    buildService: ({ url }) =>
      new RemoteGraphQLDataSource({
        url,
        willSendRequest({ request, context }) {
          request.http?.headers.set('authorization', String(context.authorization));
        },
      }),
  });
  const plugins = [
    off.ApolloServerPluginUsageReportingDisabled(),
    off.ApolloServerPluginSchemaReportingDisabled(),
  ];
  const { url } = await startStandaloneServer(new ApolloServer({ gateway, plugins }), {
    listen: { host: '127.0.0.1', port: 0 },
    context: async ({ req }) => ({ authorization: req.headers.authorization }),
  });
  return Number(new URL(url).port);
}

async function startHive(supergraph: string): Promise<number> {
  // The module is named by a variable, as its declarations would bring the DOM's types into the
  // whole project.
  const runtime = '@graphql-hive/gateway-runtime';
  const { createGatewayRuntime } = (await import(runtime)) as HiveRuntime;
  const gateway = createGatewayRuntime({
    supergraph,
    logging: 'error',
    propagateHeaders: {
      fromClientToSubgraphs: ({ request }: { request: Request }) => ({
        authorization: request.headers.get('authorization'),
      }),
    },
  });
  const server = createServer(gateway.requestListener).listen(0, '127.0.0.1');
  await once(server, 'listening');
  return (server.address() as AddressInfo).port;
}

const [peer, file] = process.argv.slice(2);
const port = await (peer === 'apollo' ? startApollo : startHive)(readFileSync(file, 'utf8'));
console.log(`http://127.0.0.1:${port}/graphql`);
// Hive handles this signal itself, and then stays for as long as a server listens.
process.on('SIGTERM', () => process.exit());
