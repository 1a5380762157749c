import { Field, ID, ObjectType } from 'type-graphql';
import { connectionOf, Payload } from '../../../platform/graph/index.js';
import type { AccountSession } from '../accounts/session.js';
import { LabelledRecord } from '../common-types.js';

@ObjectType({ description: 'People who are given a role in a project together.' })
export class CintooGroup extends LabelledRecord {
  @Field(() => [ID], { description: 'The ids of `users`.' })
  userIds!: string[];

  session!: AccountSession;
}

export const CintooGroupConnection = connectionOf('CintooGroup', () => CintooGroup);

@ObjectType({ description: 'The group that a mutation made or changed.' })
export class CintooGroupPayload extends Payload {
  @Field(() => CintooGroup, { nullable: true, description: 'Null if it was refused.' })
  group?: CintooGroup;
}
