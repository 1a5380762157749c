import { run, newProject } from '../catalog/models.js';
import { useWorld } from '../support/world.js';
import { loadSample, samples } from './mesh-samples.js';

describe('a real model that is copied to Dash, and from there to Cintoo, into one shared folder', () => {
  const world = useWorld({ only: ['survey', 'brand'], buildings: [] });
  const projects: string[] = [];
  beforeAll(async () => {
    for (const source of ['brand', 'survey']) {
      projects.push(await newProject(world.gateway, source, 'Samples'));
    }
  });

  it.each(samples.filter(({ companions }) => companions.length > 0))(
    'still loads all that it did: $file',
    async (sample) => {
      const { gateway } = world;
      const { name, bytes, companions = [] } = loadSample(sample);
      const uploads = [...companions].map((file) => gateway.upload(file.name, file.bytes));
      const original = {
        fileId: await gateway.upload(name, bytes),
        companionFileIds: await Promise.all(uploads),
      };
      const inspect = async (model: object) => (await run(gateway, 'inspectMesh', model)).mesh;

      const first = await run(gateway, 'copyFile', { ...original, projectId: projects[0] });
      const second = await run(gateway, 'copyFile', {
        fileId: first.file.id,
        projectId: projects[1],
      });

      expect(await inspect({ fileId: second.file.id })).toEqual(await inspect(original));
    },
  );
});
