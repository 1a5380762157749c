import {
  Args,
  Ctx,
  Field,
  FieldResolver,
  ID,
  ObjectType,
  Query,
  Resolver,
  Root,
} from 'type-graphql';
import { type Context, type EntityRef, Requires, SourceArgs } from '../../platform/graph/index.js';
import { Source } from './entities.js';
import type { DashSession } from './session.js';
import { sessions } from './vendor.js';

@ObjectType({ description: 'One Dash source, read live.' })
export class DashQuery {
  @Field(() => ID, { description: "`dash:` and the source's name, for client caches." })
  id!: string;

  session!: DashSession;
}

@Resolver(() => DashQuery)
export class QueryResolver {
  @Query(() => DashQuery, {
    nullable: true,
    description: "Dash's own data: assets, fields, portals and the rest.",
  })
  @Requires('VENDOR_READ')
  dash(@Args(() => SourceArgs) { source }: SourceArgs, @Ctx() context: Context): DashQuery {
    const session = sessions.named(context, source);
    return session.bind({ id: `dash:${session.name}` });
  }

  @FieldResolver(() => Source, { nullable: true, description: 'The source, with its health.' })
  source(@Root() { session }: DashQuery, @Ctx() context: Context): Promise<EntityRef | null> {
    return context.catalog.source(session.name);
  }
}
