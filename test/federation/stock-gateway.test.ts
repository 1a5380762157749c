import { ApolloGateway, IntrospectAndCompose, RemoteGraphQLDataSource } from '@apollo/gateway';
import { adminKey, Client } from '../support/client.js';
import { TRIANGLE_OBJ } from '../support/triangle.js';
import { installation, startApollo, useInstallation } from './installation.js';
import { recipes, recipeVariables, repeatableQueries } from './recipes.js';

const recipe = (wanted: string) => recipes.find(({ name }) => name === wanted)!.text;

useInstallation();

describe('stock Apollo Gateway over our subgraphs', () => {
  let apollo: Awaited<ReturnType<typeof startApollo>>;
  const stock = new Client(() => apollo.origin, adminKey);

  beforeAll(async () => {
    process.env.APOLLO_TELEMETRY_DISABLED = 'true';
    const gateway = new ApolloGateway({
      supergraphSdl: new IntrospectAndCompose({
        subgraphs: Object.entries(installation.subgraphs.urls).map(([name, url]) => ({
          name,
          url,
        })),
        introspectionHeaders: { authorization: `Bearer ${adminKey}` },
      }),
      buildService: ({ url }) =>
        new RemoteGraphQLDataSource({
          url,
          fetcher: fetch as any,
          willSendRequest({ request, context: { headers } }) {
            if (headers) request.http!.headers.set('authorization', headers.authorization);
          },
        }),
    });
    apollo = await startApollo({ gateway });
  });
  afterAll(() => apollo.stop());

  it.each(repeatableQueries)('answers $name as we do', async ({ text }) => {
    const ids = await recipeVariables(stock);
    expect(await stock.data(text, ids)).toEqual(await installation.gateway.data(text, ids));
  });

  it("gives a partner's key no more than we do", async () => {
    const { key } = await installation.gateway.withNewKey(['READ'], [installation.siteId]);
    const ours = await installation.gateway.as(key).data(recipe('Mirror'));
    expect(await stock.as(key).data(recipe('Mirror'))).toEqual(ours);
    expect(JSON.stringify(ours)).toMatch(/^(?!.*harbour).*alder-mill/);
  });

  it('uploads, converts and downloads', async () => {
    const fileId = await stock.upload('a.obj', TRIANGLE_OBJ);
    const { job } = (await stock.data(recipe('Convert'), { fileId })).convertMesh;
    expect(await (await fetch(job.file.downloadUrl)).text()).toMatch(/^glTF/);
  });
});
