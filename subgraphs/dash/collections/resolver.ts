import { Arg, Args, FieldResolver, ID, Resolver, Root } from 'type-graphql';
import { OrderDirection, type Page, PageArgs } from '../../../platform/graph/index.js';
import { DashAssetConnection } from '../assets/types.js';
import { DashQuery } from '../query.js';
import { type AssetPage, searchAssets } from '../search/asset-search.js';
import { equals, fixedField } from '../search/criteria.js';
import { AssetSearchArgs } from '../search/inputs.js';
import { DashUser } from '../users/types.js';
import { DashCollection, DashCollectionConnection } from './types.js';

@Resolver(() => DashQuery)
class CollectionQueryResolver {
  @FieldResolver(() => DashCollectionConnection, {
    nullable: true,
    description: "The collections that the source's user can see.",
  })
  collections(
    @Root() { session }: DashQuery,
    @Args(() => PageArgs) page: PageArgs,
    @Arg('userId', () => ID, {
      nullable: true,
      description: 'Only those that this user made or works on.',
    })
    userId: string | null | undefined,
    @Arg('direction', () => OrderDirection, {
      nullable: true,
      defaultValue: OrderDirection.ASC,
      description: 'By name.',
    })
    direction: OrderDirection | null | undefined,
  ): Promise<Page<DashCollection>> {
    return session.offsetPage(
      ['dash collections', session.name, userId, direction],
      page,
      (window) => session.collections.page(userId, direction ?? 'ASC', window),
    );
  }

  @FieldResolver(() => DashCollection, { nullable: true, description: 'One collection.' })
  async collection(
    @Root() { session }: DashQuery,
    @Arg('collectionId', () => ID, { description: "Dash's id for it." }) collectionId: string,
  ): Promise<DashCollection | null> {
    return session.bind(await session.collections.find(collectionId));
  }
}

@Resolver(() => DashCollection)
class CollectionResolver {
  @FieldResolver(() => DashUser, { nullable: true, description: 'Who made it.' })
  async createdBy(@Root() { session, creatorId }: DashCollection): Promise<DashUser | null> {
    return session.bind(await session.users.linked(creatorId));
  }

  @FieldResolver(() => [DashUser], {
    nullable: true,
    description: 'Who works on it. Null where Dash does not say.',
  })
  async collaborators(
    @Root() { session, collaboratorIds }: DashCollection,
  ): Promise<DashUser[] | null> {
    if (!collaboratorIds) return null;
    const users = await Promise.all(collaboratorIds.map((id) => session.users.linked(id)));
    return users.flatMap((user) => session.bind(user) ?? []);
  }

  @FieldResolver(() => DashAssetConnection, {
    nullable: true,
    description: 'Searches the assets in it.',
  })
  assets(
    @Root() { session, collectionId }: DashCollection,
    @Args(() => AssetSearchArgs) args: AssetSearchArgs,
  ): Promise<AssetPage> {
    return searchAssets(session, args, {
      criterion: equals(fixedField('COLLECTIONS'), collectionId),
    });
  }
}

export const collectionResolvers = [CollectionQueryResolver, CollectionResolver];
