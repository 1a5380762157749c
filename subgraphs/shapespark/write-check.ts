import { buffer } from 'node:stream/consumers';
import yazl from 'yazl';
import type { Content } from '../../platform/files/content.js';
import { unlessRefused } from '../../platform/vendor/vendor-errors.js';
import { contentOf, sampleObj } from '../../platform/vendor/write-check/samples.js';
import {
  type Checks,
  type Trial,
  verify,
  type WriteCheck,
} from '../../platform/vendor/write-check/trial.js';
import type { ShapesparkAdapter } from './adapter.js';
import { SceneImport } from './imports/scene-import.js';
import { sceneKey } from './listing.js';

export class ShapesparkWriteCheck implements WriteCheck<null> {
  readonly makes = ['a public scene of a bare floor, which needs room in the plan and a bake'];

  constructor(private readonly adapter: ShapesparkAdapter) {}

  async *steps(trial: Trial<null>): Checks {
    const { adapter } = this;
    const { name, project } = trial;
    const owner = { key: project.key, username: project.externalId };
    trial.willMake('scene', async () => {
      const api = adapter.api();
      await unlessRefused(api.deleteScene(owner.username, name), 404);
      // A missing route answers 404 too.
      const left = await unlessRefused(api.sceneOf(owner.username, name), 403);
      verify(!left, 'It is still listed.');
      await adapter.tools.index.remove('Scene', sceneKey(owner, name));
    });
    yield* trial.attempt('Import a scene, and wait for its bake', (job) => {
      const target = { source: adapter.tools.name, userKey: owner.key, name };
      return new SceneImport(adapter, target, job).run(async (send) => send(await sampleArchive()));
    });
    yield* trial.attempt('Make or change a user', 'The check changes only what it has made.');
  }
}

async function sampleArchive(): Promise<Content> {
  const zip = new yazl.ZipFile();
  zip.addBuffer(sampleObj.bytes, sampleObj.name);
  zip.addBuffer(Buffer.from(JSON.stringify({ bake: { quality: 'draft' } })), 'extras.json');
  zip.end();
  return contentOf(await buffer(zip.outputStream));
}
