import { Ctx, Mutation, Resolver } from 'type-graphql';
import {
  type Context,
  DeletePayload,
  Input,
  type JobPayload,
  Requires,
  startJob,
} from '../../../platform/graph/index.js';
import { unique } from '../../../platform/values/collections.js';
import { DashJobPayload } from '../entities.js';
import { exactlyOne, invalid, nonEmpty, type Path } from '../inputs.js';
import { criterionOf, fieldNamed } from '../search/translate.js';
import type { DashSession } from '../session.js';
import { sessions } from '../vendor.js';
import {
  type DashAssetSelectorInput,
  DashDeleteAssetFileInput,
  DashDeleteAssetInput,
  DashEditMetadataInput,
  type DashMetadataEditInput,
  DashMetadataOperation,
  DashTransitionAssetsInput,
} from './inputs.js';
import { type Edit, editMetadataJob, type Selection, transitionJob } from './jobs.js';
import { reindex } from './sync.js';

@Resolver()
export class AssetMutations {
  @Mutation(() => DashJobPayload, {
    nullable: true,
    description:
      'Edits the metadata of Dash assets, folders included. `Job.dash` lists those that it missed.',
  })
  @Requires('VENDOR_WRITE')
  async dashEditMetadata(
    @Input(() => DashEditMetadataInput) input: DashEditMetadataInput,
    @Ctx() context: Context,
  ): Promise<JobPayload> {
    const session = sessions.named(context, input.source);
    const selection = await selectionOf(session, input.assets);
    const edits = await Promise.all(
      nonEmpty(input.edits, ['edits']).map((edit, index) =>
        editOf(session, edit, ['edits', index]),
      ),
    );
    return startJob(context, editMetadataJob, { source: session.name, selection, edits }, input);
  }

  @Mutation(() => DashJobPayload, {
    nullable: true,
    description:
      'Moves Dash assets to another lifecycle state. `Job.dash` lists those that did not move.',
  })
  @Requires('VENDOR_WRITE')
  async dashTransitionAssets(
    @Input(() => DashTransitionAssetsInput) input: DashTransitionAssetsInput,
    @Ctx() context: Context,
  ): Promise<JobPayload> {
    const session = sessions.named(context, input.source);
    const selection = await selectionOf(session, input.assets);
    return startJob(
      context,
      transitionJob,
      { source: session.name, selection, move: input.transition },
      input,
    );
  }

  @Mutation(() => DeletePayload, {
    nullable: true,
    description:
      'Deletes a Dash asset and all its versions for good. `deleteAsset` moves it to the bin instead.',
  })
  @Requires('VENDOR_WRITE')
  async dashDeleteAsset(
    @Input(() => DashDeleteAssetInput) input: DashDeleteAssetInput,
    @Ctx() context: Context,
  ): Promise<DeletePayload> {
    const { assets, index } = sessions.named(context, input.source);
    await assets.delete(input.assetId);
    await index.remove('Asset', input.assetId);
    return { deletedId: input.assetId };
  }

  @Mutation(() => DeletePayload, {
    nullable: true,
    description: 'Deletes an old version of a Dash asset. Dash refuses to delete the current one.',
  })
  @Requires('VENDOR_WRITE')
  async dashDeleteAssetFile(
    @Input(() => DashDeleteAssetFileInput) input: DashDeleteAssetFileInput,
    @Ctx() context: Context,
  ): Promise<DeletePayload> {
    const { assets, index, adapter } = sessions.named(context, input.source);
    const known = await index.get('File', input.assetFileId);
    await assets.deleteFile(input.assetFileId);
    // The index may still list the deleted file as the asset's current one.
    if (known?.ref) await reindex(adapter.session(), [known.ref.assetId]);
    await index.remove('File', input.assetFileId);
    return { deletedId: input.assetFileId };
  }
}

async function selectionOf(
  session: DashSession,
  selector: DashAssetSelectorInput,
): Promise<Selection> {
  const [kind, value] = exactlyOne(selector, ['assetIds', 'criterion'], ['assets']);
  const path = ['assets', kind];
  if (kind === 'criterion') return { criterion: await criterionOf(session, value, path) };
  if (value.some((id) => /^\.{0,2}$/.test(id))) throw invalid(path, "Expected Dash's ids.");
  return { ids: unique(nonEmpty(value, path)) };
}

async function editOf(
  session: DashSession,
  edit: DashMetadataEditInput,
  path: Path,
): Promise<Edit> {
  const { operation } = edit;
  const [kind, values] = exactlyOne(edit, ['values', 'optionIds'], path);
  const { fieldId, name, isMultiValue } = await fieldNamed(session, edit.field, [...path, 'field']);
  if (operation !== DashMetadataOperation.REPLACE) nonEmpty(values, [...path, kind]);
  if (!isMultiValue && values.length > 1 && operation !== DashMetadataOperation.REMOVE) {
    throw invalid([...path, kind], `"${name}" holds one value, not ${values.length}.`);
  }
  return { fieldId, operation, values, areIds: kind === 'optionIds' };
}
