import { Field, ID, ObjectType } from 'type-graphql';
import { connectionOf, Json } from '../../../platform/graph/index.js';
import { DashRecord } from '../record.js';
import type { Criterion, Sort } from '../search/criteria.js';

@ObjectType({ description: 'A search for assets that someone has kept.' })
export class DashSavedSearch extends DashRecord {
  @Field(() => ID, { description: "Dash's id for it." })
  savedSearchId!: string;

  @Field(() => String, { description: 'What it is called.' })
  name!: string;

  @Field(() => Boolean, { description: 'Whether its creator is told of new matches.' })
  emailUserOnNewUploads!: boolean;

  @Field(() => Json, { description: "Its condition, in Dash's own form: a tree of any depth." })
  criterion!: Criterion;

  @Field(() => [Json], { description: "Its order, in Dash's own form." })
  sorts!: Sort[];

  creatorId!: string;
}

export const DashSavedSearchConnection = connectionOf('DashSavedSearch', () => DashSavedSearch);
