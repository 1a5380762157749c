import { Arg, Args, Ctx, FieldResolver, ID, Query, Resolver, Root } from 'type-graphql';
import { Companions } from '../../../platform/files/companions.js';
import { hasBytes } from '../../../platform/files/files.js';
import { type Context, DateTime, Requires, workScopes } from '../../../platform/graph/index.js';
import type { AssetItem, FileItem } from '../../../platform/index/items.js';
import { Asset } from '../assets/asset.js';
import { connections, listOf, type ListParts } from '../lists/item-connections.js';
import { ListArgs } from '../lists/list-args.js';
import { idOption } from '../node.js';
import { ThumbnailArgs, thumbnailOption, thumbnailUrlOf } from '../thumbnails.js';
import { File } from './file.js';

@Resolver(() => File)
export class FileResolver {
  @Query(() => File, { nullable: true, description: 'One file.' })
  @Requires(...workScopes)
  file(
    @Arg('id', () => ID, idOption) id: string,
    @Ctx() { catalog }: Context,
  ): Promise<FileItem | null> {
    return catalog.get('File', id);
  }

  @Query(() => connections.File, {
    description: "Each asset's current file, and the files that the gateway itself holds.",
  })
  @Requires('READ')
  files(@Args(() => ListArgs) args: ListArgs, @Ctx() context: Context): Promise<ListParts> {
    return listOf(context, 'File', args);
  }

  @FieldResolver(() => Asset, {
    nullable: true,
    description: 'Null for a file that the gateway holds.',
  })
  asset(@Root() file: FileItem, @Ctx() { catalog }: Context): Promise<AssetItem | null> {
    return catalog.get('Asset', file.assetId);
  }

  @FieldResolver(() => String, thumbnailOption)
  thumbnailUrl(
    @Root() file: FileItem,
    @Args(() => ThumbnailArgs) size: ThumbnailArgs,
    @Ctx() context: Context,
  ): Promise<string | null> {
    return thumbnailUrlOf(context, file, size);
  }

  @FieldResolver(() => String, {
    nullable: true,
    description:
      'Needs no header, so a browser or a 3D viewer can load it. Null until an upload is complete.',
  })
  downloadUrl(@Root() file: FileItem, @Ctx() context: Context): string | null {
    return hasBytes(file) ? context.urlOf('files', file) : null;
  }

  @FieldResolver(() => DateTime, {
    nullable: true,
    description: 'When `downloadUrl` stops working: between one and two hours from now.',
  })
  downloadUrlExpiresAt(@Root() file: FileItem, @Ctx() { platform }: Context): number | null {
    return hasBytes(file) ? platform.urls.expiryOf('files') : null;
  }

  @FieldResolver(() => [File], {
    description:
      'Materials, buffers and textures, served beside it so that relative references resolve.',
  })
  companions(@Root() file: FileItem, @Ctx() { platform, catalog }: Context): Promise<FileItem[]> {
    return new Companions(platform, catalog).of(file);
  }

  @FieldResolver(() => File, {
    nullable: true,
    description: 'The file that it was converted or copied from.',
  })
  derivedFrom(@Root() file: FileItem, @Ctx() { catalog }: Context): Promise<FileItem | null> {
    return catalog.get('File', file.origin?.id);
  }

  @FieldResolver(() => Boolean, {
    description:
      'Whether a file that it was made from, however many steps back, or a companion of one, has since changed or has a newer version.',
  })
  async isOutdated(
    @Root() { outdatedIn }: FileItem,
    @Ctx() { catalog }: Context,
  ): Promise<boolean> {
    // A caller must not learn of a change to a file that it cannot see.
    return outdatedIn !== undefined && ((await catalog.grant())?.meets([outdatedIn]) ?? true);
  }
}
