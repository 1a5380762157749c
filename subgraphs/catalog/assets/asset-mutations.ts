import { Ctx, Field, ID, InputType, Mutation, ObjectType, Resolver } from 'type-graphql';
import { z } from 'zod';
import { checkInput } from '../../../platform/errors/check-input.js';
import { notFound, UserError } from '../../../platform/errors/errors.js';
import { folderPath } from '../../../platform/files/file-names.js';
import {
  type Context,
  Costs,
  DeletePayload,
  Input,
  Payload,
  Requires,
  VENDOR_CALL_COST,
} from '../../../platform/graph/index.js';
import type { AssetItem, ProjectItem } from '../../../platform/index/items.js';
import { displayName } from '../../../platform/values/schemas.js';
import { checkMayWrite } from '../../../platform/vendor/refusals.js';
import { unsupported } from '../capabilities.js';
import { checkMayChange, deleteAt } from './asset-writes.js';
import { Asset } from './asset.js';
import { AssetMove, cannotMove } from './move-asset.js';

@InputType({ description: 'Which asset to delete.' })
class DeleteAssetInput {
  @Field(() => ID, { description: 'The asset.' })
  id!: string;
}

@InputType({ description: "An asset's new name." })
class RenameAssetInput extends DeleteAssetInput {
  @Field(() => String, {
    description:
      'What to call it. Its file keeps its format: where the vendor has one name for both, the extension is added.',
  })
  name!: string;
}

@InputType({ description: "An asset's new folder." })
class MoveAssetInput extends DeleteAssetInput {
  @Field(() => [String], {
    description:
      "The folders from the project's top, as in `Asset.path`. Those that are missing are created.",
  })
  path!: string[];

  @Field(() => ID, {
    nullable: true,
    description: 'For an asset in several projects, the one in which it moves.',
  })
  projectId?: string | null;
}

@ObjectType({ description: 'The asset that a mutation changed.' })
class AssetPayload extends Payload {
  @Field(() => Asset, { nullable: true, description: 'Null if the mutation was refused.' })
  asset?: AssetItem | null;
}

@Resolver()
export class AssetMutations {
  @Mutation(() => AssetPayload, { nullable: true, description: 'Renames an asset at its vendor.' })
  @Requires('WRITE')
  async renameAsset(
    @Input(() => RenameAssetInput) input: RenameAssetInput,
    @Ctx() context: Context,
  ): Promise<AssetPayload> {
    const { name } = checkInput(z.object({ name: displayName }), input);
    const asset = await assetToChange(context, input.id, 'renameAsset');
    const source = context.platform.sources.get(asset.source);
    if (!source.adapter.renameAsset) throw unsupported(source, 'rename an asset', 'id');

    await source.index.put(await source.adapter.renameAsset(asset, name));
    context.forget();
    return { asset: await context.catalog.get('Asset', asset.id) };
  }

  @Mutation(() => AssetPayload, {
    nullable: true,
    description:
      'Moves an asset to another folder of its project. A model takes its companions along.',
  })
  @Requires('WRITE')
  @Costs(VENDOR_CALL_COST)
  async moveAsset(
    @Input(() => MoveAssetInput) input: MoveAssetInput,
    @Ctx() context: Context,
  ): Promise<AssetPayload> {
    const { path } = checkInput(z.object({ path: folderPath }), input);
    const asset = await assetToChange(context, input.id, 'moveAsset');
    const source = context.platform.sources.get(asset.source);
    if (!source.adapter.moveAsset) throw cannotMove(source);

    await new AssetMove(context, await projectOf(context, asset, input), path).run(asset);
    context.forget();
    return { asset: await context.catalog.get('Asset', asset.id) };
  }

  @Mutation(() => DeletePayload, {
    nullable: true,
    description: 'Deletes an asset at its vendor, or moves it to the bin where the vendor has one.',
  })
  @Requires('WRITE')
  async deleteAsset(
    @Input(() => DeleteAssetInput) { id }: DeleteAssetInput,
    @Ctx() context: Context,
  ): Promise<DeletePayload> {
    const asset = await assetToChange(context, id, 'deleteAsset');
    await deleteAt(context.platform.sources.get(asset.source), asset);
    return { deletedId: id };
  }
}

async function projectOf(
  { catalog }: Context,
  { name, projectIds }: AssetItem,
  { projectId }: MoveAssetInput,
): Promise<ProjectItem> {
  if (projectId == null && projectIds.length === 0) {
    throw new UserError(
      'NOT_SUPPORTED',
      `"${name}" is in no project, so has no folders to move among.`,
      ['id'],
    );
  }
  if (projectId == null && projectIds.length > 1) {
    const message = `"${name}" is in ${projectIds.length} projects. Say in which it moves with "projectId".`;
    throw new UserError('INVALID_INPUT', message, ['projectId']);
  }
  const project = await catalog.get('Project', projectId ?? projectIds[0]);
  if (project && projectIds.includes(project.id)) return project;
  throw notFound('project of that asset', ['projectId']);
}

async function assetToChange(
  { catalog, platform }: Context,
  id: string,
  write: 'renameAsset' | 'moveAsset' | 'deleteAsset',
): Promise<AssetItem> {
  const asset = await catalog.get('Asset', id);
  if (!asset) throw notFound('asset', ['id']);
  await checkMayChange(catalog, asset, 'id');
  const { adapter } = platform.sources.get(asset.source);
  for (const project of await catalog.getAll('Project', asset.projectIds)) {
    await checkMayWrite(adapter, project, write, 'id');
  }
  return asset;
}
