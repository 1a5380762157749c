import { Arg, Args, FieldResolver, ID, Int, Resolver, Root } from 'type-graphql';
import type { Page } from '../../../platform/graph/index.js';
import { findById, windowOf } from '../lookups.js';
import { RexQuery } from '../query.js';
import type { Maybe } from '../resource.js';
import type { RexSession } from '../session.js';
import { RexAccess } from '../shares/types.js';
import {
  checkBox,
  FilteredProjectsArgs,
  ProjectBoxArgs,
  ProjectListArgs,
  SharedProjectsArgs,
  sortOf,
  userOption,
  UserProjectsArgs,
} from './args.js';
import type { ProjectList } from './client.js';
import { RexProject, RexProjectConnection } from './types.js';

type Projects = Promise<Page<RexProject>>;

function pageIn(session: RexSession, list: ProjectList, args: ProjectListArgs): Projects {
  const sorted = list.sortedBy(...sortOf(args.orderBy));
  return windowOf(session, sorted, args, (project) => new RexProject(session, project));
}

@Resolver(() => RexQuery)
export class ProjectQueries {
  @FieldResolver(() => RexProject, { nullable: true, description: 'One project, by its id.' })
  async project(
    @Root() { session }: RexQuery,
    @Arg('id', () => ID, { description: 'Its URN or its number.' }) id: string,
  ): Maybe<RexProject> {
    const project = await findById('project', session.projects, id);
    return project && new RexProject(session, project);
  }

  @FieldResolver(() => RexProject, { nullable: true, description: 'One project, by its name.' })
  async projectByName(
    @Root() { session }: RexQuery,
    @Arg('name', () => String, { description: 'The exact name.' }) name: string,
    @Arg('ownerId', () => ID, userOption) ownerId?: string | null,
  ): Maybe<RexProject> {
    const project = await session.projects.byName(name, await session.userId(ownerId));
    return project && new RexProject(session, project);
  }

  @FieldResolver(() => RexProjectConnection, {
    nullable: true,
    description: 'The projects that a user owns or has a share in.',
  })
  async projects(
    @Root() { session }: RexQuery,
    @Args(() => FilteredProjectsArgs) { filter, ...args }: FilteredProjectsArgs,
  ): Projects {
    const list = session.projects.filtered(await session.userId(args.userId), {
      isOwnedBy: filter?.owned,
      isReadSharedTo: filter?.readShared,
      isWriteSharedTo: filter?.writeShared,
      isFavoriteOf: filter?.favorite,
      isHiddenFor: filter?.hidden,
    });
    return pageIn(session, list, args);
  }

  @FieldResolver(() => RexProjectConnection, {
    nullable: true,
    description: "REX's unfiltered list. It does not say whose projects that holds.",
  })
  allProjects(
    @Root() { session }: RexQuery,
    @Args(() => ProjectListArgs) args: ProjectListArgs,
  ): Projects {
    return pageIn(session, session.projects.list(), args);
  }

  @FieldResolver(() => RexProjectConnection, {
    nullable: true,
    description: 'The projects that a user owns.',
  })
  async ownedProjects(
    @Root() { session }: RexQuery,
    @Args(() => UserProjectsArgs) args: UserProjectsArgs,
  ): Projects {
    return pageIn(session, session.projects.ownedBy(await session.userId(args.userId)), args);
  }

  @FieldResolver(() => Int, { nullable: true, description: 'How many projects a user owns.' })
  async ownedProjectCount(
    @Root() { session }: RexQuery,
    @Arg('userId', () => ID, userOption) userId?: string | null,
  ): Promise<number> {
    return session.projects.count(await session.userId(userId));
  }

  @FieldResolver(() => RexProjectConnection, {
    nullable: true,
    description: 'The projects that others have shared with a user.',
  })
  async sharedProjects(
    @Root() { session }: RexQuery,
    @Args(() => SharedProjectsArgs) args: SharedProjectsArgs,
  ): Projects {
    const user = await session.userId(args.userId);
    const list =
      args.access === RexAccess.WRITE
        ? session.projects.writableBy(user)
        : session.projects.readableBy(user, args.access !== RexAccess.READ);
    return pageIn(session, list, args);
  }

  @FieldResolver(() => RexProjectConnection, {
    nullable: true,
    description: 'The projects that a user has marked as favourites.',
  })
  async favoriteProjects(
    @Root() { session }: RexQuery,
    @Args(() => UserProjectsArgs) args: UserProjectsArgs,
  ): Projects {
    return pageIn(session, session.projects.favoritesOf(await session.userId(args.userId)), args);
  }

  @FieldResolver(() => RexProjectConnection, {
    nullable: true,
    description: 'The projects that every REX user may view.',
  })
  publicProjects(
    @Root() { session }: RexQuery,
    @Args(() => ProjectListArgs) args: ProjectListArgs,
  ): Projects {
    return pageIn(session, session.projects.public(), args);
  }

  @FieldResolver(() => RexProjectConnection, {
    nullable: true,
    description: 'The projects that lie in a box.',
  })
  projectsWithin(
    @Root() { session }: RexQuery,
    @Args(() => ProjectBoxArgs) args: ProjectBoxArgs,
  ): Projects {
    return pageIn(session, session.projects.within(checkBox(args.box)), args);
  }
}
