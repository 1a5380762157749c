import { Args, Ctx, FieldResolver, Resolver, Root } from 'type-graphql';
import {
  type Context,
  type EntityRef,
  type Page,
  PageArgs,
} from '../../../platform/graph/index.js';
import { found } from '../../../platform/vendor/records.js';
import { Scene } from '../entities.js';
import { CintooBlobLink } from '../files/types.js';
import { IdArgs } from '../inputs.js';
import type { ProjectRoot } from '../projects/resolver.js';
import type { InProject } from '../projects/scope.js';
import { CintooProject } from '../projects/types.js';
import { CintooRole } from '../roles/types.js';
import { CintooWorkzone, CintooWorkzoneConnection } from './types.js';

export type WorkzoneRoot = InProject<CintooWorkzone>;

@Resolver(() => CintooWorkzone)
export class WorkzoneResolver {
  @FieldResolver(() => Scene, {
    nullable: true,
    description: 'The same zone in the unified graph.',
  })
  scene(
    @Root() { scope, id }: WorkzoneRoot,
    @Ctx() { catalog }: Context,
  ): Promise<EntityRef | null> {
    return catalog.find('Scene', scope.session.source.name, id);
  }

  @FieldResolver(() => CintooProject, { nullable: true, description: 'The project it is in.' })
  project(@Root() { scope }: WorkzoneRoot): Promise<CintooProject | null> {
    return scope.project();
  }

  @FieldResolver(() => CintooWorkzone, {
    nullable: true,
    description: 'Null for the root, and where the signed-in user may not see it.',
  })
  parent(@Root() { scope, parentId }: WorkzoneRoot): Promise<CintooWorkzone | null> {
    return scope.workzones.find(parentId);
  }

  @FieldResolver(() => CintooWorkzoneConnection, {
    nullable: true,
    description: 'The zones directly below it.',
  })
  async children(
    @Root() { scope, id }: WorkzoneRoot,
    @Args(() => PageArgs) args: PageArgs,
  ): Promise<Page<CintooWorkzone>> {
    return scope.page(['workzones', id], args, (await scope.tree()).childrenOf(id));
  }

  @FieldResolver(() => [String], {
    nullable: true,
    description: 'The names from below the root down to its own, as in `Asset.path`.',
  })
  async path(@Root() { scope, id }: WorkzoneRoot): Promise<string[]> {
    return (await scope.tree()).wholePathOf(id);
  }

  @FieldResolver(() => [CintooRole], { nullable: true, description: 'The roles held in it.' })
  roles(@Root() { scope, roleIds }: WorkzoneRoot): Promise<CintooRole[]> {
    return scope.session.readable(found(roleIds.map((id) => scope.account.roles.find(id))));
  }

  @FieldResolver(() => CintooBlobLink, { nullable: true, description: 'Its cover picture.' })
  cover(@Root() { scope, coverBlobName }: WorkzoneRoot): Promise<CintooBlobLink | null> {
    return scope.link(coverBlobName);
  }
}

@Resolver(() => CintooProject)
export class ProjectWorkzonesResolver {
  @FieldResolver(() => CintooWorkzoneConnection, {
    nullable: true,
    description: 'Its work zones, at every depth.',
  })
  async workzones(
    @Root() { scope, id }: ProjectRoot,
    @Args(() => PageArgs) args: PageArgs,
  ): Promise<Page<CintooWorkzone>> {
    return scope.page(['workzones', id], args, await scope.project(id).workzones.all());
  }

  @FieldResolver(() => CintooWorkzone, {
    nullable: true,
    description: 'The top of its tree. Null for a member of only some zones.',
  })
  async rootWorkzone(@Root() { scope, id }: ProjectRoot): Promise<CintooWorkzone | null> {
    return (await scope.project(id).tree()).root ?? null;
  }

  @FieldResolver(() => CintooWorkzone, { nullable: true, description: 'One work zone.' })
  workzone(
    @Root() project: ProjectRoot,
    @Args(() => IdArgs) { id }: IdArgs,
  ): Promise<CintooWorkzone | null> {
    return project.scope.project(project.id).workzones.find(id);
  }
}
