// Tries the writes that rest on a guess, on the trial's own asset and folder.
import type { AssetItem } from '../../platform/index/items.js';
import { requireAll } from '../../platform/vendor/records.js';
import type { Unbound } from '../../platform/vendor/session.js';
import { contentOf, samplePng } from '../../platform/vendor/write-check/samples.js';
import {
  type Checks,
  type Trial,
  verify,
  type WriteCheck,
} from '../../platform/vendor/write-check/trial.js';
import type { DashAdapter } from './adapter.js';
import { allOf } from './api.js';
import { moveToBin, requireAsset, transition } from './assets/changes.js';
import type { DashRef } from './assets/listing.js';
import { titleFieldOf } from './assets/metadata.js';
import { idsMatching } from './assets/scroll.js';
import { DashLifecycleState } from './assets/types.js';
import { numbered, outcomesOf } from './batches/batch.js';
import { byIds, downloads, metadataEdits, updateByIds } from './batches/kinds.js';
import type { DashFieldOption } from './fields/types.js';
import { newLinks } from './links/client.js';
import { customField, equals, inAnyState } from './search/criteria.js';
import type { DashSession } from './session.js';
import { originalFile } from './transformations/inputs.js';

type Folder = Pick<DashFieldOption, 'fieldId' | 'optionId'>;

export class DashWriteCheck implements WriteCheck<DashRef> {
  readonly makes = ['a subfolder', 'a grey picture with a crop area', 'a public link to it'];
  readonly leaves = [
    'three download events, which may count against the plan',
    'the record of the revoked link',
    "the asset and its folder, if the source's user may not delete them",
  ];

  constructor(private readonly adapter: DashAdapter) {}

  async *steps(trial: Trial<DashRef>, asset?: AssetItem<DashRef>): Checks {
    if (!asset) return;
    const session = this.adapter.session();
    yield* checkUploadAndCrop(session, trial, asset.key);
    yield* checkBatches(session, trial, asset.key);
    yield* trial.attempt('Make a subfolder', async () => {
      const folder = await folderOf(session, trial);
      verify(folder, 'The upload made no folder.');
      const { fieldId, optionId: parentId } = folder;
      await session.options.create({ fieldId, parentId, value: trial.name, position: 0 });
    });
    yield* trial.attempt(
      'Change fields, collections, portals, saved searches, users or settings',
      'They belong to the whole account.',
    );
  }

  deleteForGood({ key }: AssetItem): Promise<void> {
    return this.adapter.session().assets.delete(key);
  }

  /** Dash deletes a folder with all below it, so it must hold nothing that others put there. */
  async deleteFolder(trial: Trial<DashRef>): Promise<void> {
    const session = this.adapter.session();
    const folder = await folderOf(session, trial);
    if (!folder) return;
    const { fieldId, optionId } = folder;
    const below = await childrenOf(session, folder);
    const ids = await idsMatching(
      session,
      inAnyState(equals(customField(fieldId), optionId, true)),
    );
    // A search may still list an asset that has just been deleted.
    const assets = await Promise.all(ids.map((id) => session.assets.find(id)));
    const isEmpty = below.every(({ value, isLeaf }) => value === trial.name && isLeaf);
    verify(isEmpty && !assets.some(Boolean), 'It is not empty.');
    await session.options.delete(optionId);
  }
}

async function* checkUploadAndCrop(session: DashSession, trial: Trial, assetId: string): Checks {
  const { uploads, presets, cropAreas } = session;
  const picture = yield* trial.attempt('Resume the upload of a version', async () => {
    const bytes = await samplePng();
    const request = { path: `/${trial.name}.png`, size: bytes.length };
    const upload = await uploads.open(assetId, request);
    const [part] = upload.uploadParts;
    verify(part, 'The upload has no part.');
    const { partNumber } = part;
    const url = await uploads.partUrl(upload, request, partNumber);
    const eTag = await uploads.putPart(url, part, contentOf(bytes), 'image/png');
    await uploads.complete({ assetId, uploadId: upload.uploadId, parts: [{ partNumber, eTag }] });
    const [{ values }, fieldId] = await Promise.all([
      requireAsset(session, assetId),
      session.fields.folderFieldId(),
    ]);
    verify(values[fieldId]?.length, 'The new version took the asset out of its folder.');
    return bytes;
  });
  if (!picture) return;

  const found = yield* trial.attempt('Find a preset for the picture', () =>
    presets.page({ assetIds: [assetId] }, { offset: 0, limit: 1 }),
  );
  const presetId = found?.items.at(0)?.presetId;
  const crop = async (presetId: string): Promise<void> => {
    const cropParameters = { x: 0, y: 0, width: 128, height: 128 };
    const previewUri = `data:image/png;base64,${picture.toString('base64')}`;
    const area = await cropAreas.create(assetId, { presetId, cropParameters, previewUri });
    verify(area.assetId === assetId, "The answer names another asset's crop area.");
    await cropAreas.update(area.cropAreaId, { cropParameters: { ...cropParameters, x: 1 } });
    await cropAreas.delete(area.cropAreaId);
  };
  yield* trial.attempt(
    'Make, change and delete a crop area',
    presetId ? () => crop(presetId) : 'There is no preset to try it with.',
  );
}

async function* checkBatches(session: DashSession, trial: Trial, assetId: string): Checks {
  const { batches, links } = session;
  const items = [{ assetId }];
  const request = { items: numbered(items), transformationDescription: originalFile };

  yield* trial.attempt('Replace a value by its id', async () => {
    const field = await titleFieldOf(session);
    verify(field, 'The account has no title field to try it on.');
    const metadataFieldValueUpdates = [updateByIds('REPLACE', field.fieldId, [trial.name])];
    const edit = { selector: byIds([assetId]), metadataFieldValueUpdates };
    await batches.finish(metadataEdits, await batches.start(metadataEdits, edit));
    const { values } = await requireAsset(session, assetId);
    verify(values[field.fieldId]?.join() === trial.name, 'The value was not replaced.');
  });
  yield* trial.attempt('Download as a zip', async () => {
    const id = await batches.start(downloads, { ...request, zip: true });
    verify((await batches.finish(downloads, id)).result?.zipUrl, 'The job has no "zipUrl".');
  });
  yield* trial.attempt('Make and revoke an embeddable link', async () => {
    const { result } = await batches.finish(newLinks, await batches.start(newLinks, request));
    const [link] = outcomesOf(items, result);
    verify(typeof link !== 'string', `Dash made no link (${String(link)}).`);
    verify(link.assetId === assetId, "The answer names another asset's link.");
    verify((await links.revoke(link.linkId)).status === 'REVOKED', 'The link is still active.');
    verify(link.url, 'The link has no "url".');
  });
  yield* trial.attempt('Bin and restore the asset', async () => {
    await moveToBin(session, assetId);
    await transition(session, assetId, 'BINNED_TO_LIVE');
    const { state } = (await requireAsset(session, assetId)).lifecycleStatus;
    verify(state === DashLifecycleState.LIVE, 'It is still in the bin.');
  });
}

async function folderOf(
  session: DashSession,
  { project, name }: Trial,
): Promise<Folder | undefined> {
  const top = { fieldId: await session.fields.folderFieldId(), optionId: project.key };
  return (await childrenOf(session, top)).find(({ value }) => value === name);
}

async function childrenOf(
  { options }: DashSession,
  { fieldId, optionId: parentId }: Folder,
): Promise<Unbound<DashFieldOption>[]> {
  return requireAll(await allOf((window) => options.page({ fieldId, parentId }, window)));
}
