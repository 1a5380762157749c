import { GRAPHQL_MAX_INT } from 'graphql';
import { Args, Ctx, Field, Float, ID, Int, ObjectType, Query, Resolver } from 'type-graphql';
import { hasScope } from '../../../platform/access/caller.js';
import {
  ByteSize,
  type Context,
  Costs,
  DateTime,
  everyScope,
  Requires,
} from '../../../platform/graph/index.js';
import { ACTIVITY_READ_COST } from '../../../platform/history/activity-log.js';
import type { ActivityRecord } from '../../../platform/history/activity-store.js';
import { TimelineArgs } from './timeline-args.js';

@ObjectType({ description: 'What one caller did in one period.' })
class Activity implements ActivityRecord {
  @Field(() => DateTime, { description: 'When the period began.' })
  at!: string;

  @Field(() => ID, { description: "The caller's `Viewer.id`." })
  callerId!: string;

  @Field(() => String, { nullable: true, description: "The caller's name, if it is known." })
  callerName!: string | null;

  @Field(() => Int, {
    description:
      'Its operations, by HTTP, WebSocket and server-sent events, refused ones included. A subscription is one.',
  })
  requestCount!: number;

  @Field(() => Float, {
    description: "The sum of `extensions.cost.actual`, and the cost of its subscriptions' events.",
  })
  cost!: number;

  @Field(() => Int, {
    description:
      'The jobs that it queued. A batch and each of its parts count, as does each retry.',
  })
  jobCount!: number;

  @Field(() => Int, { description: 'How many times one of its jobs ended as `FAILED`.' })
  failedJobCount!: number;

  @Field(() => ByteSize, {
    description:
      'The bytes of files, views and thumbnails that were sent through its URLs, after compression.',
  })
  downloadedBytes!: number;
}

@Resolver()
export class ActivityResolver {
  @Query(() => [Activity], {
    description:
      'What callers did, oldest first. An admin sees every caller; anyone else, itself. A period in which a caller did nothing is left out.',
  })
  @Requires(...everyScope)
  @Costs(ACTIVITY_READ_COST)
  async activity(
    @Args(() => TimelineArgs) timeline: TimelineArgs,
    @Ctx() { platform, caller, request }: Context,
  ): Promise<Activity[]> {
    const only = hasScope(caller, ['ADMIN']) ? undefined : caller.id;
    const records = await platform.scans.run(caller.id, request.signal, () =>
      platform.activity.list(timeline, only),
    );
    // A month of 830 requests a second would pass the range of `Int`, and fail the whole list.
    return records.map((it) => ({
      ...it,
      requestCount: Math.min(it.requestCount, GRAPHQL_MAX_INT),
    }));
  }
}
