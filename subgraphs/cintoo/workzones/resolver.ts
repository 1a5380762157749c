import { Args, Ctx, FieldResolver, Resolver, Root } from 'type-graphql';
import {
  type Context,
  type EntityRef,
  type Page,
  PageArgs,
} from '../../../platform/graph/index.js';
import { collectLookups } from '../../../platform/vendor/records.js';
import { Scene } from '../entities.js';
import { CintooBlobLink } from '../files/types.js';
import { IdArgs } from '../inputs.js';
import { CintooProject } from '../projects/types.js';
import { CintooRole } from '../roles/types.js';
import { CintooWorkzone, CintooWorkzoneConnection } from './types.js';

@Resolver(() => CintooWorkzone)
export class WorkzoneResolver {
  @FieldResolver(() => Scene, {
    nullable: true,
    description: 'The same zone in the unified graph.',
  })
  scene(
    @Root() { session, id }: CintooWorkzone,
    @Ctx() { catalog }: Context,
  ): Promise<EntityRef | null> {
    return catalog.find('Scene', session.source.name, id);
  }

  @FieldResolver(() => CintooProject, { nullable: true, description: 'The project it is in.' })
  project(@Root() { session }: CintooWorkzone): Promise<CintooProject | null> {
    return session.project();
  }

  @FieldResolver(() => CintooWorkzone, {
    nullable: true,
    description: 'Null for the root, and where the signed-in user may not see it.',
  })
  parent(@Root() { session, parentId }: CintooWorkzone): Promise<CintooWorkzone | null> {
    return session.workzones.find(parentId);
  }

  @FieldResolver(() => CintooWorkzoneConnection, {
    nullable: true,
    description: 'The zones directly below it.',
  })
  async children(
    @Root() { session, id }: CintooWorkzone,
    @Args(() => PageArgs) args: PageArgs,
  ): Promise<Page<CintooWorkzone>> {
    return session.page(
      session.listKey('workzones', id),
      args,
      (await session.tree()).childrenOf(id),
    );
  }

  @FieldResolver(() => [String], {
    nullable: true,
    description: 'The names from below the root down to its own, as in `Asset.path`.',
  })
  async path(@Root() { session, id }: CintooWorkzone): Promise<string[]> {
    return (await session.tree()).requirePathOf(id);
  }

  @FieldResolver(() => [CintooRole], { nullable: true, description: 'The roles held in it.' })
  async roles(@Root() { session, roleIds }: CintooWorkzone): Promise<CintooRole[]> {
    return session.account.list(
      await collectLookups(roleIds.map((id) => session.account.roles.find(id))),
    );
  }

  @FieldResolver(() => CintooBlobLink, { nullable: true, description: 'Its cover picture.' })
  cover(@Root() { session, coverBlobName }: CintooWorkzone): Promise<CintooBlobLink | null> {
    return session.link(coverBlobName);
  }
}

@Resolver(() => CintooProject)
export class ProjectWorkzonesResolver {
  @FieldResolver(() => CintooWorkzoneConnection, {
    nullable: true,
    description: 'Its work zones, at every depth.',
  })
  async workzones(
    @Root() { session, id }: CintooProject,
    @Args(() => PageArgs) args: PageArgs,
  ): Promise<Page<CintooWorkzone>> {
    const project = session.project(id);
    return project.page(session.listKey('workzones', id), args, await project.workzones.all());
  }

  @FieldResolver(() => CintooWorkzone, {
    nullable: true,
    description: 'The top of its tree. Null for a member of only some zones.',
  })
  async rootWorkzone(@Root() { session, id }: CintooProject): Promise<CintooWorkzone | null> {
    return (await session.project(id).tree()).root ?? null;
  }

  @FieldResolver(() => CintooWorkzone, { nullable: true, description: 'One work zone.' })
  workzone(
    @Root() project: CintooProject,
    @Args(() => IdArgs) { id }: IdArgs,
  ): Promise<CintooWorkzone | null> {
    return project.session.project(project.id).workzones.find(id);
  }
}
