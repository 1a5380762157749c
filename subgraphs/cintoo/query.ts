import {
  Arg,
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
import { readable } from '../../platform/vendor/records.js';
import { CintooAccount } from './accounts/types.js';
import { Source } from './entities.js';
import { CintooFormat } from './files/types.js';
import { urnOf } from './ids.js';
import { IdArgs } from './inputs.js';
import { CintooProject } from './projects/types.js';
import { type CintooSession, sessions } from './session.js';
import { CintooWorkzone } from './workzones/types.js';

@ObjectType({ description: 'One Cintoo source, read live as the user who signed in.' })
export class CintooQuery {
  @Field(() => ID, { description: "`cintoo:` and the source's name." })
  id!: string;

  session!: CintooSession;
}

@Resolver(() => CintooQuery)
export class RootResolver {
  @Query(() => CintooQuery, { nullable: true, description: "Cintoo's own records." })
  @Requires('VENDOR_READ')
  cintoo(@Args(() => SourceArgs) { source }: SourceArgs, @Ctx() context: Context): CintooQuery {
    const session = sessions.named(context, source);
    return session.bind({ id: `cintoo:${session.source.name}` });
  }

  @FieldResolver(() => Source, { nullable: true, description: 'The source that is being read.' })
  source(@Root() { session }: CintooQuery, @Ctx() { catalog }: Context): Promise<EntityRef | null> {
    return catalog.source(session.source.name);
  }

  @FieldResolver(() => Boolean, {
    nullable: true,
    description: "True if Cintoo takes the gateway's token. If not, an error says what to do.",
  })
  isSignedIn(@Root() { session }: CintooQuery): Promise<boolean> {
    return session.api.accounts.isSignedIn();
  }

  @FieldResolver(() => [CintooAccount], { nullable: true, description: "The user's accounts." })
  async accounts(@Root() { session }: CintooQuery): Promise<CintooAccount[]> {
    return readable(await session.accounts.all(), session.onSkipped);
  }

  @FieldResolver(() => CintooAccount, { nullable: true, description: 'One account.' })
  account(
    @Root() { session }: CintooQuery,
    @Arg('id', () => ID, {
      nullable: true,
      description: 'It may be left out if there is only one.',
    })
    id?: string | null,
  ): Promise<CintooAccount | null> {
    return session.findAccount(id);
  }

  @FieldResolver(() => CintooProject, {
    nullable: true,
    description: 'One project of any account, even a deleted one.',
  })
  async project(
    @Root() { session }: CintooQuery,
    @Args(() => IdArgs) { id }: IdArgs,
  ): Promise<CintooProject | null> {
    return (await session.findProject(id))?.project() ?? null;
  }

  @FieldResolver(() => CintooWorkzone, {
    nullable: true,
    description: 'One work zone of any project, if it was there at the last sync or was made here.',
  })
  async workzone(
    @Root() { session }: CintooQuery,
    @Args(() => IdArgs) { id }: IdArgs,
  ): Promise<CintooWorkzone | null> {
    return (await session.indexed('Scene', urnOf('workzone', id)))?.workzones.find(id) ?? null;
  }

  @FieldResolver(() => [CintooFormat], { nullable: true, description: 'The file types it knows.' })
  async formats(@Root() { session }: CintooQuery): Promise<CintooFormat[]> {
    return readable(await session.formats.all(), session.onSkipped);
  }
}
