import { Arg, Args, Ctx, FieldResolver, ID, Int, Resolver, Root } from 'type-graphql';
import {
  ByteSize,
  type Context,
  type EntityRef,
  type Page,
  PageArgs,
} from '../../../platform/graph/index.js';
import { readable, requireAll, type Slot } from '../../../platform/vendor/records.js';
import { Unreadable } from '../../../platform/vendor/unreadable.js';
import { Project } from '../entities.js';
import { RexFile, RexFileConnection } from '../files/types.js';
import { findById, findThumbnailUrl, thumbnailOption, via } from '../lookups.js';
import { RexQuery } from '../query.js';
import { type ReferenceRecord, RexReference, RexReferenceConnection } from '../references/types.js';
import type { Maybe } from '../resource.js';
import type { RexSession } from '../session.js';
import { RexAccess, RexShare } from '../shares/types.js';
import {
  BoxArgs,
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
  return session.offsetPage(sorted.identity, args, ({ offset, limit }) =>
    sorted.window(offset, limit),
  );
}

@Resolver(() => RexQuery)
export class ProjectQueries {
  @FieldResolver(() => RexProject, { nullable: true, description: 'One project, by its id.' })
  async project(
    @Root() { session }: RexQuery,
    @Arg('id', () => ID, { description: 'Its URN or its number.' }) id: string,
  ): Maybe<RexProject> {
    const project = await findById('project', session.api.projects, id);
    return session.bind(project);
  }

  @FieldResolver(() => RexProject, { nullable: true, description: 'One project, by its name.' })
  async projectByName(
    @Root() { session }: RexQuery,
    @Arg('name', () => String, { description: 'The exact name.' }) name: string,
    @Arg('ownerId', () => ID, userOption) ownerId?: string | null,
  ): Maybe<RexProject> {
    const project = await session.api.projects.byName(name, await session.userId(ownerId));
    return session.bind(project);
  }

  @FieldResolver(() => RexProjectConnection, {
    nullable: true,
    description: 'The projects that a user owns or has a share in.',
  })
  async projects(
    @Root() { session }: RexQuery,
    @Args(() => FilteredProjectsArgs) { filter, ...args }: FilteredProjectsArgs,
  ): Projects {
    const list = session.api.projects.filtered(await session.userId(args.userId), filter);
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
    return pageIn(session, session.api.projects.list(), args);
  }

  @FieldResolver(() => RexProjectConnection, {
    nullable: true,
    description: 'The projects that a user owns.',
  })
  async ownedProjects(
    @Root() { session }: RexQuery,
    @Args(() => UserProjectsArgs) args: UserProjectsArgs,
  ): Projects {
    return pageIn(session, session.api.projects.ownedBy(await session.userId(args.userId)), args);
  }

  @FieldResolver(() => Int, { nullable: true, description: 'How many projects a user owns.' })
  async ownedProjectCount(
    @Root() { session }: RexQuery,
    @Arg('userId', () => ID, userOption) userId?: string | null,
  ): Promise<number> {
    return session.api.projects.count(await session.userId(userId));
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
        ? session.api.projects.writableBy(user)
        : session.api.projects.readableBy(user, args.access !== RexAccess.READ);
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
    return pageIn(
      session,
      session.api.projects.favoritesOf(await session.userId(args.userId)),
      args,
    );
  }

  @FieldResolver(() => RexProjectConnection, {
    nullable: true,
    description: 'The projects that every REX user may view.',
  })
  publicProjects(
    @Root() { session }: RexQuery,
    @Args(() => ProjectListArgs) args: ProjectListArgs,
  ): Projects {
    return pageIn(session, session.api.projects.public(), args);
  }

  @FieldResolver(() => RexProjectConnection, {
    nullable: true,
    description: 'The projects that lie in a box.',
  })
  projectsWithin(
    @Root() { session }: RexQuery,
    @Args(() => ProjectBoxArgs) args: ProjectBoxArgs,
  ): Projects {
    return pageIn(session, session.api.projects.within(checkBox(args.box)), args);
  }
}

@Resolver(() => RexProject)
export class ProjectResolver {
  @FieldResolver(() => String, { nullable: true, description: 'One line about it.' })
  tagLine(@Root() project: RexProject): Maybe<string> {
    return project.session.fieldOf(project, 'tagLine');
  }

  @FieldResolver(() => String, thumbnailOption)
  thumbnailUrl(@Root() project: RexProject, @Ctx() context: Context): Maybe<string> {
    return findThumbnailUrl(context, 'Project', project);
  }

