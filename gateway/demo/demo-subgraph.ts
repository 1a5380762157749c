import { setTimeout as sleep } from 'node:timers/promises';
import { Ctx, Field, ID, InputType, Mutation, ObjectType, Query, Resolver } from 'type-graphql';
import { ApiError, UserError } from '../../platform/errors/errors.js';
import {
  type Context,
  Input,
  Payload,
  Requires,
  Subgraph,
  workScopes,
} from '../../platform/graph/index.js';
import type { Sandbox } from '../../sandbox/index.js';

export const NOTICE =
  'The four vendors are local stand-ins, and all data, its history included, is made up and lasts for this run.';
/**
 * A sync is retried, since the circuit breaker stays open for a few seconds after a vendor comes
 * back.
 */
const RECOVERY_TRIES = 12;
const RECOVERY_PAUSE_MS = 500;

@ObjectType({ description: "The local server that plays one source's vendor." })
class DemoStandIn {
  @Field(() => ID, { description: 'Opaque.' })
  id!: string;

  @Field(() => String, { description: "The source's name." })
  source!: string;

  @Field(() => Boolean, { description: 'Whether it answers every request with a 503.' })
  isDown!: boolean;
}

@ObjectType({ description: 'What sets the demo apart from a real gateway.' })
class Demo {
  @Field(() => String, { description: 'What a visitor should be told.' })
  notice!: string;

  @Field(() => [DemoStandIn], { description: 'One for each source.' })
  standIns!: DemoStandIn[];
}

@InputType({ description: 'A stand-in, and the state to put it in.' })
class DemoSetOutageInput {
  @Field(() => String, { description: "The source's name." })
  source!: string;

  @Field(() => Boolean, { description: 'True takes it down, and false brings it back.' })
  isDown!: boolean;
}

@ObjectType({ description: 'The stand-in that a mutation switched.' })
class DemoStandInPayload extends Payload {
  @Field(() => DemoStandIn, { nullable: true, description: 'Null if the mutation was refused.' })
  standIn?: DemoStandIn;
}

/** Builds the subgraph that only the demo adds. A client recognises the demo by its `Demo` type. */
export function demoSubgraphOf(sandbox: Sandbox): Subgraph {
  const standIns = Object.entries(sandbox.sources).map(([source, { vendor }]) => ({
    id: `demo:${source}`,
    source,
    isDown: false,
    servers: [sandbox[vendor], sandbox[vendor].storage],
  }));

  @Resolver()
  class DemoResolver {
    @Query(() => Demo, { description: 'Only the demo has this field.' })
    @Requires(...workScopes)
    demo(): Demo {
      return { notice: NOTICE, standIns };
    }

    @Mutation(() => DemoStandInPayload, {
      nullable: true,
      description:
        'Takes a stand-in down or brings it back, and syncs so that its health shows it.',
    })
    @Requires('ADMIN')
    async demoSetOutage(
      @Input(() => DemoSetOutageInput) { source, isDown }: DemoSetOutageInput,
      @Ctx() context: Context,
    ): Promise<DemoStandInPayload> {
      const standIn = standIns.find((each) => each.source === source);
      if (!standIn) {
        throw new UserError('UNKNOWN_SOURCE', `There is no source named "${source}".`, ['source']);
      }
      standIn.isDown = isDown;
      for (const { switches } of standIn.servers) {
        switches.reset();
        if (isDown) switches.outage();
      }
      for (let left = RECOVERY_TRIES; left > 0; left--) {
        if ((await syncs(context, source)) || standIn.isDown) break;
        await sleep(RECOVERY_PAUSE_MS);
      }
      return { standIn };
    }
  }

  return new Subgraph({ name: 'demo', resolvers: [DemoResolver] });
}

/**
 * Syncs a source and tells whether that worked. A failure is recorded in the source's health, where
 * the demo shows it.
 */
async function syncs({ platform }: Context, source: string): Promise<boolean> {
  try {
    await platform.syncer.sync(platform.sources.get(source));
    return true;
  } catch (error) {
    if (error instanceof ApiError) return false;
    throw error;
  }
}
