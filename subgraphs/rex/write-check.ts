import { multiply, scaling, translation } from '../../mesh/design.js';
import type { AssetItem } from '../../platform/index/items.js';
import { contentOf, sampleObj, samplePng } from '../../platform/vendor/write-check/samples.js';
import {
  type Checks,
  type Trial,
  verify,
  type WriteCheck,
} from '../../platform/vendor/write-check/trial.js';
import type { RexAdapter } from './adapter.js';
import { FileDelivery } from './delivery/file-delivery.js';
import { ReferenceChain } from './delivery/reference-chain.js';
import { inputRecord } from './hal/ids.js';
import type { ProjectRecord } from './projects/types.js';
import { untaggedName } from './references/names.js';
import { placementsIn } from './references/placements.js';
import type { RexRef } from './sync/listings.js';

const rotation = { x: 0, y: 0, z: 0 };
const placing = {
  relativeTransformation: { position: { x: 1, y: 2, z: 3 }, rotation },
  fileTransformation: { position: { x: 0, y: 0, z: 0 }, rotation, scale: 2 },
};

export class RexWriteCheck implements WriteCheck<RexRef> {
  readonly makes = ['a small model, with a thumbnail', 'a root reference, if the project has none'];

  constructor(private readonly adapter: RexAdapter) {}

  async *steps(trial: Trial<RexRef>, asset?: AssetItem<RexRef>): Checks {
    if (!asset) return;
    const { adapter } = this;
    const { api } = adapter;
    const name = `${trial.name}.rex`;
    trial.willMake('model', async () => {
      const file = await api.files.byName(await this.projectOf(trial), name);
      if (file?.name === name) await adapter.deleteFile(trial.project.key, file.id);
    });
    const model = yield* trial.attempt('Upload a model', async (job) => {
      const { convert } = await import('../../mesh/convert.js');
      const content = contentOf((await convert(sampleObj, 'REX')).files[0].bytes);
      const project = await this.projectOf(trial);
      const request = { project, path: [trial.name], name, content, placing };
      const [made] = await new FileDelivery(adapter, request, job).deliver();
      verify(made.name === name, 'The answer names another file.');
      return made;
    });
    if (!model) return;

    yield* trial.attempt("Read the model's place", () => this.verifyPlace(trial, asset, model.key));
    yield* trial.attempt("Set and download the model's thumbnail", async () => {
      const content = contentOf(await samplePng());
      await api.files.uploadThumbnail(model.key, { name: 'thumbnail.png', content });
      (await api.files.downloadThumbnail(model.key, {})).body.destroy();
    });
    yield* trial.attempt("Change the model's reference", async () => {
      const anchor = await api.references.ofFile(model.key);
      verify(
        anchor && untaggedName(anchor) === name,
        'The model is not on the reference made for it.',
      );
      const { description } = await api.references.update(anchor.id, { description: trial.name });
      verify(description === trial.name, 'It kept its description.');
    });
    yield* trial.attempt('Change or share a project', 'The check changes only what it has made.');
  }

  /** Each job knows the references that it made by their keys. The root may be among them. */
  async deleteFolder(trial: Trial<RexRef>): Promise<void> {
    const { api, indexer } = this.adapter;
    const project = await this.projectOf(trial);
    await indexer.change(project.id, async () => {
      for (const job of trial.jobs.toReversed()) {
        const areGone = await new ReferenceChain(api, indexer.tools, project, job).remove();
        verify(areGone, 'A reference is not empty.');
      }
    });
  }

  /** The root may move all that is below it, so the model is compared with the PDF beside it. */
  private async verifyPlace(trial: Trial<RexRef>, pdf: AssetItem, modelKey: string): Promise<void> {
    const { api } = this.adapter;
    const root = await api.references.rootOf(trial.project.key);
    const placed = root ? await placementsIn(api, trial.project.key, root.id) : [];
    const [origin, model] = [pdf.key, modelKey].map(
      (key) => placed.find(({ fileKey }) => fileKey === key)?.matrix,
    );
    verify(origin && model, "It is not in the project's scene.");
    const wanted = multiply(origin, multiply(translation(1, 2, 3), scaling(2)));
    const isThere = wanted.every((value, at) => Math.abs(value - model[at]) < 1e-3);
    verify(isThere, 'REX did not keep the transformations that were sent.');
  }

  private projectOf({ project }: Trial<RexRef>): Promise<ProjectRecord> {
    return inputRecord('project', this.adapter.api.projects, project.key, 'projectId');
  }
}
