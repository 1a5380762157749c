import { Arg, Args, ArgsType, Field, FieldResolver, Resolver, Root } from 'type-graphql';
import { OrderDirection, type Page, PageArgs } from '../../../platform/graph/index.js';
import { OFFSET_CEILING, type Search } from '../api.js';
import { DashAsset } from '../assets/types.js';
import { exactlyOne, nonEmpty, type Path } from '../inputs.js';
import { DashQuery } from '../query.js';
import { and, type Criterion, equals, matchAll, not, or } from '../search/criteria.js';
import { DashAggregation } from '../search/resolver.js';
import { rangeOf } from '../search/translate.js';
import type { DashSession } from '../session.js';
import { DashPreset } from '../transformations/types.js';
import { DashUser } from '../users/types.js';
import {
  DashDownloadEvent,
  DashDownloadEventConnection,
  DashDownloadEventCriterionInput,
  DashDownloadEventField,
} from './types.js';

@ArgsType()
class EventArgs extends PageArgs {
  @Field(() => DashDownloadEventCriterionInput, {
    nullable: true,
    description: 'What the downloads must meet.',
  })
  criterion?: DashDownloadEventCriterionInput | null;

  @Field(() => OrderDirection, {
    nullable: true,
    defaultValue: OrderDirection.DESC,
    description: 'By time.',
  })
  direction?: OrderDirection | null;
}

type EventPage = Page<DashDownloadEvent> & { session: DashSession; search: Search };

@Resolver(() => DashQuery)
class EventQueryResolver {
  @FieldResolver(() => DashDownloadEventConnection, {
    nullable: true,
    description:
      'Who downloaded what. Pages end at 10,000; the total and the aggregations cover all.',
  })
  async downloadEvents(
    @Root() { session }: DashQuery,
    @Args(() => EventArgs) args: EventArgs,
  ): Promise<EventPage> {
    const search: Search = {
      criterion: args.criterion ? eventCriterionOf(args.criterion, ['criterion']) : matchAll,
      sorts: [{ field: 'DATE_TIME', order: args.direction ?? 'DESC' }],
    };
    let isAtCeiling = false;
    const page = await session.offsetPage(
      ['dash downloads', session.name, search],
      args,
      (window) => {
        isAtCeiling = window.offset + window.limit >= OFFSET_CEILING;
        return session.downloadEvents.page(search, window);
      },
    );
    page.pageInfo.hasNextPage &&= !isAtCeiling;
    return session.bind({ ...page, search });
  }
}

@Resolver(() => DashDownloadEventConnection)
class EventConnectionResolver {
  @FieldResolver(() => [DashAggregation], {
    nullable: true,
    description: 'Counts all of the matches, not just this page, by each field in turn.',
  })
  async aggregations(
    @Root() { session, search }: EventPage,
    @Arg('by', () => [DashDownloadEventField], { description: 'The fields to count by.' })
    by: DashDownloadEventField[],
  ): Promise<DashAggregation[]> {
    const counts = await session.downloadEvents.aggregate(search, by);
    return by.map((field, index) => ({
      field,
      buckets: counts[index].map((bucket) => ({ ...bucket, label: bucket.key })),
    }));
  }
}

@Resolver(() => DashDownloadEvent)
class EventResolver {
  @FieldResolver(() => DashAsset, { nullable: true, description: 'Null once it has been deleted.' })
  asset(@Root() { session, assetId }: DashDownloadEvent): Promise<DashAsset | null> {
    return session.asset(assetId);
  }

  @FieldResolver(() => DashUser, {
    nullable: true,
    description: 'Null for a visitor, and for a user who has left.',
  })
  async user(@Root() { session, userId }: DashDownloadEvent): Promise<DashUser | null> {
    return session.bind(await session.users.linked(userId));
  }

  @FieldResolver(() => DashPreset, {
    nullable: true,
    description: 'The preset that was used, if one was.',
  })
  async preset(
    @Root() { session, downloadPresetId }: DashDownloadEvent,
  ): Promise<DashPreset | null> {
    return session.bind(await session.presets.find(downloadPresetId));
  }
}

function eventCriterionOf(input: DashDownloadEventCriterionInput, above: Path): Criterion {
  const [kind, test] = exactlyOne(input, ['and', 'or', 'not', 'equals', 'between'], above);
  const path = [...above, kind];
  if (kind === 'not') return not(eventCriterionOf(test, path));
  if (kind === 'equals') return equals(test.field, test.value);
  if (kind === 'between') return rangeOf('DATE_TIME', test, path);
  const members = nonEmpty(test, path).map((member, index) =>
    eventCriterionOf(member, [...path, index]),
  );
  return kind === 'and' ? and(...members) : or(members);
}

export const downloadResolvers = [EventQueryResolver, EventConnectionResolver, EventResolver];
