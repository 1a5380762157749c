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
import { type RexSession, sessions } from './session.js';
import { RexUser } from './users/types.js';

@ObjectType({ description: 'A search that an installation of REX offers.' })
export class RexSearch {
  @Field(() => String, { description: "REX's name for it, such as `findByUrn`." })
  name!: string;

  @Field(() => [String], { description: 'The parameters that REX takes for it.' })
  parameters!: string[];
}

@ObjectType({ description: 'One REX source, read live.' })
export class RexQuery {
  @Field(() => ID, { description: "`rex:` and the source's name, for client caches." })
  id!: string;

  session!: RexSession;
}

@Resolver(() => RexQuery)
export class RexQueryResolver {
  @Query(() => RexQuery, { nullable: true, description: "REX's own records, read live." })
  @Requires('VENDOR_READ')
  rex(@Args(() => SourceArgs) { source }: SourceArgs, @Ctx() context: Context): RexQuery {
    const session = sessions.named(context, source);
    return session.bind({ id: `rex:${session.source.name}` });
  }

  @FieldResolver(() => Source, { nullable: true, description: 'The source, with its health.' })
  source(@Root() { session }: RexQuery, @Ctx() { catalog }: Context): Promise<EntityRef | null> {
    return catalog.source(session.source.name);
  }

  @FieldResolver(() => RexUser, { nullable: true, description: 'Who the source signs in as.' })
  currentUser(@Root() { session }: RexQuery): Promise<RexUser> {
    return session.api.users.current();
  }

  @FieldResolver(() => [RexSearch], {
    nullable: true,
    description: 'The searches it offers for projects.',
  })
  projectSearches(@Root() { session }: RexQuery): Promise<RexSearch[]> {
    return session.api.projects.searches();
  }

  @FieldResolver(() => [RexSearch], {
    nullable: true,
    description: 'The searches it offers for files.',
  })
  fileSearches(@Root() { session }: RexQuery): Promise<RexSearch[]> {
    return session.api.files.searches();
  }

  @FieldResolver(() => [RexSearch], {
    nullable: true,
    description: 'The searches it offers for references.',
  })
  referenceSearches(@Root() { session }: RexQuery): Promise<RexSearch[]> {
    return session.api.references.searches();
  }
}
