import {
  Arg,
  Args,
  ArgsType,
  Ctx,
  Field,
  FieldResolver,
  Int,
  Query,
  Resolver,
  Root,
  type SubscribeResolverData,
  Subscription,
} from 'type-graphql';
import {
  type Context,
  DEFAULT_PAGE_SIZE,
  type Edge,
  MAX_PAGE_SIZE,
  Requires,
} from '../../../platform/graph/index.js';
import { ChangeKind, type ChangeRecord } from '../../../platform/index/change-feed.js';
import { INDEX_CHANGED } from '../../../platform/index/index-writer.js';
import type { Item } from '../../../platform/index/items.js';
import { wakeUps } from '../../../platform/stores/events.js';
import { Node } from '../node.js';
import { pageOfChanges } from './change-pages.js';
import { Change, ChangeConnection, ChangeEdge } from './change.js';

@ArgsType()
class ChangesArgs {
  @Field(() => Int, {
    nullable: true,
    description: `How many to take from the start, up to ${MAX_PAGE_SIZE}. Without this or \`last\`, ${DEFAULT_PAGE_SIZE}.`,
  })
  first?: number | null;

  @Field(() => String, { nullable: true, description: 'Left out, the walk is a full snapshot.' })
  after?: string | null;

  @Field(() => Int, {
    nullable: true,
    description: 'How many to take from the end, for recent activity.',
  })
  last?: number | null;

  @Field(() => String, {
    nullable: true,
    description: 'With `last`, the `startCursor` of the page after.',
  })
  before?: string | null;
}

@Resolver(() => Change)
export class ChangeResolver {
  @Query(() => ChangeConnection, {
    description:
      'The latest change of each item, oldest first. Following it keeps an exact mirror.',
  })
  @Requires('READ', 'ISSUES_READ')
  changes(
    @Args(() => ChangesArgs) args: ChangesArgs,
    @Ctx() context: Context,
  ): Promise<ChangeConnection> {
    return pageOfChanges(context, args);
  }

  @Subscription(() => ChangeEdge, {
    description: 'Sends each change as it happens.',
    async subscribe({
      args,
      context,
    }: SubscribeResolverData<unknown, { after?: string | null }, Context>) {
      const window = args.after == null ? { last: 0 } : { first: 0, after: args.after };
      return changesAfter(context, (await pageOfChanges(context, window)).pageInfo.endCursor);
    },
  })
  @Requires('READ', 'ISSUES_READ')
  changed(
    @Arg('after', () => String, {
      nullable: true,
      description:
        'A cursor from here or from `changes`, to catch up first. Left out, it starts from now.',
    })
    _after: string | null,
    @Root() edge: Edge<ChangeRecord>,
  ): Edge<ChangeRecord> {
    return edge;
  }

  @FieldResolver(() => Node, {
    nullable: true,
    description: 'The item as it is now; null once deleted.',
  })
  async node(
    @Root() { kind, nodeId }: ChangeRecord,
    @Ctx() { catalog }: Context,
  ): Promise<Item | null> {
    return kind === ChangeKind.DELETED ? null : catalog.item(nodeId);
  }
}

/** Reads from the feed as the subscriber takes, so that a slow one holds only a page in memory. */
async function* changesAfter(
  context: Context,
  cursor?: string,
): AsyncGenerator<Edge<ChangeRecord>> {
  const { platform, request } = context;
  let after = cursor;
  for await (const _ of wakeUps(platform.events, INDEX_CHANGED, request.signal)) {
    for (let hasMore = true; hasMore && !request.signal.aborted;) {
      await context.renew();
      const { edges, pageInfo } = await pageOfChanges(context, { first: 100, after });
      yield* edges;
      [after, hasMore] = [pageInfo.endCursor, pageInfo.hasNextPage];
    }
  }
}
