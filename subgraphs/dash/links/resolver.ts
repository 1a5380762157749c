import { Arg, Args, FieldResolver, ID, Resolver, Root } from 'type-graphql';
import { type Page, PageArgs } from '../../../platform/graph/index.js';
import { livePage, liveWindow } from '../../../platform/vendor/live-pages.js';
import { DashAsset } from '../assets/types.js';
import { DashQuery } from '../query.js';
import { DashPreset } from '../transformations/types.js';
import { DashEmbeddableLink, DashEmbeddableLinkConnection } from './types.js';

@Resolver(() => DashQuery)
class LinkQueryResolver {
  @FieldResolver(() => DashEmbeddableLinkConnection, {
    nullable: true,
    description: "The account's public links, revoked ones included.",
  })
  embeddableLinks(
    @Root() { session }: DashQuery,
    @Args(() => PageArgs) page: PageArgs,
    @Arg('assetIds', () => [ID], { nullable: true, description: 'Only those of these assets.' })
    assetIds: string[] | null | undefined,
  ): Promise<Page<DashEmbeddableLink>> {
    return liveWindow(['dash links', session.name, assetIds], page, session.report, (window) =>
      session.links.page(assetIds, window),
    );
  }
}

@Resolver(() => DashAsset)
class AssetLinksResolver {
  @FieldResolver(() => DashEmbeddableLinkConnection, {
    nullable: true,
    description: 'Its public links, revoked ones included.',
  })
  async embeddableLinks(
    @Root() { session, assetId }: DashAsset,
    @Args(() => PageArgs) page: PageArgs,
  ): Promise<Page<DashEmbeddableLink>> {
    return livePage(
      ['dash links of', session.name, assetId],
      page,
      await session.links.ofAsset(assetId),
      session.report,
    );
  }
}

@Resolver(() => DashEmbeddableLink)
class LinkResolver {
  @FieldResolver(() => DashAsset, { nullable: true, description: 'Null once it has been deleted.' })
  asset(@Root() { session, assetId }: DashEmbeddableLink): Promise<DashAsset | null> {
    return session.assetById.load(assetId);
  }

  @FieldResolver(() => DashPreset, {
    nullable: true,
    description: 'The preset that made the copy, if one did.',
  })
  preset(@Root() { session, presetId }: DashEmbeddableLink): Promise<DashPreset | null> {
    return session.presets.find(presetId);
  }
}

export const linkResolvers = [LinkQueryResolver, AssetLinksResolver, LinkResolver];
