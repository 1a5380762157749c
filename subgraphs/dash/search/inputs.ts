import { ArgsType, Field, InputType, registerEnumType } from 'type-graphql';
import {
  described,
  directionOption,
  OrderDirection,
  PageArgs,
} from '../../../platform/graph/index.js';
import { DashLifecycleState } from '../assets/types.js';

export enum DashFixedField {
  KEYWORDS = 'KEYWORDS',
  LIFECYCLE_STATE = 'LIFECYCLE_STATE',
  STAGED_BY = 'STAGED_BY',
  COLLECTIONS = 'COLLECTIONS',
  FILENAME = 'FILENAME',
  FILE_TYPE = 'FILE_TYPE',
  FILE_EXTENSION = 'FILE_EXTENSION',
  DATE_STAGED = 'DATE_STAGED',
  DATE_PENDING_APPROVAL = 'DATE_PENDING_APPROVAL',
  DATE_LIVE = 'DATE_LIVE',
  DATE_LAST_ASSET_FILE_ADDED = 'DATE_LAST_ASSET_FILE_ADDED',
  DATE_LAST_MODIFIED = 'DATE_LAST_MODIFIED',
  ADDED_ORDER = 'ADDED_ORDER',
}
registerEnumType(DashFixedField, {
  name: 'DashFixedField',
  description: 'A property that every Dash asset has.',
  valuesConfig: described({
    KEYWORDS: 'All of its text at once. For criteria only.',
    LIFECYCLE_STATE: 'Its state. A search that does not name this field finds only live assets.',
    STAGED_BY: 'The id of the user who added it.',
    COLLECTIONS: 'The ids of the collections that it is in.',
    FILENAME: "Its current file's name.",
    FILE_TYPE: 'In capitals, such as `IMAGE`.',
    FILE_EXTENSION: 'Without the dot.',
    DATE_STAGED: 'When it was added.',
    DATE_PENDING_APPROVAL: 'When it was sent for approval.',
    DATE_LIVE: 'When it went live.',
    DATE_LAST_ASSET_FILE_ADDED: 'The date of its current file.',
    DATE_LAST_MODIFIED: 'When its state or metadata last changed.',
    ADDED_ORDER: 'The order in which assets were added. For `orderBy` only.',
  }),
});

export enum DashSearchAction {
  SEARCH_FOR_VIEW = 'SEARCH_FOR_VIEW',
  SEARCH_FOR_EDIT = 'SEARCH_FOR_EDIT',
  SEARCH_FOR_DELETE = 'SEARCH_FOR_DELETE',
  SEARCH_FOR_SEND_FOR_APPROVAL = 'SEARCH_FOR_SEND_FOR_APPROVAL',
  SEARCH_FOR_PROMOTE_TO_LIVE = 'SEARCH_FOR_PROMOTE_TO_LIVE',
  SEARCH_FOR_CHANGE_LIFECYCLE_STATE_TO_PENDING_APPROVAL = 'SEARCH_FOR_CHANGE_LIFECYCLE_STATE_TO_PENDING_APPROVAL',
  SEARCH_FOR_CHANGE_LIFECYCLE_STATE_TO_LIVE = 'SEARCH_FOR_CHANGE_LIFECYCLE_STATE_TO_LIVE',
  SEARCH_FOR_CHANGE_LIFECYCLE_STATE_TO_BINNED = 'SEARCH_FOR_CHANGE_LIFECYCLE_STATE_TO_BINNED',
}
registerEnumType(DashSearchAction, {
  name: 'DashSearchAction',
  description: "Narrows a search to the assets on which the source's user may do something.",
  valuesConfig: described({
    SEARCH_FOR_VIEW: 'See them.',
    SEARCH_FOR_EDIT: 'Edit them.',
    SEARCH_FOR_DELETE: 'Delete them for good.',
    SEARCH_FOR_SEND_FOR_APPROVAL: 'Send them for approval.',
    SEARCH_FOR_PROMOTE_TO_LIVE: 'Put them live.',
    SEARCH_FOR_CHANGE_LIFECYCLE_STATE_TO_PENDING_APPROVAL: 'Move them to `PENDING_APPROVAL`.',
    SEARCH_FOR_CHANGE_LIFECYCLE_STATE_TO_LIVE: 'Move them to `LIVE`.',
    SEARCH_FOR_CHANGE_LIFECYCLE_STATE_TO_BINNED: 'Move them to `BINNED`.',
  }),
});

@InputType({ description: 'Something to search, sort or count assets by. Give exactly one field.' })
export class DashAssetFieldInput {
  @Field(() => DashFixedField, { nullable: true, description: 'A property that every asset has.' })
  fixed?: DashFixedField | null;

