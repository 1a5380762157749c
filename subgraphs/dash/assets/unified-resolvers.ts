import { Ctx, FieldResolver, Resolver, Root } from 'type-graphql';
import { Context, Requires } from '../../../platform/graph/index.js';
import type { AssetItem } from '../../../platform/index/items.js';
import { Asset } from '../entities.js';
import { sessions } from '../vendor.js';
import { DashAsset } from './types.js';

@Resolver(() => Asset)
export class UnifiedAssetResolver {
  @FieldResolver(() => DashAsset, {
    nullable: true,
    description: "Dash's own record, read live. Null for an asset at another vendor.",
  })
  @Requires('VENDOR_READ')
  async dash(@Root() asset: AssetItem, @Ctx() context: Context): Promise<DashAsset | null> {
    return sessions.of(context, asset)?.assetById.load(asset.key) ?? null;
  }
}
