import { Field, Float, InputType } from 'type-graphql';
import type { ElementConditions, PropertyCondition } from '../../../platform/buildings/filter.js';
import { ApiError } from '../../../platform/errors/errors.js';
import { Json } from '../../../platform/graph/index.js';

const MAX_CONDITIONS = 20;
const MAX_SEARCH_LENGTH = 500;

@InputType({
  description: 'A condition on a property or a quantity. A list meets it if any of its items does.',
})
class PropertyFilter implements PropertyCondition {
  @Field(() => String, { nullable: true, description: 'The name of its set. By default, any set.' })
  set?: string | null;

  @Field(() => String, { description: 'Its exact name.' })
  name!: string;

  @Field(() => Json, { nullable: true, description: 'Its value. A measure is given in SI.' })
  equals?: unknown;

  @Field(() => Float, { nullable: true, description: 'The least that it may be, in SI.' })
  min?: number | null;

  @Field(() => Float, { nullable: true, description: 'The most that it may be, in SI.' })
  max?: number | null;

  @Field(() => Boolean, {
    nullable: true,
    description:
      'If false, the element must have no property that meets the rest of the condition.',
  })
  exists?: boolean | null;
}

@InputType({
  description: 'Narrows the elements of a building. Every part that is given must hold.',
})
export class ElementFilter implements ElementConditions {
  @Field(() => [String], {
    nullable: true,
    description: 'Any of these classes or their subtypes: `IfcWall` finds `IfcWallStandardCase`.',
  })
  ifcTypes?: string[] | null;

  @Field(() => [String], { nullable: true, description: 'The GlobalIds of storeys.' })
  storeyIds?: string[] | null;

  @Field(() => [String], { nullable: true, description: 'The GlobalIds of elements.' })
  globalIds?: string[] | null;

  @Field(() => String, {
    nullable: true,
    description:
      'Each word must begin a word of the name, type, class, materials or GlobalId. Case and accents are ignored.',
  })
  search?: string | null;

  @Field(() => [PropertyFilter], {
    nullable: true,
    description: `Up to ${MAX_CONDITIONS} conditions, which must all hold.`,
  })
  properties?: PropertyFilter[] | null;
}

export const filterOption = { nullable: true, description: 'By default, every element.' };

export function checkedFilter(filter: ElementFilter | null | undefined): ElementConditions {
  if ((filter?.properties?.length ?? 0) > MAX_CONDITIONS) {
    throw badFilter('properties', `may hold at most ${MAX_CONDITIONS} conditions`);
  }
  if ((filter?.search?.length ?? 0) > MAX_SEARCH_LENGTH) {
    throw badFilter('search', `may have at most ${MAX_SEARCH_LENGTH} characters`);
  }
  const reversed = filter?.properties?.find(
    ({ min, max }) => (min ?? -Infinity) > (max ?? Infinity),
  );
  if (reversed) throw badFilter('properties', `has a "min" above its "max" for "${reversed.name}"`);
  return filter ?? {};
}

function badFilter(name: string, problem: string): ApiError {
  return new ApiError('BAD_USER_INPUT', `"filter.${name}" ${problem}.`);
}
