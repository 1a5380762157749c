import { Args, FieldResolver, Resolver, Root } from 'type-graphql';
import { type Page, PageArgs, pageOf } from '../../../platform/graph/index.js';
import type { InAccount } from '../accounts/scope.js';
import { found } from '../live-list.js';
import { CintooUser, CintooUserConnection } from '../users/types.js';
import { CintooGroup } from './types.js';

@Resolver(() => CintooGroup)
export class GroupResolver {
  @FieldResolver(() => CintooUserConnection, {
    nullable: true,
    description: 'Who is in it. Cintoo refuses them to a plain member.',
  })
  async users(
    @Root() { scope, id, userIds }: InAccount<CintooGroup>,
    @Args(() => PageArgs) args: PageArgs,
  ): Promise<Page<CintooUser>> {
    const users = await found(userIds.map((userId) => scope.users.find(userId)));
    return pageOf(scope.listKey('users', id), args, users);
  }
}

@Resolver(() => CintooUser)
export class UserGroupsResolver {
  @FieldResolver(() => [CintooGroup], { nullable: true, description: 'The groups they are in.' })
  async groups(@Root() { scope, id }: InAccount<CintooUser>): Promise<CintooGroup[]> {
    return (await scope.groups.all()).filter(({ userIds }) => userIds.includes(id));
  }
}
