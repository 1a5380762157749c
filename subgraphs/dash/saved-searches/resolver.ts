import { Arg, Args, FieldResolver, ID, Resolver, Root } from 'type-graphql';
import { type Page, PageArgs } from '../../../platform/graph/index.js';
import { DashAssetConnection } from '../assets/types.js';
import { DashQuery } from '../query.js';
import { type AssetPage, searchAssets } from '../search/asset-search.js';
import { AssetSearchArgs } from '../search/inputs.js';
import { DashUser } from '../users/types.js';
import { DashSavedSearch, DashSavedSearchConnection } from './types.js';

@Resolver(() => DashQuery)
class SavedSearchQueryResolver {
  @FieldResolver(() => DashSavedSearchConnection, {
    nullable: true,
    description: 'The searches that one user has saved.',
  })
  async savedSearches(
    @Root() { session }: DashQuery,
    @Args(() => PageArgs) page: PageArgs,
    @Arg('userId', () => ID, {
      nullable: true,
      description: "Left out, it is the source's own user.",
    })
    given: string | null | undefined,
  ): Promise<Page<DashSavedSearch>> {
    const userId = given ?? (await session.users.current()).userId;
    return session.offsetPage(['dash saved searches', session.name, userId], page, (window) =>
      session.savedSearches.page(userId, window),
    );
  }

  @FieldResolver(() => DashSavedSearch, { nullable: true, description: 'One saved search.' })
  async savedSearch(
    @Root() { session }: DashQuery,
    @Arg('savedSearchId', () => ID, { description: "Dash's id for it." }) savedSearchId: string,
  ): Promise<DashSavedSearch | null> {
    return session.bind(await session.savedSearches.find(savedSearchId));
  }
}

@Resolver(() => DashSavedSearch)
class SavedSearchResolver {
  @FieldResolver(() => DashUser, { nullable: true, description: 'Who saved it.' })
  async createdBy(@Root() { session, creatorId }: DashSavedSearch): Promise<DashUser | null> {
    return session.bind(await session.users.linked(creatorId));
  }

  @FieldResolver(() => DashAssetConnection, {
    nullable: true,
    description: 'Runs it. A `criterion` narrows it further, and `orderBy` replaces its own.',
  })
  assets(
    @Root() saved: DashSavedSearch,
    @Args(() => AssetSearchArgs) args: AssetSearchArgs,
  ): Promise<AssetPage> {
    return searchAssets(saved.session, args, saved);
  }
}

export const savedSearchResolvers = [SavedSearchQueryResolver, SavedSearchResolver];
