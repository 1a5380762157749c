import { Args, Ctx, FieldResolver, Resolver, Root } from 'type-graphql';
import {
  type Context,
  type EntityRef,
  type Page,
  PageArgs,
} from '../../../platform/graph/index.js';
import { unlessRefused } from '../../../platform/vendor/vendor-errors.js';
import type { InAccount } from '../accounts/scope.js';
import { CintooAccount, CintooSubscription } from '../accounts/types.js';
import { CintooStats } from '../common-types.js';
import { Project } from '../entities.js';
import { CintooBlobLink } from '../files/types.js';
import { CintooUser, CintooUserConnection } from '../users/types.js';
import { CintooProject } from './types.js';

export type ProjectRoot = InAccount<CintooProject>;

@Resolver(() => CintooProject)
export class ProjectResolver {
  @FieldResolver(() => Project, {
    nullable: true,
    description: 'The same project in the unified graph. Null if it is deleted.',
  })
  project(
    @Root() { scope, id }: ProjectRoot,
    @Ctx() { catalog }: Context,
  ): Promise<EntityRef | null> {
    return catalog.find('Project', scope.session.source.name, id);
  }

  @FieldResolver(() => CintooAccount, { nullable: true, description: 'The account it is in.' })
  account(@Root() { scope }: ProjectRoot): Promise<CintooAccount | null> {
    return scope.session.accounts.find(scope.path.accountId);
  }

  @FieldResolver(() => CintooSubscription, {
    nullable: true,
    description: 'The plan that it counts against. Null for a plain member.',
  })
  subscription(@Root() { scope, subscriptionId }: ProjectRoot): Promise<CintooSubscription | null> {
    return unlessRefused(scope.subscriptions.find(subscriptionId), 403);
  }

  @FieldResolver(() => CintooUser, { nullable: true, description: 'Who owns it, if known.' })
  owner(@Root() { scope, id, ownerId }: ProjectRoot): Promise<CintooUser | null> {
    return scope.project(id).user(ownerId);
  }

  @FieldResolver(() => CintooUserConnection, {
    nullable: true,
    description: 'Who has access to some or all of it.',
  })
  async members(
    @Root() { scope, id }: ProjectRoot,
    @Args(() => PageArgs) args: PageArgs,
  ): Promise<Page<CintooUser>> {
    return scope.page(['members', id], args, await scope.project(id).members.all());
  }

  @FieldResolver(() => CintooStats, { nullable: true, description: 'How much it holds.' })
  async stats(@Root() { scope, id }: ProjectRoot): Promise<CintooStats | null> {
    return (await scope.countedProjects.find(id))?.statsInfo ?? null;
  }

  @FieldResolver(() => CintooBlobLink, { nullable: true, description: 'Its cover picture.' })
  cover(@Root() { scope, id, coverBlobName }: ProjectRoot): Promise<CintooBlobLink | null> {
    return scope.project(id).link(coverBlobName);
  }
}
