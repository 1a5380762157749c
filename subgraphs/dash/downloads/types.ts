import { Field, ID, InputType, ObjectType, registerEnumType } from 'type-graphql';
import { connectionOf, DateTime, described } from '../../../platform/graph/index.js';
import { DashRecord } from '../record.js';

@ObjectType({ description: 'One download of one file.' })
export class DashDownloadEvent extends DashRecord {
  @Field(() => ID, { description: "Dash's id for it." })
  eventId!: string;

  @Field(() => ID, { description: 'The asset, which may since have been deleted.' })
  assetId!: string;

  @Field(() => ID, { nullable: true, description: 'The version.' })
  assetFileId?: string | null;

  @Field(() => DateTime, { description: 'When it happened.' })
  downloadedAt!: string;

  @Field(() => String, { description: 'Such as `PRESET`.' })
  downloadType!: string;

  @Field(() => String, { nullable: true, description: "The preset's name, or the like." })
  downloadDescription?: string | null;

  @Field(() => String, { description: 'Such as `ACCOUNT_USER`.' })
  userType!: string;

  @Field(() => ID, { nullable: true, description: 'Null for a visitor.' })
  userId?: string | null;

  @Field(() => String, { nullable: true, description: 'Null for a visitor.' })
  userEmail?: string | null;

  downloadPresetId?: string | null;
}

export const DashDownloadEventConnection = connectionOf(
  'DashDownloadEvent',
  () => DashDownloadEvent,
);

export enum DashDownloadEventField {
  USER_ID = 'USER_ID',
  USER_TYPE = 'USER_TYPE',
  DOWNLOAD_TYPE = 'DOWNLOAD_TYPE',
  ASSET_ID = 'ASSET_ID',
}
registerEnumType(DashDownloadEventField, {
  name: 'DashDownloadEventField',
  description: 'Something to search or count downloads by.',
  valuesConfig: described({
    USER_ID: 'Who downloaded it.',
    USER_TYPE: 'What kind of user they are.',
    DOWNLOAD_TYPE: 'Whether a preset was used.',
    ASSET_ID: 'What was downloaded.',
  }),
});

@InputType({ description: "A download's field has this value." })
export class DashDownloadEventEqualsInput {
  @Field(() => DashDownloadEventField, { description: 'What to look at.' })
  field!: DashDownloadEventField;

  @Field(() => String, { description: 'What it must be.' })
  value!: string;
}

@InputType({ description: 'A stretch of time. Both ends are included; give at least one.' })
export class DashTimeRangeInput {
  @Field(() => DateTime, { nullable: true, description: 'Its start.' })
  from?: string | null;

  @Field(() => DateTime, { nullable: true, description: 'Its end.' })
  to?: string | null;
}

@InputType({ description: 'A condition on downloads. Give exactly one field.' })
export class DashDownloadEventCriterionInput {
  @Field(() => [DashDownloadEventCriterionInput], {
    nullable: true,
    description: 'All of these hold.',
  })
  and?: DashDownloadEventCriterionInput[] | null;

  @Field(() => [DashDownloadEventCriterionInput], {
    nullable: true,
    description: 'At least one of these holds.',
  })
  or?: DashDownloadEventCriterionInput[] | null;

  @Field(() => DashDownloadEventCriterionInput, {
    nullable: true,
    description: 'This does not hold.',
  })
  not?: DashDownloadEventCriterionInput | null;

  @Field(() => DashDownloadEventEqualsInput, {
    nullable: true,
    description: 'A field has a value.',
  })
  equals?: DashDownloadEventEqualsInput | null;

  @Field(() => DashTimeRangeInput, { nullable: true, description: 'It happened in this time.' })
  between?: DashTimeRangeInput | null;
}
