import { Field, ObjectType } from 'type-graphql';
import { connectionOf, Payload } from '../../../platform/graph/index.js';
import type { AccountSession } from '../accounts/session.js';
import { CintooRecord } from '../common-types.js';

@ObjectType({
  description: 'A person. Cintoo hides the name of one who has not accepted their invitation.',
})
export class CintooUser extends CintooRecord {
  @Field(() => String, { nullable: true, description: 'The address that they sign in with.' })
  email?: string | null;

  @Field(() => String, { nullable: true, description: 'Their given name.' })
  firstName?: string | null;

  @Field(() => String, { nullable: true, description: 'Their family name.' })
  lastName?: string | null;

  @Field(() => String, { nullable: true, description: 'Who they work for.' })
  company?: string | null;

  @Field(() => String, { nullable: true, description: 'Their job title.' })
  title?: string | null;

  @Field(() => String, { nullable: true, description: 'The address of their picture.' })
  avatarUrl?: string | null;

  @Field(() => [String], {
    description: 'Such as `administrator`, in the account through which they were reached.',
  })
  accountRoles!: string[];

  session!: AccountSession;
}

export const CintooUserConnection = connectionOf('CintooUser', () => CintooUser);

@ObjectType({ description: 'The user that a mutation changed.' })
export class CintooUserPayload extends Payload {
  @Field(() => CintooUser, { nullable: true, description: 'Null if it was refused.' })
  user?: CintooUser | null;
}
