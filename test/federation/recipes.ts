import { getOperationAST, parse } from 'graphql';
import type { Client } from '../support/client.js';
import { operationsIn } from '../support/operations.js';
import { idOf } from '../support/world.js';

export const recipes = operationsIn('docs/recipes.md').map((text) => {
  const { name, operation } = getOperationAST(parse(text))!;
  return { name: name!.value, operation: String(operation), text };
});

/** These can be asked twice and compared. A count of requests is changed by asking for it. */
export const repeatableQueries = recipes.filter(
  ({ name, operation }) => operation === 'query' && name !== 'WhoUsesWhat',
);

export async function recipeVariables(client: Client) {
  const fileId = await idOf(client, 'files', 'alder-mill.ifc');
  const { file, viewer } = await client.data(
    `{ file(id: "${fileId}") { asset { projects { nodes { id } } } } viewer { id } }`,
  );
  return { fileId, projectId: file.asset.projects.nodes[0].id, path: [], callerId: viewer.id };
}