  @FieldResolver(() => Boolean, {
    nullable: true,
    description: 'Whether every REX user may view it.',
  })
  async isPublic(@Root() project: RexProject): Promise<boolean> {
    return project.public ?? project.session.api.shares.isPublic(project.id);
  }

  @FieldResolver(() => [RexShare], { nullable: true, description: 'The users it is shared with.' })
  async shares(@Root() { session, id }: RexProject): Promise<RexShare[]> {
    return readable(await session.api.shares.list(id), session.onSkipped);
  }

  @FieldResolver(() => Int, { nullable: true, description: 'How many files it has.' })
  async fileCount(@Root() project: RexProject): Promise<number> {
    if (project.numberOfProjectFiles != null) return project.numberOfProjectFiles;
    const { items, skipped } = await project.session.relationsOf(project.id).files();
    return items.length + skipped.length;
  }

  @FieldResolver(() => ByteSize, {
    nullable: true,
    description: 'The sizes of its files, added up.',
  })
  async totalFileSize(@Root() project: RexProject): Promise<number> {
    return (
      project.totalProjectFileSize ??
      requireAll(await project.session.relationsOf(project.id).files()).reduce(
        (sum, { fileSize }) => sum + (fileSize ?? 0),
        0,
      )
    );
  }

  @FieldResolver(() => RexFileConnection, {
    nullable: true,
    description: 'Its files, attached or not.',
  })
  async files(
    @Root() project: RexProject,
    @Args(() => PageArgs) args: PageArgs,
  ): Promise<Page<RexFile>> {
    const { session, id } = project;
    const files = await session.relationsOf(id).files();
    return session.page([id, 'files'], args, via(project, files));
  }

  @FieldResolver(() => RexFile, {
    nullable: true,
    description: 'Its file of that name, if it has one.',
  })
  async fileByName(
    @Root() project: RexProject,
    @Arg('name', () => String, { description: 'The exact name.' }) name: string,
  ): Maybe<RexFile> {
    const file = await project.session.api.files.byName(project, name);
    return project.session.bind(file && { ...file, viaProject: project });
  }

  @FieldResolver(() => RexReference, {
    nullable: true,
    description: 'The top of its tree. A new project has none.',
  })
  async rootReference(@Root() project: RexProject): Maybe<RexReference> {
    const root = await project.session.api.references.rootOf(project.id);
    return project.session.bind(root && { ...root, viaProject: project });
  }

  @FieldResolver(() => RexReferenceConnection, {
    nullable: true,
    description: 'Its whole tree, as a flat list.',
  })
  async references(
    @Root() project: RexProject,
    @Args(() => PageArgs) args: PageArgs,
  ): Promise<Page<RexReference>> {
    const { session, id } = project;
    const references = await session.api.references.inProject(id);
    return session.page([id, 'references'], args, via(project, references));
  }

  @FieldResolver(() => RexReference, {
    nullable: true,
    description: 'Its reference with that key, if any.',
  })
  async referenceByKey(
    @Root() project: RexProject,
    @Arg('key', () => String, { description: 'The exact key.' }) key: string,
  ): Maybe<RexReference> {
    const reference = await project.session.api.references.byProjectAndKey(project, key);
    return project.session.bind(reference && { ...reference, viaProject: project });
  }

  @FieldResolver(() => RexReferenceConnection, {
    nullable: true,
    description: 'Its references whose absolute position lies in a box.',
  })
  referencesWithin(
    @Root() project: RexProject,
    @Args(() => BoxArgs) args: BoxArgs,
  ): Promise<Page<RexReference>> {
    const { session } = project;
    const list = session.api.references.within(project, checkBox(args.box));
    return session.offsetPage(list.identity, args, async ({ offset, limit }) => {
      const { slots, total } = await list.window(offset, limit);
      const mark = (slot: Slot<ReferenceRecord>): Slot<ReferenceRecord> =>
        slot instanceof Unreadable ? slot : { ...slot, viaProject: project };
      return { slots: slots.map(mark), total };
    });
  }

  @FieldResolver(() => Project, {
    nullable: true,
    description: "It in the unified graph, which holds the user's own and shared projects.",
  })
  project(@Root() { session, id }: RexProject, @Ctx() { catalog }: Context): Maybe<EntityRef> {
    return catalog.find('Project', session.source.name, id);
  }
}
