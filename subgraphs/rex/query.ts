import { Args, Ctx, Field, ID, ObjectType, Query, Resolver } from 'type-graphql';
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
  id: string;

  constructor(readonly session: RexSession) {
    this.id = `rex:${session.source.name}`;
  }

  @Field(() => Source, { nullable: true, description: 'The source, with its health.' })
  source(@Ctx() { catalog }: Context): Promise<EntityRef | null> {
    return catalog.source(this.session.source.name);
  }

  @Field(() => RexUser, { nullable: true, description: 'Who the source signs in as.' })
  currentUser(): Promise<RexUser> {
    return this.session.users.current();
  }

  @Field(() => [RexSearch], { nullable: true, description: 'The searches it offers for projects.' })
  projectSearches(): Promise<RexSearch[]> {
    return this.session.projects.searches();
  }

  @Field(() => [RexSearch], { nullable: true, description: 'The searches it offers for files.' })
  fileSearches(): Promise<RexSearch[]> {
    return this.session.files.searches();
  }

  @Field(() => [RexSearch], {
    nullable: true,
    description: 'The searches it offers for references.',
  })
  referenceSearches(): Promise<RexSearch[]> {
    return this.session.references.searches();
  }
}

@Resolver()
export class RexQueryResolver {
  @Query(() => RexQuery, { nullable: true, description: "REX's own records, read live." })
  @Requires('VENDOR_READ')
  rex(@Args(() => SourceArgs) { source }: SourceArgs, @Ctx() context: Context): RexQuery {
    return new RexQuery(sessions.named(context, source));
  }
}
