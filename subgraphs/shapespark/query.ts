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
import { sessions, type ShapesparkSession } from './session.js';

@ObjectType({ description: 'One Shapespark source, read live.' })
export class ShapesparkQuery {
  @Field(() => ID, { description: "`shapespark:` and the source's name, for client caches." })
  id!: string;

  session!: ShapesparkSession;
}

export const usernameOption = {
  nullable: true,
  description: "Whose it is. Left out, the `username` of the source's configuration.",
} as const;

@Resolver(() => ShapesparkQuery)
export class RootResolver {
  @Query(() => ShapesparkQuery, { nullable: true, description: "Shapespark's own API." })
  @Requires('VENDOR_READ')
  shapespark(
    @Args(() => SourceArgs) { source }: SourceArgs,
    @Ctx() context: Context,
  ): ShapesparkQuery {
    const session = sessions.named(context, source);
    return session.bind({ id: `shapespark:${session.source.name}` });
  }

  @FieldResolver(() => Source, { nullable: true, description: 'The source and its health.' })
  source(@Root() { session }: ShapesparkQuery, @Ctx() context: Context): Promise<EntityRef | null> {
    return context.catalog.source(session.source.name);
  }
}
