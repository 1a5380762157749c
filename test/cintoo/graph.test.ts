import { startCintoo } from '../../sandbox/cintoo/index.js';
import { startGateway } from '../support/gateway.js';

it('lists and downloads', async () => {
  const cintoo = await startCintoo();
  const gateway = await startGateway({ config: { sources: { survey: cintoo.source } } });
  const { projects } = await gateway.data('{ projects { nodes { name cintoo { name } scenes { totalCount } files { nodes { id size } } } } }');
  const [file] = projects.nodes[0].files.nodes;
  expect(projects.nodes).toHaveLength(4);
  expect(await gateway.download(file.id)).toHaveLength(file.size);
  await gateway.close();
  await cintoo.close();
});
