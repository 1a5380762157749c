import { Args, ArgsType, Field, FieldResolver, Resolver, Root } from 'type-graphql';
import { LocalDate, type Page, PageArgs } from '../../../platform/graph/index.js';
import { CintooSubscription } from '../accounts/types.js';
import { CintooProject } from '../projects/types.js';
import { CintooUser } from '../users/types.js';
import { listedProject } from './resolver.js';
import { CintooUsage, CintooUsageConnection } from './types.js';

@ArgsType()
class UsageArgs extends PageArgs {
  @Field(() => LocalDate, { nullable: true, description: 'The first day to include.' })
  from?: string | null;

  @Field(() => LocalDate, { nullable: true, description: 'The last day to include.' })
  until?: string | null;

  @Field(() => Boolean, {
    nullable: true,
    defaultValue: false,
    description: 'Whether to include deleted projects, even those that were erased.',
  })
  includeDeleted?: boolean | null;
}

@Resolver(() => CintooSubscription)
export class SubscriptionUsageResolver {
  @FieldResolver(() => CintooUsageConnection, {
    nullable: true,
    description: 'What each person did in each project, by day. A tenant may hide it for privacy.',
  })
  async usage(
    @Root() { session, id }: CintooSubscription,
    @Args(() => UsageArgs) args: UsageArgs,
  ): Promise<Page<CintooUsage>> {
    const query = { from: args.from, until: args.until, includeDeleted: args.includeDeleted };
    const rows = await session.api.reports.usage({ ...session.path, subscriptionId: id }, query);
    return session.page(session.listKey('usage', id, query), args, rows);
  }
}

@Resolver(() => CintooUsage)
export class UsageResolver {
  @FieldResolver(() => CintooUser, { nullable: true, description: 'Who it was, if known.' })
  user(@Root() { session, userId }: CintooUsage): Promise<CintooUser | null> {
    return session.user(userId);
  }

  @FieldResolver(() => CintooProject, {
    nullable: true,
    description: 'Null if it was erased, or the signed-in user may not see it.',
  })
  project(@Root() row: CintooUsage): Promise<CintooProject | null> {
    return listedProject(row, row.projectId);
  }
}
