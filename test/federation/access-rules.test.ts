import { startGateway } from '../support/gateway.js';
import { serveSubgraphs } from './team-subgraphs.js';

describe("a team's subgraph with a rule that the gateway cannot enforce", () => {
  it.each([
    ['"@requiresScopes"', 'requiresScopes'],
    ['{ name: "@requiresScopes", as: "@needs" }', 'needs'],
    ['"@key"', 'federation__requiresScopes'],
  ])('is refused at start, importing %s', async (imports, directive) => {
    const sdl = `type Query { payroll: Int @${directive}(scopes: [["finance"]]) }`;
    const { subgraphs, close } = await serveSubgraphs({ finance: { sdl, imports } });
    try {
      await expect(startGateway({ config: { subgraphs } })).rejects.toThrow(
        `The subgraph "finance" uses @${directive}, which the gateway cannot enforce.`,
      );
    } finally {
      close();
    }
  });
});
