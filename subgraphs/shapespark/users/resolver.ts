import { Arg, Args, Ctx, FieldResolver, Resolver, Root } from 'type-graphql';
import {
  type Context,
  type EntityRef,
  type Page,
  PageArgs,
  Requires,
} from '../../../platform/graph/index.js';
import type { ProjectItem } from '../../../platform/index/items.js';
import { Project } from '../entities.js';
import { ShapesparkQuery, usernameOption } from '../query.js';
import { sessions } from '../session.js';
import {
  ShapesparkPlan,
  ShapesparkUser,
  ShapesparkUserConnection,
  ShapesparkUserPayload,
} from './types.js';

@Resolver(() => ShapesparkQuery)
export class UserQueries {
  @FieldResolver(() => ShapesparkUserConnection, {
    nullable: true,
    description: "The admin's users and those whose tokens the gateway holds, by username.",
  })
  async users(
    @Root() { id, session }: ShapesparkQuery,
    @Args(() => PageArgs) page: PageArgs,
  ): Promise<Page<ShapesparkUser>> {
    const { items, skipped } = await session.allUsers();
    const users = items.toSorted((a, b) => (a.username < b.username ? -1 : 1));
    return session.page([id, 'users'], page, { items: users, skipped });
  }

  @FieldResolver(() => ShapesparkUser, { nullable: true, description: 'Null if there is none.' })
  user(
    @Root() { session }: ShapesparkQuery,
    @Arg('username', () => String, usernameOption) username?: string | null,
  ): Promise<ShapesparkUser | null> {
    return session.user(session.usernameOr(username));
  }
}

@Resolver(() => ShapesparkUser)
export class UserResolver {
  @FieldResolver(() => ShapesparkPlan, {
    nullable: true,
    description: 'Its plan and limits. Null unless `hasToken`: Shapespark tells only the user.',
  })
  plan(@Root() { session, username, hasToken }: ShapesparkUser): Promise<ShapesparkPlan> | null {
    return hasToken ? session.api.users.plan(username) : null;
  }

  @FieldResolver(() => Project, {
    nullable: true,
    description: 'The project that stands for it, once it has been synced.',
  })
  async project(
    @Root() { session, username }: ShapesparkUser,
    @Ctx() { catalog }: Context,
  ): Promise<EntityRef | null> {
    return catalog.find('Project', session.source.name, (await session.owner(username)).key);
  }
}

@Resolver(() => ShapesparkUserPayload)
export class UserPayloadResolver {
  @FieldResolver(() => ShapesparkUser, {
    nullable: true,
    description: 'The user as it is now. Null if the mutation was refused.',
  })
  user(
    @Root() { changed }: ShapesparkUserPayload,
    @Ctx() context: Context,
  ): Promise<ShapesparkUser | null> | null {
    return changed ? sessions.named(context, changed.source).user(changed.username) : null;
  }
}

@Resolver(() => Project)
export class UnifiedProjectResolver {
  @FieldResolver(() => ShapesparkUser, {
    nullable: true,
    description: "Shapespark's own record, read live. Null for a project at another vendor.",
  })
  @Requires('VENDOR_READ')
  shapespark(
    @Root() project: ProjectItem,
    @Ctx() context: Context,
  ): Promise<ShapesparkUser | null> | null {
    return sessions.of(context, project)?.user(project.externalId) ?? null;
  }
}
