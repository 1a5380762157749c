import { Arg, Args, Field, FieldResolver, Int, ObjectType, Resolver, Root } from 'type-graphql';
import type { Bucket } from '../api.js';
import { DashAssetConnection } from '../assets/types.js';
import { DashQuery } from '../query.js';
import type { DashSession } from '../session.js';
import { type AssetPage, searchAssets } from './asset-search.js';
import { AssetSearchArgs, DashAssetFieldInput } from './inputs.js';
import { fieldOf } from './translate.js';

@ObjectType({ description: 'How many matches share one value.' })
export class DashBucket {
  @Field(() => String, {
    nullable: true,
    description: "The value, or an option's id. Null for the matches that have none.",
  })
  key?: string | null;

  @Field(() => String, { nullable: true, description: 'The value as people read it.' })
  label?: string | null;

  @Field(() => Int, { description: 'How many have it.' })
  count!: number;
}

@ObjectType({ description: "A search's matches, counted by one field." })
export class DashAggregation {
  @Field(() => String, { description: "The field's name." })
  field!: string;

  @Field(() => [DashBucket], { description: 'One for each value that Dash reports.' })
  buckets!: DashBucket[];
}

@Resolver(() => DashQuery)
class SearchQueryResolver {
  @FieldResolver(() => DashAssetConnection, {
    nullable: true,
    description: 'Searches the library. Its cursors go past 10,000 results, and can be used again.',
  })
  assets(
    @Root() { session }: DashQuery,
    @Args(() => AssetSearchArgs) args: AssetSearchArgs,
  ): Promise<AssetPage> {
    return searchAssets(session, args);
  }
}

@Resolver(() => DashAssetConnection)
class AssetConnectionResolver {
  @FieldResolver(() => [DashAggregation], {
    nullable: true,
    description: 'Counts all of the matches, not just this page, by each field in turn.',
  })
  async aggregations(
    @Root() { session, search }: AssetPage,
    @Arg('by', () => [DashAssetFieldInput], { description: 'The fields to count by.' })
    by: DashAssetFieldInput[],
  ): Promise<DashAggregation[]> {
    const fields = await Promise.all(
      by.map((field, index) => fieldOf(session, field, ['by', index])),
    );
    const counts = await session.assets.aggregate(search, fields);
    return Promise.all(by.map((field, index) => labelled(session, field, counts[index])));
  }
}

async function labelled(
  { fields, options }: DashSession,
  { fixed, custom }: DashAssetFieldInput,
  buckets: Bucket[],
): Promise<DashAggregation> {
  const field = custom ? await fields.named(custom) : undefined;
  const named = field?.hasFixedOptions
    ? await options.getAll(buckets.flatMap(({ key }) => key ?? []))
    : [];
  const labels = new Map(named.map(({ optionId, value }) => [optionId, value]));
  return {
    field: field?.name ?? String(fixed),
    buckets: buckets.map(({ key, count }) => ({
      key,
      count,
      label: key && (labels.get(key) ?? key),
    })),
  };
}

export const searchResolvers = [SearchQueryResolver, AssetConnectionResolver];
