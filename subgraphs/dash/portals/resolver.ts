import { Arg, Args, FieldResolver, ID, Resolver, Root } from 'type-graphql';
import { OrderDirection, type Page, PageArgs } from '../../../platform/graph/index.js';
import { DashFieldOption } from '../fields/types.js';
import { DashQuery } from '../query.js';
import { DashPortal, DashPortalConnection } from './types.js';

@Resolver(() => DashQuery)
class PortalQueryResolver {
  @FieldResolver(() => DashPortalConnection, {
    nullable: true,
    description: "The account's portals.",
  })
  portals(
    @Root() { session }: DashQuery,
    @Args(() => PageArgs) page: PageArgs,
    @Arg('direction', () => OrderDirection, {
      nullable: true,
      defaultValue: OrderDirection.ASC,
      description: 'By name.',
    })
    direction: OrderDirection | null | undefined,
  ): Promise<Page<DashPortal>> {
    return session.offsetPage(['dash portals', session.name, direction], page, (window) =>
      session.portals.page(direction ?? 'ASC', window),
    );
  }

  @FieldResolver(() => DashPortal, { nullable: true, description: 'One portal.' })
  async portal(
    @Root() { session }: DashQuery,
    @Arg('portalId', () => ID, { description: "Dash's id for it." }) portalId: string,
  ): Promise<DashPortal | null> {
    return session.bind(await session.portals.find(portalId));
  }
}

@Resolver(() => DashPortal)
class PortalResolver {
  @FieldResolver(() => [DashFieldOption], {
    nullable: true,
    description: 'The folders that it shows.',
  })
  async folders(@Root() { session, folderIds }: DashPortal): Promise<DashFieldOption[]> {
    return session.list(await session.options.listOf(folderIds));
  }
}

export const portalResolvers = [PortalQueryResolver, PortalResolver];
