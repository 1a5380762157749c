import { Field, ID, Int, ObjectType } from 'type-graphql';
import { connectionOf, LocalDate } from '../../../platform/graph/index.js';
import type { AccountSession } from '../accounts/session.js';

@ObjectType({ description: 'When a project was last used.' })
export class CintooProjectActivity {
  @Field(() => String, { description: "The project's name." })
  projectName!: string;

  @Field(() => LocalDate, {
    nullable: true,
    description: "Any access through the API counts, the gateway's own syncs included.",
  })
  lastAccessedDate?: string | null;

  /** This is an id of API 1. */
  projectId!: string;

  session!: AccountSession;
}

export const CintooProjectActivityConnection = connectionOf(
  'CintooProjectActivity',
  () => CintooProjectActivity,
);

@ObjectType({ description: 'When a person last used a project.' })
export class CintooUserActivity {
  @Field(() => String, { nullable: true, description: 'The address that they sign in with.' })
  email?: string | null;

  @Field(() => LocalDate, { nullable: true, description: 'Null if they never have.' })
  lastActivityDate?: string | null;

  /** This is an id of API 1. */
  userId!: string;

  session!: AccountSession;
}

export const CintooUserActivityConnection = connectionOf(
  'CintooUserActivity',
  () => CintooUserActivity,
);

@ObjectType({ description: 'What one person did in one project on one day.' })
export class CintooUsage {
  @Field(() => LocalDate, { description: 'The day.' })
  date!: string;

  @Field(() => ID, { description: 'The id of `user`.' })
  userId!: string;

  @Field(() => String, { nullable: true, description: 'Their first name.' })
  firstName?: string | null;

  @Field(() => String, { nullable: true, description: 'Their last name.' })
  lastName?: string | null;

  @Field(() => String, { nullable: true, description: 'Their address.' })
  email?: string | null;

  @Field(() => String, { nullable: true, description: 'Whom they work for.' })
  company?: string | null;

  @Field(() => ID, { description: 'The id of `project`.' })
  projectId!: string;

  @Field(() => String, { nullable: true, description: "The project's name." })
  projectName?: string | null;

  @Field(() => Int, { nullable: true, description: 'How many scans they uploaded.' })
  scansUploaded?: number | null;

  @Field(() => Int, { nullable: true, description: 'How many scans they downloaded.' })
  scansDownloaded?: number | null;

  @Field(() => Int, { nullable: true, description: 'How many 360° images they uploaded.' })
  geoImagesUploaded?: number | null;

  @Field(() => Int, { nullable: true, description: 'How many crops they downloaded.' })
  cropsDownloaded?: number | null;

  @Field(() => Int, { nullable: true, description: 'How many meshes they made from scans.' })
  unifiedMeshesCreated?: number | null;

  @Field(() => Int, { nullable: true, description: 'How many tags they uploaded.' })
  tagsUploaded?: number | null;

  @Field(() => Int, { nullable: true, description: 'How many tags they downloaded.' })
  tagsDownloaded?: number | null;

  session!: AccountSession;
}

export const CintooUsageConnection = connectionOf('CintooUsage', () => CintooUsage);
