import { Args, ArgsType, Field, FieldResolver, ID, Resolver, Root } from 'type-graphql';
import { type Page, PageArgs } from '../../../platform/graph/index.js';
import { recordsIn } from '../../../platform/vendor/records.js';
import type { InAccount } from '../accounts/scope.js';
import { CintooAccount } from '../accounts/types.js';
import { CintooProject } from '../projects/types.js';
import { CintooUser } from '../users/types.js';
import {
  CintooProjectActivity,
  CintooProjectActivityConnection,
  CintooUserActivity,
  CintooUserActivityConnection,
} from './types.js';

@ArgsType()
class ProjectActivityArgs extends PageArgs {
  @Field(() => ID, { nullable: true, description: 'Only the projects of this plan.' })
  subscriptionId?: string | null;

  @Field(() => ID, { nullable: true, description: 'Only this project.' })
  projectId?: string | null;
}

/** Picks from the whole list, since fetching the one project would count as activity in it. */
async function listedProject(
  { scope }: InAccount<unknown>,
  id: string,
): Promise<CintooProject | null> {
  await scope.projects.all();
  return scope.projects.find(id);
}

@Resolver(() => CintooAccount)
export class ReportsResolver {
  @FieldResolver(() => CintooProjectActivityConnection, {
    nullable: true,
    description: 'When each project was last used. Its route is inferred.',
  })
  async projectActivity(
    @Root() account: InAccount<CintooAccount>,
    @Args(() => ProjectActivityArgs) args: ProjectActivityArgs,
  ): Promise<Page<CintooProjectActivity>> {
    const { scope } = account;
    const { subscriptionId, projectId } = args;
    const list = ['projectActivity', subscriptionId, projectId];
    const subscription = subscriptionId
      ? await scope.subscriptions.find(subscriptionId)
      : undefined;
    const project = projectId ? await listedProject(account, projectId) : undefined;
    if (subscription === null || project === null)
      return scope.page(list, args, recordsIn<CintooProjectActivity>([]));
    const rows = await scope.api.reports.projectActivity(account, { subscription, project });
    return scope.page(list, args, scope.holdAll(rows));
  }

  @FieldResolver(() => CintooUserActivityConnection, {
    nullable: true,
    description: 'When each person was last active. Its route is inferred.',
  })
  async userActivity(
    @Root() account: InAccount<CintooAccount>,
    @Args(() => PageArgs) args: PageArgs,
  ): Promise<Page<CintooUserActivity>> {
    const { scope } = account;
    const rows = await scope.api.reports.userActivity(account);
    return scope.page(['userActivity'], args, scope.holdAll(rows));
  }
}

@Resolver(() => CintooProjectActivity)
export class ProjectActivityResolver {
  @FieldResolver(() => CintooProject, {
    nullable: true,
    description: 'Null if the signed-in user may not see it.',
  })
  project(@Root() row: InAccount<CintooProjectActivity>): Promise<CintooProject | null> {
    return listedProject(row, row.projectId);
  }
}

@Resolver(() => CintooUserActivity)
export class UserActivityResolver {
  @FieldResolver(() => CintooUser, { nullable: true, description: 'Who it is, if known.' })
  user(@Root() { scope, userId }: InAccount<CintooUserActivity>): Promise<CintooUser | null> {
    return scope.user(userId);
  }
}
