import { createServer } from 'node:http';
import { text } from 'node:stream/consumers';
import { buildSubgraphSchema } from '@apollo/subgraph';
import { graphql, parse } from 'graphql';
import { createHandler } from 'graphql-sse/lib/use/http';
import { listenOnLoopback } from '../support/free-port.js';
import { startGateway, type TestGateway } from '../support/gateway.js';

export const planners = ['auto', 'javascript'];

export interface TeamSubgraph {
  sdl: string;
  resolvers?: any;
  /**
   * The `import` list of its `@link`. By default, every directive is imported under its own name.
   */
  imports?: string;
}

const directives =
  '"@key" "@shareable" "@external" "@provides" "@requires" "@inaccessible" "@interfaceObject"';

/** Serves each subgraph on a path of one loopback server. */
export async function serveSubgraphs(team: Record<string, TeamSubgraph>) {
  const schemas = new Map(
    Object.entries(team).map(([name, { sdl, resolvers = {}, imports = directives }]) => {
      const link = `@link(url: "https://specs.apollo.dev/federation/v2.5", import: [${imports}])`;
      const typeDefs = parse(`extend schema ${link} ${sdl}`);
      return [name, buildSubgraphSchema([{ typeDefs, resolvers }])];
    }),
  );
  const asked: string[] = [];
  const down = new Set<string>();
  const server = createServer(async (request, response) => {
    const name = request.url!.slice(1);
    const schema = schemas.get(name)!;
    asked.push(name);
    if (down.has(name)) return response.writeHead(503).end();
    if (request.headers.accept === 'text/event-stream') {
      return createHandler({ schema })(request, response);
    }
    const { query: source, variables: variableValues } = JSON.parse(await text(request));
    response.end(JSON.stringify(await graphql({ schema, source, variableValues })));
  });
  const { url } = await listenOnLoopback(server);
  return {
    /** The `subgraphs` section of a configuration that points at them. */
    subgraphs: Object.fromEntries([...schemas.keys()].map((it) => [it, { url: `${url}/${it}` }])),
    /** The name of the subgraph that received each request so far. */
    asked,
    /** The subgraphs that are to answer with an outage. */
    down,
    close: () => server.close().closeAllConnections(),
  };
}

/** Starts a gateway with a team's subgraphs for the enclosing `describe`. */
export function useTeam(planner: string, team: Record<string, TeamSubgraph>) {
  const installation = {} as Awaited<ReturnType<typeof serveSubgraphs>> & { gateway: TestGateway };
  beforeAll(async () => {
    Object.assign(installation, await serveSubgraphs(team));
    installation.gateway = await startGateway({
      config: { planner, subgraphs: installation.subgraphs },
    });
  });
  beforeEach(() => {
    installation.asked.length = 0;
    installation.down.clear();
  });
  afterAll(async () => {
    installation.close();
    await installation.gateway.close();
  });
  return installation;
}
