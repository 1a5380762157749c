import { Arg, Args, FieldResolver, ID, Resolver, Root } from 'type-graphql';
import { type Page, PageArgs } from '../../../platform/graph/index.js';
import { DashQuery } from '../query.js';
import { type DashGroup, DashGroupConnection, DashUser, DashUserConnection } from './types.js';

@Resolver(() => DashQuery)
export class UserQueryResolver {
  @FieldResolver(() => DashUser, {
    nullable: true,
    description: 'Who the source signs in as. Its `permittedActions` cover the whole account.',
  })
  async currentUser(@Root() { session }: DashQuery): Promise<DashUser> {
    return session.bind(await session.users.current());
  }

  @FieldResolver(() => DashUser, { nullable: true, description: 'One user.' })
  async user(
    @Root() { session }: DashQuery,
    @Arg('userId', () => ID, { description: "Dash's id for them, or their email address." })
    userId: string,
  ): Promise<DashUser | null> {
    return session.bind(await session.users.find(userId));
  }

  @FieldResolver(() => DashUserConnection, { nullable: true, description: "The account's users." })
  users(
    @Root() { session }: DashQuery,
    @Args(() => PageArgs) page: PageArgs,
  ): Promise<Page<DashUser>> {
    return session.offsetPage(['dash users', session.name], page, (window) =>
      session.users.page(window),
    );
  }

  @FieldResolver(() => DashGroupConnection, {
    nullable: true,
    description: "The account's groups of users.",
  })
  async groups(
    @Root() { session }: DashQuery,
    @Args(() => PageArgs) page: PageArgs,
  ): Promise<Page<DashGroup>> {
    const groups = await session.users.groups();
    return session.page(['dash groups', session.name], page, groups);
  }
}
