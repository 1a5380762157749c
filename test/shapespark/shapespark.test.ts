import { startShapespark } from '../../sandbox/shapespark/index.js';
import { startGateway } from '../support/gateway.js';

it('lists every user as a project with its scenes', async () => {
  const vendor = await startShapespark();
  const gateway = await startGateway({ config: { sources: { tours: vendor.source } } });
  const { projects } = await gateway.data(
    '{ projects { nodes { externalId scenes { nodes { viewerUrl shapespark { sceneUrl } } } } } }',
  );
  await gateway.close();
  await vendor.close();

  expect(projects.nodes).toHaveLength(4);
  for (const { externalId, scenes } of projects.nodes) {
    const url = `${vendor.hosting.url}/${externalId}/walkthrough/`;
    expect(scenes.nodes).toEqual([{ viewerUrl: url, shapespark: { sceneUrl: url } }]);
  }
});
