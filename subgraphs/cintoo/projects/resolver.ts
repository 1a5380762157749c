import { Args, Ctx, FieldResolver, Resolver, Root } from 'type-graphql';
import {
  type Context,
  type EntityRef,
  type Page,
  PageArgs,
} from '../../../platform/graph/index.js';
import { unlessRefused } from '../../../platform/vendor/vendor-errors.js';
import { CintooAccount, CintooSubscription } from '../accounts/types.js';
import { CintooStats } from '../common-types.js';
import { Project } from '../entities.js';
import { CintooBlobLink } from '../files/types.js';
import { CintooUser, CintooUserConnection } from '../users/types.js';
import { CintooProject } from './types.js';

@Resolver(() => CintooProject)
export class ProjectResolver {
  @FieldResolver(() => Project, {
    nullable: true,
    description: 'The same project in the unified graph. Null if it is deleted.',
  })
  project(
    @Root() { session, id }: CintooProject,
    @Ctx() { catalog }: Context,
  ): Promise<EntityRef | null> {
    return catalog.find('Project', session.source.name, id);
  }

  @FieldResolver(() => CintooAccount, { nullable: true, description: 'The account it is in.' })
  account(@Root() { session }: CintooProject): Promise<CintooAccount | null> {
    return session.root.accounts.find(session.path.accountId);
  }

  @FieldResolver(() => CintooSubscription, {
    nullable: true,
    description: 'The plan that it counts against. Null for a plain member.',
  })
  subscription(
    @Root() { session, subscriptionId }: CintooProject,
  ): Promise<CintooSubscription | null> {
    return unlessRefused(session.subscriptions.find(subscriptionId), 403);
  }

  @FieldResolver(() => CintooUser, { nullable: true, description: 'Who owns it, if known.' })
  owner(@Root() { session, id, ownerId }: CintooProject): Promise<CintooUser | null> {
    return session.project(id).user(ownerId);
  }

  @FieldResolver(() => CintooUserConnection, {
    nullable: true,
    description: 'Who has access to some or all of it.',
  })
  async members(
    @Root() { session, id }: CintooProject,
    @Args(() => PageArgs) args: PageArgs,
  ): Promise<Page<CintooUser>> {
    return session.page(
      session.listKey('members', id),
      args,
      await session.project(id).members.all(),
    );
  }

  @FieldResolver(() => CintooStats, { nullable: true, description: 'How much it holds.' })
  async stats(@Root() { session, id }: CintooProject): Promise<CintooStats | null> {
    return (await session.countedProjects.find(id))?.statsInfo ?? null;
  }

  @FieldResolver(() => CintooBlobLink, { nullable: true, description: 'Its cover picture.' })
  cover(@Root() { session, id, coverBlobName }: CintooProject): Promise<CintooBlobLink | null> {
    return session.project(id).link(coverBlobName);
  }
}
