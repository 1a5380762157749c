import { Field, ID, InputType } from 'type-graphql';
import { ApiError } from '../../../platform/errors/errors.js';
import { DateTime } from '../../../platform/graph/index.js';

const MAX_VALUES = 1000;

@InputType({ description: 'A job must meet every condition that is given.' })
export class JobFilter {
  @Field(() => [String], {
    nullable: true,
    description: 'With any of these as its `operation`, such as `convertMesh`.',
  })
  operations?: string[] | null;

  @Field(() => [ID], {
    nullable: true,
    description: 'Started by any of these callers, each given by its `Viewer.id`.',
  })
  callerIds?: string[] | null;

  @Field(() => DateTime, { nullable: true, description: 'Queued after this time.' })
  queuedAfter?: string | null;

  @Field(() => DateTime, { nullable: true, description: 'Queued before this time.' })
  queuedBefore?: string | null;
}

/** Returns only the conditions that are given, so that a cursor suits any spelling of one filter. */
export function checkedFilter(filter: JobFilter): JobFilter {
  for (const name of ['operations', 'callerIds'] as const) {
    if ((filter[name]?.length ?? 0) <= MAX_VALUES) continue;
    throw new ApiError('BAD_USER_INPUT', `"filter.${name}" may hold at most ${MAX_VALUES}.`);
  }
  return Object.fromEntries(Object.entries(filter).filter(([, value]) => value != null));
}
