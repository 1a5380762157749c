import { Args, ArgsType, Field, FieldResolver, Resolver, Root } from 'type-graphql';
import { type Page, PageArgs } from '../../../platform/graph/index.js';
import { narrow } from '../../../platform/vendor/records.js';
import { CintooGroup, CintooGroupConnection } from '../groups/types.js';
import { IdArgs } from '../inputs.js';
import { CintooProject, CintooProjectConnection } from '../projects/types.js';
import { CintooRole } from '../roles/types.js';
import { CintooUser, CintooUserConnection } from '../users/types.js';
import { mayBeLive } from '../wire.js';
import type { InAccount } from './scope.js';
import { CintooAccount, CintooSubscription } from './types.js';

type Account = InAccount<CintooAccount>;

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
  owner(@Root() { scope, ownerId }: Account): Promise<CintooUser | null> {
    return scope.user(ownerId);
  }

  @FieldResolver(() => [CintooSubscription], {
    nullable: true,
    description: 'Its plans. Cintoo refuses them to a plain member.',
  })
  subscriptions(@Root() { scope }: Account): Promise<CintooSubscription[]> {
    return scope.session.readable(scope.subscriptions.all());
  }

  @FieldResolver(() => CintooSubscription, { nullable: true, description: 'One plan.' })
  subscription(
    @Root() { scope }: Account,
    @Args(() => IdArgs) { id }: IdArgs,
  ): Promise<CintooSubscription | null> {
    return scope.subscriptions.find(id);
  }

  @FieldResolver(() => CintooUserConnection, {
    nullable: true,
    description: 'Its people, with those invited. Cintoo refuses them to a plain member.',
  })
  async users(
    @Root() { scope }: Account,
    @Args(() => PageArgs) args: PageArgs,
  ): Promise<Page<CintooUser>> {
    return scope.page(['users'], args, await scope.users.all());
  }

  @FieldResolver(() => CintooUser, { nullable: true, description: 'One person.' })
  user(@Root() { scope }: Account, @Args(() => IdArgs) { id }: IdArgs): Promise<CintooUser | null> {
    return scope.users.find(id);
  }

  @FieldResolver(() => [CintooRole], { nullable: true, description: 'The roles for its projects.' })
  roles(@Root() { scope }: Account): Promise<CintooRole[]> {
    return scope.session.readable(scope.roles.all());
  }

  @FieldResolver(() => CintooRole, { nullable: true, description: 'One role.' })
  role(@Root() { scope }: Account, @Args(() => IdArgs) { id }: IdArgs): Promise<CintooRole | null> {
    return scope.roles.find(id);
  }

  @FieldResolver(() => CintooGroupConnection, { nullable: true, description: 'Its groups.' })
  async groups(
    @Root() { scope }: Account,
    @Args(() => PageArgs) args: PageArgs,
  ): Promise<Page<CintooGroup>> {
    return scope.page(['groups'], args, await scope.groups.all());
  }

  @FieldResolver(() => CintooGroup, { nullable: true, description: 'One group.' })
  group(
    @Root() { scope }: Account,
    @Args(() => IdArgs) { id }: IdArgs,
  ): Promise<CintooGroup | null> {
    return scope.groups.find(id);
  }

  @FieldResolver(() => CintooProjectConnection, {
    nullable: true,
    description: 'The projects that the signed-in user may see.',
  })
  async projects(
    @Root() { scope }: Account,
    @Args(() => ProjectsArgs) args: ProjectsArgs,
  ): Promise<Page<CintooProject>> {
    const includeDeleted = args.includeDeleted ?? false;
    const projects = narrow(
      await scope.projects.all(),
      (each) => includeDeleted || !each.isDeleted,
      (record) => includeDeleted || mayBeLive(record),
    );
    return scope.page(['projects', includeDeleted], args, projects);
  }
}

@Resolver(() => CintooSubscription)
export class SubscriptionResolver {
  @FieldResolver(() => CintooProjectConnection, {
    nullable: true,
    description: 'The live projects that count against it.',
  })
  async projects(
    @Root() { scope, id }: InAccount<CintooSubscription>,
    @Args(() => PageArgs) args: PageArgs,
  ): Promise<Page<CintooProject>> {
    const all = await scope.projects.all();
    const projects = narrow(
      all,
      (each) => each.subscriptionId === id && !each.isDeleted,
      (record) => record.mayHave('subscriptionId', id) && mayBeLive(record),
    );
    return scope.page(['projects', id], args, projects);
  }
}