  @Field(() => String, {
    nullable: true,
    description: "The name or id of one of the account's fields.",
  })
  custom?: string | null;
}

@InputType()
abstract class FieldTest {
  @Field(() => DashAssetFieldInput, { description: 'What to look at.' })
  field!: DashAssetFieldInput;
}

@InputType({ description: 'A field has this value.' })
export class DashEqualsInput extends FieldTest {
  @Field(() => String, { description: "Text, or an option's id or value." })
  value!: string;

  @Field(() => Boolean, {
    nullable: true,
    description: 'Whether the options below that one count too. Left out, Dash decides.',
  })
  includeDescendants?: boolean | null;
}

@InputType({ description: 'A field has at least one of these values.' })
export class DashAnyOfInput extends FieldTest {
  @Field(() => [String], { description: "Text, or options' ids or values." })
  values!: string[];
}

@InputType({ description: 'A field matches a pattern.' })
export class DashMatchesInput extends FieldTest {
  @Field(() => String, {
    description:
      "In Dash's own syntax, such as `plan*` or `[a TO b]`. Use `contains` for a user's text.",
  })
  pattern!: string;
}

@InputType({ description: 'A field has this text somewhere in it.' })
export class DashContainsInput extends FieldTest {
  @Field(() => String, { description: 'Taken literally.' })
  text!: string;
}

@InputType({ description: 'A date lies in a range. Both ends are included; give at least one.' })
export class DashBetweenInput extends FieldTest {
  @Field(() => String, {
    nullable: true,
    description: 'A day such as `2026-03-01`, or an RFC 3339 time.',
  })
  from?: string | null;

  @Field(() => String, {
    nullable: true,
    description: 'A day such as `2026-03-31`, or an RFC 3339 time.',
  })
  to?: string | null;
}

@InputType({
  description:
    'A condition on assets. Give exactly one field. Only live assets match unless it names a state.',
})
export class DashAssetCriterionInput {
  @Field(() => [DashAssetCriterionInput], { nullable: true, description: 'All of these hold.' })
  and?: DashAssetCriterionInput[] | null;

  @Field(() => [DashAssetCriterionInput], {
    nullable: true,
    description: 'At least one of these holds.',
  })
  or?: DashAssetCriterionInput[] | null;

  @Field(() => DashAssetCriterionInput, { nullable: true, description: 'This does not hold.' })
  not?: DashAssetCriterionInput | null;

  @Field(() => DashEqualsInput, { nullable: true, description: 'A field has a value.' })
  equals?: DashEqualsInput | null;

  @Field(() => DashAnyOfInput, {
    nullable: true,
    description: 'A field has one of several values.',
  })
  anyOf?: DashAnyOfInput | null;

  @Field(() => DashMatchesInput, { nullable: true, description: 'A field matches a pattern.' })
  matches?: DashMatchesInput | null;

  @Field(() => DashContainsInput, { nullable: true, description: 'A field has some text in it.' })
  contains?: DashContainsInput | null;

  @Field(() => DashBetweenInput, { nullable: true, description: 'A date lies in a range.' })
  between?: DashBetweenInput | null;

  @Field(() => DashAssetFieldInput, { nullable: true, description: 'This field has no value.' })
  isEmpty?: DashAssetFieldInput | null;

  @Field(() => String, {
    nullable: true,
    description: 'These words are somewhere in its name or metadata.',
  })
  keywords?: string | null;

  @Field(() => [DashLifecycleState], {
    nullable: true,
    description: 'It is in one of these states.',
  })
  states?: DashLifecycleState[] | null;

  @Field(() => Boolean, { nullable: true, description: 'True for every live asset.' })
  matchAll?: boolean | null;
}

@InputType({ description: 'One key to sort assets by.' })
export class DashAssetOrder {
  @Field(() => DashAssetFieldInput, { description: 'What to sort by.' })
  field!: DashAssetFieldInput;

  @Field(() => OrderDirection, directionOption)
  direction?: OrderDirection | null;
}

@ArgsType()
export class AssetSearchArgs extends PageArgs {
  @Field(() => DashAssetCriterionInput, {
    nullable: true,
    description: 'What the assets must meet. Left out, all live ones match.',
  })
  criterion?: DashAssetCriterionInput | null;

  @Field(() => [DashAssetOrder], {
    nullable: true,
    description: 'In order of precedence. Ties go by the order of adding.',
  })
  orderBy?: DashAssetOrder[] | null;

  @Field(() => DashSearchAction, {
    nullable: true,
    description: "What the source's user must be allowed to do with them.",
  })
  action?: DashSearchAction | null;
}
