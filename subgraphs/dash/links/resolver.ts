import { Arg, Args, FieldResolver, ID, Resolver, Root } from 'type-graphql';
import { type Page, PageArgs } from '../../../platform/graph/index.js';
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
    return session.offsetPage(['dash links', session.name, assetIds], page, (window) =>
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
    return session.page(
      ['dash links of', session.name, assetId],
      page,
      await session.links.ofAsset(assetId),
    );
  }
}

@Resolver(() => DashEmbeddableLink)
class LinkResolver {
  @FieldResolver(() => DashAsset, { nullable: true, description: 'Null once it has been deleted.' })
  asset(@Root() { session, assetId }: DashEmbeddableLink): Promise<DashAsset | null> {
    return session.asset(assetId);
  }

  @FieldResolver(() => DashPreset, {
    nullable: true,
    description: 'The preset that made the copy, if one did.',
  })
  async preset(@Root() { session, presetId }: DashEmbeddableLink): Promise<DashPreset | null> {
    return session.bind(await session.presets.find(presetId));
  }
}

export const linkResolvers = [LinkQueryResolver, AssetLinksResolver, LinkResolver];
