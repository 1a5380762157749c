import { Args, FieldResolver, Resolver, Root } from 'type-graphql';
import { type Page, PageArgs } from '../../../platform/graph/index.js';
import { collectLookups, filterRecords } from '../../../platform/vendor/records.js';
import type { Unreadable } from '../../../platform/vendor/unreadable.js';
import { CintooUser, CintooUserConnection } from '../users/types.js';
import { CintooGroup } from './types.js';

@Resolver(() => CintooGroup)
export class GroupResolver {
  @FieldResolver(() => CintooUserConnection, {
    nullable: true,
    description: 'Who is in it. Cintoo refuses them to a plain member.',
  })
  async users(
    @Root() { session, id, userIds }: CintooGroup,
    @Args(() => PageArgs) args: PageArgs,
  ): Promise<Page<CintooUser>> {
    const users = await collectLookups(userIds.map((userId) => session.users.find(userId)));
    return session.page(session.listKey('users', id), args, users);
  }
}

@Resolver(() => CintooUser)
export class UserGroupsResolver {
  @FieldResolver(() => [CintooGroup], { nullable: true, description: 'The groups they are in.' })
  async groups(@Root() { session, id }: CintooUser): Promise<CintooGroup[]> {
    const mayBeIn = (group: Unreadable): boolean => {
      const userIds = group.at('userIds');
      return !Array.isArray(userIds) || userIds.includes(id);
    };
    const groups = filterRecords(
      await session.groups.all(),
      ({ userIds }) => userIds.includes(id),
      mayBeIn,
    );
    return session.list(groups);
  }
}
