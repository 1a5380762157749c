import { Arg, Args, Ctx, FieldResolver, ID, Query, Resolver, Root } from 'type-graphql';
import { type Context, Costs, Requires, VENDOR_CALL_COST } from '../../../platform/graph/index.js';
import type { ProjectItem, SceneItem } from '../../../platform/index/items.js';
import { reportSkips } from '../../../platform/vendor/skip-handlers.js';
import { connections, listOf, type ListParts } from '../lists/item-connections.js';
import { ListArgs } from '../lists/list-args.js';
import { idOption } from '../node.js';
import { Project } from '../projects/project.js';
import { sourcedResolverOf } from '../sourced-item.js';
import { Placement, placementsOf } from './placements.js';
import { Scene } from './scene.js';

/** Each scene's children are read with statements of their own. */
const CHILDREN_COST = 2;

@Resolver(() => Scene)
class SceneResolver {
  @Query(() => Scene, { nullable: true, description: 'One scene.' })
  @Requires('READ')
  scene(
    @Arg('id', () => ID, idOption) id: string,
    @Ctx() { catalog }: Context,
  ): Promise<SceneItem | null> {
    return catalog.get('Scene', id);
  }

  @Query(() => connections.Scene, { description: 'The scenes of every source, as one list.' })
  @Requires('READ')
  scenes(@Args(() => ListArgs) args: ListArgs, @Ctx() context: Context): Promise<ListParts> {
    return listOf(context, 'Scene', args);
  }

  @FieldResolver(() => Project, { description: 'The project that it is in.' })
  project(@Root() scene: SceneItem, @Ctx() { catalog }: Context): Promise<ProjectItem | null> {
    return catalog.get('Project', scene.projectId);
  }

  @FieldResolver(() => Scene, { nullable: true, description: 'The scene that it is a part of.' })
  parent(@Root() scene: SceneItem, @Ctx() { catalog }: Context): Promise<SceneItem | null> {
    return catalog.get('Scene', scene.parentId);
  }

  @FieldResolver(() => connections.Scene, {
    description: 'The scenes that are directly parts of it.',
  })
  @Costs(CHILDREN_COST)
  children(
    @Root() { id, projectId, source }: SceneItem,
    @Args(() => ListArgs) args: ListArgs,
    @Ctx() context: Context,
  ): Promise<ListParts> {
    const request = { ...args, filter: { ...args.filter, parentId: id } };
    return listOf(context, 'Scene', request, { projectIds: [projectId], sources: [source] });
  }

  @FieldResolver(() => [Placement], {
    nullable: true,
    description:
      'The files in it and in its parts. Null where the vendor hands out no geometry. This asks the vendor.',
  })
  @Costs(VENDOR_CALL_COST)
  placements(@Root() scene: SceneItem, @Ctx() context: Context): Promise<Placement[] | null> {
    return context.once(`placements:${scene.id}`, () =>
      placementsOf(context.platform.sources, context.catalog, scene, reportSkips(context)),
    );
  }
}

export const sceneResolvers = [SceneResolver, sourcedResolverOf(Scene)];
