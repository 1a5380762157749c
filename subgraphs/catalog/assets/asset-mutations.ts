import { Ctx, Field, ID, InputType, Mutation, ObjectType, Resolver } from 'type-graphql';
import { z } from 'zod';
import { checkInput } from '../../../platform/errors/check-input.js';
import { notFound } from '../../../platform/errors/errors.js';
import {
  type Context,
  DeletePayload,
  Input,
  Payload,
  Requires,
} from '../../../platform/graph/index.js';
import type { AssetItem } from '../../../platform/index/items.js';
import { displayName } from '../../../platform/values/schemas.js';
import { checkMayWrite } from '../../../platform/vendor/refusals.js';
import { unsupported } from '../capabilities.js';
import { checkMayChange, deleteAt } from './asset-writes.js';
import { Asset } from './asset.js';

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

async function assetToChange(
  { catalog, platform }: Context,
  id: string,
  write: 'renameAsset' | 'deleteAsset',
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
