import { Arg, Args, Ctx, FieldResolver, ID, Query, Resolver, Root } from 'type-graphql';
import type { SiteRecord } from '../../../platform/access/sites.js';
import { type Context, Requires } from '../../../platform/graph/index.js';
import type { ProjectItem } from '../../../platform/index/items.js';
import { contentsResolverOf } from '../lists/contents-resolver.js';
import { connections, listOf, type ListParts } from '../lists/item-connections.js';
import { ListArgs } from '../lists/list-args.js';
import { idOption } from '../node.js';
import { Site } from '../sites/site.js';
import { sourcedResolverOf } from '../sourced-item.js';
import { FolderResolver } from './folders.js';
import { Project } from './project.js';

@Resolver(() => Project)
class ProjectResolver {
  @Query(() => Project, { nullable: true, description: 'One project.' })
  @Requires('READ')
  project(
    @Arg('id', () => ID, idOption) id: string,
    @Ctx() { catalog }: Context,
  ): Promise<ProjectItem | null> {
    return catalog.get('Project', id);
  }

  @Query(() => connections.Project, { description: 'The projects of every source, as one list.' })
  @Requires('READ')
  projects(@Args(() => ListArgs) args: ListArgs, @Ctx() context: Context): Promise<ListParts> {
    return listOf(context, 'Project', args);
  }

  @FieldResolver(() => [Site], { description: 'The sites that it is linked to.' })
  sites(@Root() { id }: ProjectItem, @Ctx() { catalog }: Context): Promise<SiteRecord[]> {
    return catalog.sitesOf(id);
  }
}

export const projectResolvers = [
  ProjectResolver,
  FolderResolver,
  sourcedResolverOf(Project),
  contentsResolverOf(Project, ({ id, source }: ProjectItem) => ({
    projectIds: [id],
    sources: [source],
  })),
];
