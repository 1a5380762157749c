import { Field, ObjectType } from 'type-graphql';
import { Payload } from '../../../platform/graph/index.js';
import type { AccountSession } from '../accounts/session.js';
import { LabelledRecord } from '../common-types.js';

@ObjectType({ description: 'What a member may do in a project or a work zone.' })
export class CintooRole extends LabelledRecord {
  @Field(() => [String], { description: 'Such as `workzone:annotations:read`.' })
  permissions!: string[];

  session!: AccountSession;
}

@ObjectType({ description: 'The role that a mutation made or changed.' })
export class CintooRolePayload extends Payload {
  @Field(() => CintooRole, { nullable: true, description: 'Null if it was refused.' })
  role?: CintooRole;
}
