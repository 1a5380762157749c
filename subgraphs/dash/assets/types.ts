import { Field, Float, ID, Int, ObjectType, registerEnumType } from 'type-graphql';
import { ByteSize, connectionOf, DateTime, described } from '../../../platform/graph/index.js';
import { DashField, DashFieldOption } from '../fields/types.js';
import { type Bare, DashRecord } from '../record.js';

export enum DashLifecycleState {
  STAGED = 'STAGED',
  PENDING_APPROVAL = 'PENDING_APPROVAL',
  LIVE = 'LIVE',
  BINNED = 'BINNED',
}
registerEnumType(DashLifecycleState, {
  name: 'DashLifecycleState',
  description: 'Where a Dash asset stands.',
  valuesConfig: described({
    STAGED: 'Just added, and seen only by whoever added it and by admins.',
    PENDING_APPROVAL: 'Waiting for an admin, and seen only by admins.',
    LIVE: 'Seen by everyone whose groups allow it.',
    BINNED: 'In the bin, from which it can be restored.',
  }),
});

@ObjectType({ description: "A Dash asset's state, and when it reached each." })
export class DashLifecycleStatus {
  @Field(() => DashLifecycleState, { description: 'Where it stands now.' })
  state!: DashLifecycleState;

  @Field(() => DateTime, { description: 'When it was added.' })
  stagedAt!: string;

  @Field(() => DateTime, { nullable: true, description: 'When it was sent for approval.' })
  pendingApprovalAt?: string | null;

  @Field(() => DateTime, { nullable: true, description: 'When it went live.' })
  liveAt?: string | null;

  stagedBy?: string | null;
}

@ObjectType({ description: 'The size of an image or a video.' })
export class DashDimensions {
  @Field(() => Int, { description: 'In pixels.' })
  width!: number;

  @Field(() => Int, { description: 'In pixels.' })
  height!: number;
}

@ObjectType({ description: 'Where a picture was taken.' })
export class DashGpsLocation {
  @Field(() => Float, { description: 'In degrees north.' })
  latitude!: number;

  @Field(() => Float, { description: 'In degrees east.' })
  longitude!: number;
}

@ObjectType({ description: 'How an asset came to Dash, when not from one of its users.' })
export class DashAssetOrigin {
  @Field(() => String, { description: 'Such as `GUEST_UPLOAD`.' })
  type!: string;

  @Field(() => ID, { nullable: true, description: 'The guest upload that brought it.' })
  guestUploadId?: string | null;

  @Field(() => ID, { nullable: true, description: "The guest's session." })
  temporarySessionId?: string | null;
}

@ObjectType({ description: 'How many comments an asset has in one place.' })
export class DashCommentCount {
  @Field(() => String, { description: "Dash's key for the place." })
  context!: string;

  @Field(() => Int, { description: 'The number of comments.' })
  count!: number;
}

@ObjectType({ description: "One version of a Dash asset's content." })
export class DashAssetFile extends DashRecord {
  @Field(() => ID, { description: "Dash's id for it." })
  assetFileId!: string;

  @Field(() => ID, { description: 'The asset that it is a version of.' })
  assetId!: string;

  @Field(() => String, { description: 'Its name, which other files in the same folder may share.' })
  name!: string;

  @Field(() => ByteSize, { description: 'Its length.' })
  size!: number;

  @Field(() => String, { nullable: true, description: 'Its MD5, in lower-case hexadecimal.' })
  checksum?: string | null;

  @Field(() => DateTime, {
    description: 'When it was added. A replacement can bring an older date with it.',
  })
  createdAt!: string;

  @Field(() => String, {
    nullable: true,
    description: 'Such as `IMAGE`, `VIDEO`, `AUDIO` or `DOCUMENT`.',
  })
  fileType?: string | null;

  @Field(() => String, { nullable: true, description: 'Such as `image/jpeg`.' })
  mediaType?: string | null;

  @Field(() => DashDimensions, { nullable: true, description: 'For images and videos.' })
  dimensions?: DashDimensions | null;

  @Field(() => String, { nullable: true, description: 'Such as `PORTRAIT`.' })
  orientation?: string | null;

  @Field(() => String, {
    nullable: true,
    description: 'How it is turned for display, such as `HORIZONTAL`.',
  })
  orientationTransformation?: string | null;

  @Field(() => Float, {
    nullable: true,
    description: 'For audio and video. Dash does not state the unit.',
  })
  duration?: number | null;

  @Field(() => Boolean, { nullable: true, description: 'Whether an image has transparent pixels.' })
  usesTransparency?: boolean | null;

  @Field(() => DashGpsLocation, { nullable: true, description: 'Where it was taken.' })
  gpsLocation?: DashGpsLocation | null;

  @Field(() => String, {
    nullable: true,
    description: 'A signed URL that expires. For an image it may be the whole original.',
  })
  previewUrl?: string | null;
}

@ObjectType({ description: 'An item in the Dash library, with its versions and metadata.' })
export class DashAsset extends DashRecord {
  @Field(() => ID, { description: "Dash's id for it." })
  assetId!: string;

  @Field(() => DashLifecycleStatus, { description: 'Its state and its dates.' })
  lifecycleStatus!: DashLifecycleStatus;

  @Field(() => DateTime, {
    description: 'When its state or metadata last changed. A new file may not show here.',
  })
  updatedAt!: string;

  @Field(() => Int, { description: 'Rises with each edit of its metadata.' })
  metadataVersion!: number;

  @Field(() => Int, { nullable: true, description: 'How often it has been downloaded.' })
  downloadCount?: number | null;

  @Field(() => [DashCommentCount], {
    description: 'Its comments, counted by where they were made.',
  })
  commentCounts!: DashCommentCount[];

  @Field(() => DashAssetOrigin, {
    nullable: true,
    description: "Set when it did not come from one of the account's users.",
  })
  origin?: DashAssetOrigin | null;

  /** Maps each field's id to its text, or to option ids if the field has fixed options. */
  values!: Record<string, string[]>;
  file?: Bare<DashAssetFile> | null;
}

@ObjectType({ description: 'What one field holds for one asset.' })
export class DashMetadataEntry {
  @Field(() => String, { description: "The field's name." })
  name!: string;

  @Field(() => [String], { description: 'Its text, or the values of the chosen options.' })
  values!: string[];

  @Field(() => DashField, { description: 'The field.' })
  field!: DashField;

  @Field(() => [DashFieldOption], {
    description: 'The chosen options; empty for a field of free text.',
  })
  options!: DashFieldOption[];
}

export const DashAssetConnection = connectionOf('DashAsset', () => DashAsset);
