import { Arg, Field, FieldResolver, Float, Int, ObjectType, Resolver, Root } from 'type-graphql';
import * as Takeoff from '../../../platform/buildings/takeoff.js';
import { ApiError } from '../../../platform/errors/errors.js';
import { Costs } from '../../../platform/graph/index.js';
import { unique } from '../../../platform/values/collections.js';
import { enumOf } from '../enum-of.js';
import { BimModel } from './bim-model.js';
import { Storey } from './element.js';
import { checkedFilter, ElementFilter, filterOption } from './element-filter.js';

const TAKEOFF_COST = 25;
const MAX_QUANTITIES = 100;

const ElementGroup = enumOf('ElementGroup', 'What the rows of a takeoff are told apart by.', {
  IFC_TYPE: ['ifcType', 'The exact class.'],
  TYPE_NAME: ['typeName', 'The name of the type.'],
  STOREY: ['storey', 'The storey.'],
  MATERIAL: ['materials', 'The material. An element with several counts, whole, under each.'],
});

@ObjectType({ description: 'The sum of one quantity over the elements of a row.' })
class QuantityTotal {
  @Field(() => String, { description: 'Such as `NetVolume`.' })
  name!: string;

  @Field(() => Float, { description: 'In SI.' })
  value!: number;

  @Field(() => String, { nullable: true, description: 'Such as `m3`. Null for a count.' })
  unit!: string | null;

  @Field(() => Int, { description: "How many of the row's elements lack the quantity." })
  missingCount!: number;
}

const ifGrouped = (what: string): { nullable: true; description: string } => ({
  nullable: true,
  description: `Their ${what}. Null if they have none, or the takeoff is not grouped by it.`,
});

@ObjectType({ description: 'One group of elements in a takeoff.' })
class TakeoffRow {
  @Field(() => String, ifGrouped('class'))
  ifcType?: string;

  @Field(() => String, ifGrouped('type'))
  typeName?: string;

  @Field(() => Storey, ifGrouped('storey'))
  storey?: Storey;

  @Field(() => String, ifGrouped('material'))
  material?: string;

  @Field(() => Int, { description: 'How many elements it has.' })
  count!: number;

  @Field(() => Int, {
    description:
      'Grouped by material: how many of them have other materials too, and so are also in other rows.',
  })
  sharedCount!: number;

  @Field(() => [QuantityTotal], { description: 'The sum of each quantity.' })
  totals!: QuantityTotal[];
}

@Resolver(() => BimModel)
export class TakeoffResolver {
  @FieldResolver(() => [TakeoffRow], {
    description: 'Counts the elements in groups, and sums the quantities that the file gives.',
  })
  @Costs(TAKEOFF_COST)
  async takeoff(
    @Root() { building }: BimModel,
    @Arg('groupBy', () => [ElementGroup], {
      description: 'The rows are sorted by these, in this order. With none, there is one row.',
    })
    groupBy: Takeoff.GroupColumn[],
    @Arg('quantities', () => [String], {
      nullable: true,
      description: `Up to ${MAX_QUANTITIES} names. By default, a row has each quantity that any of its elements has.`,
    })
    names: string[] | null,
    @Arg('filter', () => ElementFilter, filterOption) filter: ElementFilter | null,
  ): Promise<Takeoff.TakeoffRow[]> {
    if (names && names.length > MAX_QUANTITIES) {
      throw new ApiError(
        'BAD_USER_INPUT',
        `"quantities" may hold at most ${MAX_QUANTITIES} names.`,
      );
    }
    const quantities = names && unique(names);
    const query = { groupBy: unique(groupBy), quantities, filter: checkedFilter(filter) };
    return building ? Takeoff.takeOff(building, query) : [];
  }
}
