import { Field, ID, Int, ObjectType } from 'type-graphql';
import { connectionOf } from '../../../platform/graph/index.js';
import { DashRecord } from '../record.js';
import type { DashSession } from '../session.js';

@ObjectType({ description: 'A metadata field that the account has defined for its assets.' })
export class DashField extends DashRecord {
  @Field(() => ID, { description: "Dash's id for it." })
  fieldId!: string;

  @Field(() => String, { description: 'What people call it.' })
  name!: string;

  @Field(() => String, { description: '`STRING`, `DATE` or `DATE_TIME`.' })
  dataType!: string;

  @Field(() => Boolean, { description: 'Whether an asset can have several values.' })
  isMultiValue!: boolean;

  @Field(() => Boolean, {
    description: 'Whether its values are chosen from options, and not typed.',
  })
  hasFixedOptions!: boolean;

  @Field(() => Boolean, { description: 'Whether its options form a tree.' })
  isHierarchical!: boolean;

  @Field(() => String, {
    nullable: true,
    description: 'The control that Dash edits it with, such as `TEXT_AREA`.',
  })
  editControl?: string | null;

  @Field(() => Boolean, { description: 'Whether it is built in and cannot be deleted.' })
  isIndestructible!: boolean;

  @Field(() => Boolean, { description: 'Whether Dash asks people to fill it in.' })
  isRecommended!: boolean;

  @Field(() => Boolean, { description: 'Whether Dash lets people browse assets by it.' })
  isBrowsable!: boolean;

  @Field(() => String, {
    nullable: true,
    description: 'What its options are sorted by, such as `POSITION`.',
  })
  defaultSortField?: string | null;
}

@ObjectType({ description: 'One choice for a field. A folder is an option of the folder field.' })
export class DashFieldOption extends DashRecord {
  @Field(() => ID, { description: "Dash's id for it." })
  optionId!: string;

  @Field(() => ID, { description: 'The field that it belongs to.' })
  fieldId!: string;

  @Field(() => String, { description: 'Its text; for a folder, the name.' })
  value!: string;

  @Field(() => Int, { description: 'Its place among its siblings, from 0.' })
  position!: number;

  @Field(() => Boolean, { description: 'Whether it has no children.' })
  isLeaf!: boolean;

  @Field(() => Int, { nullable: true, description: 'How many options are directly below it.' })
  childCount?: number | null;

  /** The outermost comes first. They are reliable only on an option that was fetched by id. */
  ancestors!: { optionId: string; value: string }[];
}

@ObjectType({ description: "The fields that one of Dash's screens shows." })
export class DashFieldView extends DashRecord {
  @Field(() => ID, { description: "Dash's id for it." })
  fieldViewId!: string;

  @Field(() => String, { description: 'Which screen, such as `INTERNAL_DETAILED`.' })
  type!: string;

  fieldIds!: string[];
}

@ObjectType({ description: "A filter in the side bar of Dash's search page." })
export class DashSearchFilter {
  @Field(() => ID, { description: "Dash's id for it." })
  filterId!: string;

  @Field(() => String, { description: '`FIELD` for a custom field, or a kind of built-in filter.' })
  type!: string;

  @Field(() => Boolean, { description: 'Whether it offers to find assets with no value.' })
  allowsEmpty!: boolean;

  @Field(() => String, { nullable: true, description: 'The label of a built-in filter.' })
  name?: string | null;

  @Field(() => String, {
    nullable: true,
    description: 'The fixed field that a built-in filter searches.',
  })
  searchField?: string | null;

  @Field(() => [String], {
    nullable: true,
    description: 'Its labels. A search wants a file type in capitals.',
  })
  options?: string[] | null;

  @Field(() => String, {
    nullable: true,
    description: 'The type of a built-in filter that takes any value.',
  })
  dataType?: string | null;

  fieldId?: string | null;
  session!: DashSession;
}

export const DashFieldOptionConnection = connectionOf('DashFieldOption', () => DashFieldOption);
