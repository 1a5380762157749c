import { Field, ID, InputType } from 'type-graphql';
import { z } from 'zod';
import { emailAddress, omittable } from '../../../platform/vendor/input-rules.js';
import { AccountInput, someUrns, urn } from '../inputs.js';

const accountRoles = z.array(z.enum(['administrator', 'projectManager', 'projectLister']));
const rolesDescription = 'Any of `administrator`, `projectManager` and `projectLister`.';

@InputType({ description: 'One person to invite.' })
class CintooInvitationInput {
  @Field(() => String, { description: 'Where the invitation goes.' })
  email!: string;

  @Field(() => [String], { nullable: true, description: rolesDescription })
  roles?: string[] | null;
}

@InputType({ description: 'Whom to invite to an account.' })
export class CintooInviteUsersInput extends AccountInput {
  @Field(() => [CintooInvitationInput], { description: 'All are invited, or none.' })
  invitations!: CintooInvitationInput[];
}

export const invitation = z.object({
  invitations: z.array(z.object({ email: emailAddress, roles: omittable(accountRoles) })).min(1),
});

@InputType({ description: "A user's new roles in an account." })
export class CintooSetUserRolesInput extends AccountInput {
  @Field(() => ID, { description: 'Whose roles to replace.' })
  userId!: string;

  @Field(() => [String], { description: `${rolesDescription} With none, they are a plain member.` })
  roles!: string[];
}

export const roleAssignment = z.object({ userId: urn('user'), roles: accountRoles });

@InputType({ description: 'Whom to remove from an account.' })
export class CintooRemoveUsersInput extends AccountInput {
  @Field(() => [ID], { description: 'None may own the account or a project.' })
  userIds!: string[];
}

export const userRemoval = z.object({ userIds: someUrns('user') });
