import { Field, ID, InputType } from 'type-graphql';
import { z } from 'zod';
import { omittable } from '../../../platform/vendor/input-rules.js';
import { AccountInput, color, someUrns, title, urn } from '../inputs.js';

@InputType({ description: 'A new group.' })
export class CintooCreateGroupInput extends AccountInput {
  @Field(() => String, { description: 'Up to 36 characters. No other group may have it.' })
  name!: string;

  @Field(() => String, { nullable: true, description: 'What it is for.' })
  description?: string | null;

  @Field(() => String, { nullable: true, description: 'Such as `#2a9d8f`.' })
  color?: string | null;
}

export const newGroup = z.object({
  name: title.max(36),
  description: omittable(z.string()),
  color: omittable(color),
});

@InputType()
abstract class GroupInput extends AccountInput {
  @Field(() => ID, { description: 'The group.' })
  groupId!: string;
}

@InputType({ description: 'A group to delete.' })
export class CintooDeleteGroupInput extends GroupInput {}

@InputType({ description: 'Whom to put into a group.' })
export class CintooAddGroupUsersInput extends GroupInput {
  @Field(() => [ID], { description: 'Each must be in the account.' })
  userIds!: string[];
}

@InputType({ description: 'Whom to take out of a group.' })
export class CintooRemoveGroupUsersInput extends GroupInput {
  @Field(() => [ID], { description: 'Each must be in it.' })
  userIds!: string[];
}

export const groupUsers = z.object({ groupId: urn('group'), userIds: someUrns('user') });
