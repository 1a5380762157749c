import { Arg, Args, Ctx, FieldResolver, ID, Resolver, Root } from 'type-graphql';
import {
  connectionOf,
  type Context,
  type EntityRef,
  type Page,
  PageArgs,
  Requires,
} from '../../../platform/graph/index.js';
import type { AssetItem, FileItem } from '../../../platform/index/items.js';
import { Asset, File } from '../entities.js';
import { DashFieldOption } from '../fields/types.js';
import { DashQuery } from '../query.js';
import { DashUser } from '../users/types.js';
import { sessions } from '../vendor.js';
import { type DashRef, fileListing } from './listing.js';
import { metadataOf, nameOf } from './metadata.js';
import { DashAsset, DashAssetFile, DashMetadataEntry } from './types.js';

const DashAssetFileConnection = connectionOf('DashAssetFile', () => DashAssetFile);

@Resolver(() => DashQuery)
class AssetQueryResolver {
  @FieldResolver(() => DashAsset, { nullable: true, description: 'One asset, in any state.' })
  asset(
    @Root() { session }: DashQuery,
    @Arg('assetId', () => ID, { description: "Dash's id for it." }) assetId: string,
  ): Promise<DashAsset | null> {
    return session.asset(assetId);
  }
}

@Resolver(() => DashAsset)
class AssetResolver {
  @FieldResolver(() => String, {
    nullable: true,
    description: 'Its title, or else the name of its current file.',
  })
  name(@Root() asset: DashAsset): Promise<string> {
    return nameOf(asset.session, asset);
  }

  @FieldResolver(() => [DashMetadataEntry], {
    nullable: true,
    description: 'Each field that has a value, with names in place of ids.',
  })
  metadata(@Root() asset: DashAsset): Promise<DashMetadataEntry[]> {
    return metadataOf(asset.session, asset);
  }

  @FieldResolver(() => [DashFieldOption], {
    nullable: true,
    description: 'The folders that it is in: one, several or none.',
  })
  async folders(@Root() { session, values }: DashAsset): Promise<DashFieldOption[]> {
    return session.list(
      await session.options.listOf(values[await session.fields.folderFieldId()] ?? []),
    );
  }

  @FieldResolver(() => DashUser, {
    nullable: true,
    description: 'Who added it. Null if they are not a user of the account.',
  })
  async stagedBy(@Root() { session, lifecycleStatus }: DashAsset): Promise<DashUser | null> {
    return session.bind(await session.users.linked(lifecycleStatus.stagedBy));
  }

  @FieldResolver(() => DashAssetFile, {
    nullable: true,
    description: 'Null until its first upload is complete.',
  })
  currentFile(@Root() asset: DashAsset): DashAssetFile | null {
    return currentFileOf(asset);
  }

  @FieldResolver(() => DashAssetFileConnection, {
    nullable: true,
    description: 'Its files, newest first.',
  })
  async versions(
    @Root() { session, assetId, file }: DashAsset,
    @Args(() => PageArgs) page: PageArgs,
  ): Promise<Page<DashAssetFile>> {
    const files = await session.assets.versions(assetId, (id) => id === file?.assetFileId);
    return session.page(['dash versions', session.name, assetId], page, files);
  }

  @FieldResolver(() => Asset, {
    nullable: true,
    description: 'The same asset in the unified graph. Null until it has been synced.',
  })
  asset(
    @Root() { session, assetId }: DashAsset,
    @Ctx() context: Context,
  ): Promise<EntityRef | null> {
    return context.catalog.find('Asset', session.name, assetId);
  }
}

@Resolver(() => DashAssetFile)
class AssetFileResolver {
  @FieldResolver(() => DashAsset, {
    nullable: true,
    description: 'The asset that it is a version of.',
  })
  asset(@Root() { session, assetId }: DashAssetFile): Promise<DashAsset | null> {
    return session.asset(assetId);
  }

  @FieldResolver(() => File, {
    nullable: true,
    description: 'The same file in the unified graph, where it can be downloaded or converted.',
  })
  async file(@Root() file: DashAssetFile, @Ctx() context: Context): Promise<EntityRef | null> {
    const { name, index } = file.session;
    const asset = await context.catalog.find('Asset', name, file.assetId);
    if (!asset) return null;
    const id = index.idOf('File', file.assetFileId);
    // A sync lists only the current file.
    if (id !== asset.currentFileId) await index.putVersions(asset, [fileListing(file)]);
    return context.catalog.get('File', id);
  }
}

@Resolver(() => Asset)
class UnifiedAssetResolver {
  @FieldResolver(() => DashAsset, {
    nullable: true,
    description: "Dash's own record, read live. Null for an asset at another vendor.",
  })
  @Requires('VENDOR_READ')
  async dash(@Root() asset: AssetItem, @Ctx() context: Context): Promise<DashAsset | null> {
    return sessions.of(context, asset)?.asset(asset.key) ?? null;
  }
}

@Resolver(() => File)
class UnifiedFileResolver {
  @FieldResolver(() => DashAssetFile, {
    nullable: true,
    description: "Dash's own record, read live. Null for a file that is not in Dash.",
  })
  @Requires('VENDOR_READ')
  async dash(
    @Root() file: FileItem<DashRef>,
    @Ctx() context: Context,
  ): Promise<DashAssetFile | null> {
    const asset = file.ref && (await sessions.of(context, file)?.asset(file.ref.assetId));
    if (!asset) return null;
    if (asset.file?.assetFileId === file.key) return currentFileOf(asset);
    return asset.session.bind(await asset.session.assets.version(asset.assetId, file.key));
  }
}

/** The current file has no envelope of its own, so it takes its asset's permitted actions. */
function currentFileOf({ file, session, permittedActions }: DashAsset): DashAssetFile | null {
  return session.bind(file && { ...file, permittedActions });
}

export const assetResolvers = [
  AssetQueryResolver,
  AssetResolver,
  AssetFileResolver,
  UnifiedAssetResolver,
  UnifiedFileResolver,
];
