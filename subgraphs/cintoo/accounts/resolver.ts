import { Args, ArgsType, Field, FieldResolver, Resolver, Root } from 'type-graphql';
import { type Page, PageArgs } from '../../../platform/graph/index.js';
import { filterRecords } from '../../../platform/vendor/records.js';
import { CintooGroup, CintooGroupConnection } from '../groups/types.js';
import { IdArgs } from '../inputs.js';
import { type CintooProject, CintooProjectConnection } from '../projects/types.js';
import { CintooRole } from '../roles/types.js';
import { CintooUser, CintooUserConnection } from '../users/types.js';
import { mayBeLive } from '../wire.js';
import { CintooAccount, CintooSubscription } from './types.js';

@ArgsType()
class ProjectsArgs extends PageArgs {
  @Field(() => Boolean, {
    nullable: true,
    defaultValue: false,
    description: 'Whether to list those that are deleted but can be restored.',
  })
  includeDeleted?: boolean | null;
}

@Resolver(() => CintooAccount)
export class AccountResolver {
  @FieldResolver(() => CintooUser, { nullable: true, description: 'Who owns it, if known.' })
  owner(@Root() { session, ownerId }: CintooAccount): Promise<CintooUser | null> {
    return session.user(ownerId);
  }

  @FieldResolver(() => [CintooSubscription], {
    nullable: true,
    description: 'Its plans. Cintoo refuses them to a plain member.',
  })
  async subscriptions(@Root() { session }: CintooAccount): Promise<CintooSubscription[]> {
    return session.list(await session.subscriptions.all());
  }

  @FieldResolver(() => CintooSubscription, { nullable: true, description: 'One plan.' })
  subscription(
    @Root() { session }: CintooAccount,
    @Args(() => IdArgs) { id }: IdArgs,
  ): Promise<CintooSubscription | null> {
    return session.subscriptions.find(id);
  }

  @FieldResolver(() => CintooUserConnection, {
    nullable: true,
    description: 'Its people, with those invited. Cintoo refuses them to a plain member.',
  })
  async users(
    @Root() { session }: CintooAccount,
    @Args(() => PageArgs) args: PageArgs,
  ): Promise<Page<CintooUser>> {
    return session.page(session.listKey('users'), args, await session.users.all());
  }

  @FieldResolver(() => CintooUser, { nullable: true, description: 'One person.' })
  user(
    @Root() { session }: CintooAccount,
    @Args(() => IdArgs) { id }: IdArgs,
  ): Promise<CintooUser | null> {
    return session.users.find(id);
  }

  @FieldResolver(() => [CintooRole], { nullable: true, description: 'The roles for its projects.' })
  async roles(@Root() { session }: CintooAccount): Promise<CintooRole[]> {
    return session.list(await session.roles.all());
  }

  @FieldResolver(() => CintooRole, { nullable: true, description: 'One role.' })
  role(
    @Root() { session }: CintooAccount,
    @Args(() => IdArgs) { id }: IdArgs,
  ): Promise<CintooRole | null> {
    return session.roles.find(id);
  }

  @FieldResolver(() => CintooGroupConnection, { nullable: true, description: 'Its groups.' })
  async groups(
    @Root() { session }: CintooAccount,
    @Args(() => PageArgs) args: PageArgs,
  ): Promise<Page<CintooGroup>> {
    return session.page(session.listKey('groups'), args, await session.groups.all());
  }

  @FieldResolver(() => CintooGroup, { nullable: true, description: 'One group.' })
  group(
    @Root() { session }: CintooAccount,
    @Args(() => IdArgs) { id }: IdArgs,
  ): Promise<CintooGroup | null> {
    return session.groups.find(id);
  }

  @FieldResolver(() => CintooProjectConnection, {
    nullable: true,
    description: 'The projects that the signed-in user may see.',
  })
  async projects(
    @Root() { session }: CintooAccount,
    @Args(() => ProjectsArgs) args: ProjectsArgs,
  ): Promise<Page<CintooProject>> {
    const includeDeleted = args.includeDeleted ?? false;
    const projects = filterRecords(
      await session.projects.all(),
      (each) => includeDeleted || !each.isDeleted,
      (record) => includeDeleted || mayBeLive(record),
    );
    return session.page(session.listKey('projects', includeDeleted), args, projects);
  }
}

@Resolver(() => CintooSubscription)
export class SubscriptionResolver {
  @FieldResolver(() => CintooProjectConnection, {
    nullable: true,
    description: 'The live projects that count against it.',
  })
  async projects(
    @Root() { session, id }: CintooSubscription,
    @Args(() => PageArgs) args: PageArgs,
  ): Promise<Page<CintooProject>> {
    const all = await session.projects.all();
    const projects = filterRecords(
      all,
      (each) => each.subscriptionId === id && !each.isDeleted,
      (record) => record.mayHave('subscriptionId', id) && mayBeLive(record),
    );
    return session.page(session.listKey('projects', id), args, projects);
  }
}
