import { Args, ArgsType, Field, FieldResolver, ID, Resolver, Root } from 'type-graphql';
import { type Page, PageArgs } from '../../../platform/graph/index.js';
import { recordsIn } from '../../../platform/vendor/records.js';
import type { Unbound } from '../../../platform/vendor/session.js';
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
export async function listedProject(
  { session }: Pick<CintooAccount, 'session'>,
  id: string,
): Promise<CintooProject | null> {
  await session.projects.all();
  return session.projects.find(id);
}

@Resolver(() => CintooAccount)
export class ReportsResolver {
  @FieldResolver(() => CintooProjectActivityConnection, {
    nullable: true,
    description: 'When each project was last used. Its route is inferred.',
  })
  async projectActivity(
    @Root() account: CintooAccount,
    @Args(() => ProjectActivityArgs) args: ProjectActivityArgs,
  ): Promise<Page<CintooProjectActivity>> {
    const { session } = account;
    const { subscriptionId, projectId } = args;
    const list = ['projectActivity', subscriptionId, projectId];
    const subscription = subscriptionId
      ? await session.subscriptions.find(subscriptionId)
      : undefined;
    const project = projectId ? await listedProject(account, projectId) : undefined;
    if (subscription === null || project === null)
      return session.page(
        session.listKey(...list),
        args,
        recordsIn<Unbound<CintooProjectActivity>>([]),
      );
    const rows = await session.api.reports.projectActivity(account, { subscription, project });
    return session.page(session.listKey(...list), args, rows);
  }

  @FieldResolver(() => CintooUserActivityConnection, {
    nullable: true,
    description: 'When each person was last active. Its route is inferred.',
  })
  async userActivity(
    @Root() account: CintooAccount,
    @Args(() => PageArgs) args: PageArgs,
  ): Promise<Page<CintooUserActivity>> {
    const { session } = account;
    const rows = await session.api.reports.userActivity(account);
    return session.page(session.listKey('userActivity'), args, rows);
  }
}

@Resolver(() => CintooProjectActivity)
export class ProjectActivityResolver {
  @FieldResolver(() => CintooProject, {
    nullable: true,
    description: 'Null if the signed-in user may not see it.',
  })
  project(@Root() row: CintooProjectActivity): Promise<CintooProject | null> {
    return listedProject(row, row.projectId);
  }
}

@Resolver(() => CintooUserActivity)
export class UserActivityResolver {
  @FieldResolver(() => CintooUser, { nullable: true, description: 'Who it is, if known.' })
  user(@Root() { session, userId }: CintooUserActivity): Promise<CintooUser | null> {
    return session.user(userId);
  }
}
