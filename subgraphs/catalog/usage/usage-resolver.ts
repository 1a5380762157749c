import { Arg, Args, Ctx, Field, ObjectType, Query, Resolver } from 'type-graphql';
import { type Context, Costs, DateTime, Requires } from '../../../platform/graph/index.js';
import { boundsOf, startOf } from '../../../platform/history/periods.js';
import type { SourceStatus } from '../../../platform/index/source-status.js';
import type { UsageQuery } from '../../../platform/index/usage.js';
import { isoTime } from '../../../platform/values/times.js';
import { CatalogFilter, filterOption } from '../lists/list-args.js';
import { resolveFilter, sitesToGroupBy } from '../lists/resolve-filter.js';
import { ActivityResolver } from './activity-resolver.js';
import { TimelineArgs } from './timeline-args.js';
import { dimensionsOf, Usage, UsageGroup, usagesOf } from './usage.js';

const CHANGES_PER_POINT = 10;
const groupsOption = { description: 'With none, there is one grand total.' };

@ObjectType({ description: 'What `usage` gave at the end of one period.' })
class UsagePoint {
  @Field(() => DateTime, { description: 'When the period began.' })
  at!: string;

  @Field(() => [Usage], {
    description: 'From its last snapshot or, for the present period, from this moment.',
  })
  usage!: Usage[];
}

@Resolver()
class UsageResolver {
  @Query(() => [Usage], {
    description: 'Counts and bytes of the files in `files`, largest group first.',
  })
  @Requires('READ')
  async usage(
    @Arg('groupBy', () => [UsageGroup], groupsOption) groups: UsageGroup[],
    @Arg('filter', () => CatalogFilter, filterOption) filter: CatalogFilter | null,
    @Ctx() context: Context,
  ): Promise<Usage[]> {
    return presentUsage(context, groups, await queryOf(context, groups, filter ?? {}));
  }

  @Query(() => [UsagePoint], {
    description:
      '`usage` over time, oldest first, of the projects that the caller is granted now. A period in which the gateway took no snapshot is left out.',
  })
  @Requires('READ')
  @Costs(25)
  async usageHistory(
    @Args(() => TimelineArgs) timeline: TimelineArgs,
    @Arg('groupBy', () => [UsageGroup], groupsOption) groups: UsageGroup[],
    @Ctx() context: Context,
  ): Promise<UsagePoint[]> {
    const { platform, caller, request } = context;
    const { period } = timeline;
    const { from, to } = boundsOf(timeline);
    const present = startOf(period, Date.now());
    const query = await queryOf(context, groups, {});

    const past = await platform.scans.run(caller.id, request.signal, () =>
      platform.usageHistory.list(period, { from, to: Math.min(to, present) }, query, (count) =>
        context.spend(count / CHANGES_PER_POINT),
      ),
    );
    const points: UsagePoint[] = [];
    for (const { at, ...sums } of past) {
      points.push({ at: isoTime(at), usage: await usagesOf(context, groups, sums) });
    }
    if (present < from || present >= to) return points;
    return [...points, { at: isoTime(present), usage: await presentUsage(context, groups, query) }];
  }
}

/** A query within the caller's grant, and the sources that it covers. */
type GrantedQuery = UsageQuery & { sources: SourceStatus[] };

async function queryOf(
  context: Context,
  groups: UsageGroup[],
  filter: CatalogFilter,
): Promise<GrantedQuery> {
  const { platform, caller } = context;
  const { grant, rows, projectSets, sources } = await resolveFilter(context, 'File', filter);
  return {
    filter: rows,
    within: grant ? [...projectSets, await platform.reader.containersOf(grant)] : projectSets,
    by: dimensionsOf(groups),
    siteIds: sitesToGroupBy(caller, filter.siteIds),
    sources,
  };
}

async function presentUsage(
  context: Context,
  groups: UsageGroup[],
  { sources, ...query }: GrantedQuery,
): Promise<Usage[]> {
  const { platform, caller, request } = context;
  const rows = await platform.scans.run(caller.id, request.signal, () =>
    platform.reader.usage(query),
  );
  return usagesOf(context, groups, { rows, sources });
}

export const usageResolvers = [UsageResolver, ActivityResolver];
