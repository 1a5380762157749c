import { ArgsType, Field, ID, InputType } from 'type-graphql';
import { LocalDate, TwoWayPageArgs } from '../../../platform/graph/index.js';
import { Order } from '../lists/list-args.js';
import { IssueStatus } from './issue.js';

@InputType({ description: 'Narrows a list of issues. All the conditions given must hold.' })
export class IssueFilter {
  @Field(() => String, {
    nullable: true,
    description:
      'Words to find in the title, description, labels or number, ignoring case and accents. Each matches the start of a word.',
  })
  search?: string | null;

  @Field(() => [ID], { nullable: true, description: 'In any of these sites.' })
  siteIds?: string[] | null;

  @Field(() => [ID], { nullable: true, description: 'In any of these projects.' })
  projectIds?: string[] | null;

  @Field(() => [IssueStatus], { nullable: true, description: 'With any of these statuses.' })
  statuses?: IssueStatus[] | null;

  @Field(() => [String], { nullable: true, description: 'Assigned to any of these exact names.' })
  assignees?: string[] | null;

  @Field(() => [String], { nullable: true, description: 'With any of these exact labels.' })
  labels?: string[] | null;

  @Field(() => LocalDate, { nullable: true, description: 'Due on a day earlier than this one.' })
  dueBefore?: string | null;

  @Field(() => [String], {
    nullable: true,
    description: 'About any of these building elements, by their `globalId`.',
  })
  elementGlobalIds?: string[] | null;
}

export const issueFilterOption = {
  nullable: true,
  description: 'Which issues to include.',
} as const;

@ArgsType()
export class IssueListArgs extends TwoWayPageArgs {
  @Field(() => IssueFilter, issueFilterOption)
  filter?: IssueFilter | null;

  @Field(() => Order, { nullable: true, description: 'By title, which is `NAME`, if left out.' })
  orderBy?: Order | null;
}
