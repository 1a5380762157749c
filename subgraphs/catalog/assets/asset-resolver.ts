import { Arg, Args, Ctx, FieldResolver, ID, Query, Resolver, Root } from 'type-graphql';
import {
  type Context,
  Costs,
  TwoWayPageArgs,
  Requires,
  VENDOR_CALL_COST,
} from '../../../platform/graph/index.js';
import { type AssetItem, type FileItem, pathIn } from '../../../platform/index/items.js';
import { livePage } from '../../../platform/vendor/live-pages.js';
import type { Records } from '../../../platform/vendor/records.js';
import { reportSkips } from '../../../platform/vendor/skip-handlers.js';
import type { Unreadable } from '../../../platform/vendor/unreadable.js';
import { File } from '../files/file.js';
import { connections, listOf, type ListParts } from '../lists/item-connections.js';
import { ListArgs } from '../lists/list-args.js';
import { idOption } from '../node.js';
import { sourcedResolverOf } from '../sourced-item.js';
import { Asset } from './asset.js';

@Resolver(() => Asset)
class AssetResolver {
  @Query(() => Asset, { nullable: true, description: 'One asset.' })
  @Requires('READ')
  asset(
    @Arg('id', () => ID, idOption) id: string,
    @Ctx() { catalog }: Context,
  ): Promise<AssetItem | null> {
    return catalog.get('Asset', id);
  }

  @Query(() => connections.Asset, { description: 'The assets of every source, as one list.' })
  @Requires('READ')
  assets(@Args(() => ListArgs) args: ListArgs, @Ctx() context: Context): Promise<ListParts> {
    return listOf(context, 'Asset', args);
  }

  @FieldResolver(() => [String], {
    description:
      'The folders or work zones that lead to it, outermost first, in the first of its projects that the caller sees.',
  })
  path(@Root() asset: AssetItem, @Ctx() { catalog }: Context): string[] | Promise<string[]> {
    if (!asset.paths) return asset.path;
    return catalog.grant().then((grant) => (grant ? pathIn(asset, grant.projectIds) : asset.path));
  }

  @FieldResolver(() => connections.Project, {
    description: 'The projects that it is in. Some vendors allow several, or none.',
  })
  projects(
    @Root() { projectIds, source }: AssetItem,
    @Args(() => ListArgs) args: ListArgs,
    @Ctx() context: Context,
  ): Promise<ListParts> {
    return listOf(context, 'Project', args, { projectIds, sources: [source] });
  }

  @FieldResolver(() => File, {
    nullable: true,
    description: 'Null until content has been uploaded.',
  })
  currentFile(@Root() asset: AssetItem, @Ctx() { catalog }: Context): Promise<FileItem | null> {
    return catalog.get('File', asset.currentFileId);
  }

  @FieldResolver(() => connections.File, {
    nullable: true,
    description: 'Its files, newest first. This may ask the vendor.',
  })
  @Costs(VENDOR_CALL_COST)
  async versions(
    @Root() asset: AssetItem,
    @Args(() => TwoWayPageArgs) args: TwoWayPageArgs,
    @Ctx() context: Context,
  ): Promise<ListParts> {
    const files = await context.once(`versions:${asset.id}`, () => versionsOf(context, asset));
    const page = await livePage(['versions', asset.id], args, files, reportSkips(context));
    const sources = (await context.catalog.sources()).filter(({ name }) => name === asset.source);
    return new connections.File({
      edges: async () => page.edges,
      nodes: async () => page.nodes,
      pageInfo: async () => page.pageInfo,
      totalCount: async () => page.totalCount,
      sources: () => sources,
    });
  }
}

async function versionsOf(
  { platform, catalog }: Context,
  asset: AssetItem,
): Promise<Records<FileItem>> {
  const { adapter, index } = platform.sources.get(asset.source);
  const skipped: Unreadable[] = [];
  const versions = await adapter.versions?.(asset, (records) => skipped.push(...records));
  const items = versions
    ? await index.putVersions(asset, versions)
    : await catalog.getAll('File', asset.currentFileId ? [asset.currentFileId] : []);
  return { items, skipped };
}

export const assetResolvers = [AssetResolver, sourcedResolverOf(Asset)];
