import { Field, ID, Int, ObjectType } from 'type-graphql';
import { connectionOf, DateTime } from '../../../platform/graph/index.js';
import { DashRecord } from '../record.js';

@ObjectType({ description: 'Someone with a sign-in to the Dash account.' })
export class DashUser extends DashRecord {
  @Field(() => ID, { description: "Dash's id for them, such as `auth0|63f1`." })
  userId!: string;

  @Field(() => String, { description: 'Their address.' })
  email!: string;

  @Field(() => String, { description: 'Such as `ACTIVE_ACCOUNT_USER`.' })
  type!: string;

  @Field(() => String, { description: '`ADMIN`, or `IN_GROUPS` for someone whose groups decide.' })
  permissionsType!: string;

  @Field(() => String, {
    nullable: true,
    description: 'Their whole name, once they have given it.',
  })
  name?: string | null;

  @Field(() => String, { nullable: true, description: 'Their first name.' })
  firstName?: string | null;

  @Field(() => String, { nullable: true, description: 'Their last name.' })
  lastName?: string | null;

  @Field(() => String, { nullable: true, description: 'The URL of their portrait.' })
  avatarUrl?: string | null;

  @Field(() => DateTime, { nullable: true, description: 'Null until they have signed in.' })
  lastLoginAt?: string | null;
}

@ObjectType({ description: 'A set of users with the same permissions.' })
export class DashGroup extends DashRecord {
  @Field(() => ID, { description: "Dash's id for it." })
  groupId!: string;

  @Field(() => String, { description: 'What it is called.' })
  name!: string;

  @Field(() => String, { description: 'Such as `BASIC`.' })
  role!: string;

  @Field(() => Int, { description: 'How many are in it.' })
  userCount!: number;

  @Field(() => String, {
    nullable: true,
    description: '`ALL_OPTIONS` when its members see every folder.',
  })
  fieldWhitelistType?: string | null;
}

export const DashUserConnection = connectionOf('DashUser', () => DashUser);
export const DashGroupConnection = connectionOf('DashGroup', () => DashGroup);
