import { Field, Float, ID, InputType, ObjectType } from 'type-graphql';
import { connectionOf, DateTime, Json, Payload } from '../../../platform/graph/index.js';
import type { AccountSession } from '../accounts/session.js';
import { type CintooStats, DatedRecord } from '../common-types.js';

@ObjectType({ description: 'A place on Earth.' })
@InputType('CintooLocationInput', { description: 'A place on Earth.' })
export class CintooLocation {
  @Field(() => Float, { description: 'Degrees north, from -90 to 90.' })
  latitude!: number;

  @Field(() => Float, { description: 'Degrees east, from -180 to 180.' })
  longitude!: number;
}

@ObjectType({ description: 'A coordinate reference system.' })
@InputType('CintooSpatialReferenceInput', { description: 'A coordinate reference system.' })
export class CintooSpatialReference {
  @Field(() => String, { description: 'Who defines it, such as `EPSG`.' })
  authName!: string;

  @Field(() => String, { description: 'Its code there, such as `27700`.' })
  code!: string;
}

@ObjectType({ description: 'The scans, models and notes of one site, in a tree of work zones.' })
export class CintooProject extends DatedRecord {
  @Field(() => String, { description: 'What people call it.' })
  name!: string;

  @Field(() => String, { nullable: true, description: 'What it is about.' })
  description?: string | null;

  @Field(() => String, { nullable: true, description: 'The `key` of the region that stores it.' })
  region?: string | null;

  @Field(() => CintooLocation, { nullable: true, description: 'Null until one has been set.' })
  location?: CintooLocation | null;

  @Field(() => CintooSpatialReference, { nullable: true, description: 'Its survey grid.' })
  spatialReference?: CintooSpatialReference | null;

  @Field(() => Json, { nullable: true, description: 'Relates its coordinates to that grid.' })
  coordinatesTransformation?: unknown;

  @Field(() => Boolean, { description: 'Whether it is a sample that Cintoo supplied.' })
  isDemo!: boolean;

  @Field(() => Boolean, { description: 'A deleted project can be read and restored, no more.' })
  isDeleted!: boolean;

  @Field(() => DateTime, { nullable: true, description: 'When it was deleted.' })
  deletedAt?: string | null;

  @Field(() => [String], { description: 'What the signed-in user may do in it.' })
  permissions!: string[];

  @Field(() => ID, { nullable: true, description: 'The id of `owner`.' })
  ownerId?: string | null;

  @Field(() => ID, { nullable: true, description: 'The id of `subscription`.' })
  subscriptionId?: string | null;

  @Field(() => String, { nullable: true, description: 'The blob that holds its cover picture.' })
  coverBlobName?: string | null;

  statsInfo?: CintooStats | null;

  session!: AccountSession;
}

export const CintooProjectConnection = connectionOf('CintooProject', () => CintooProject);

@ObjectType({ description: 'The project that a mutation made or changed.' })
export class CintooProjectPayload extends Payload {
  @Field(() => CintooProject, { nullable: true, description: 'Null if it was refused.' })
  project?: CintooProject | null;
}
