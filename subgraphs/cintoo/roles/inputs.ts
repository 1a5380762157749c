import { Field, ID, InputType } from 'type-graphql';
import { z } from 'zod';
import { unclearable } from '../../../platform/vendor/input-rules.js';
import { AccountInput, color, urn } from '../inputs.js';
import { permissionSet } from './permissions.js';

const permissionsDescription =
  'Such as `workzone:annotations:write`. Most that write must come with the one that reads.';

@InputType()
abstract class RoleDetailsInput extends AccountInput {
  @Field(() => String, { nullable: true, description: 'What it is for.' })
  description?: string | null;

  @Field(() => String, { nullable: true, description: 'Such as `#1c6dd0`.' })
  color?: string | null;
}

@InputType({ description: 'A new role.' })
export class CintooCreateRoleInput extends RoleDetailsInput {
  @Field(() => String, { description: 'What to call it.' })
  name!: string;

  @Field(() => [String], { description: permissionsDescription })
  permissions!: string[];
}

export const newRole = z.object({
  name: z.string().trim().min(1, 'Expected a name'),
  description: z.string().nullish(),
  color: color.nullish(),
  permissions: permissionSet,
});

@InputType({ description: 'Changes to a role. What is left out stays, and null clears.' })
export class CintooUpdateRoleInput extends RoleDetailsInput {
  @Field(() => ID, { description: 'The role to change.' })
  roleId!: string;

  @Field(() => String, { nullable: true, description: 'What to call it.' })
  name?: string | null;

  @Field(() => [String], { nullable: true, description: permissionsDescription })
  permissions?: string[] | null;
}

export const roleChanges = newRole.extend({
  roleId: urn('role'),
  name: unclearable(newRole.shape.name),
  permissions: unclearable(permissionSet),
});

@InputType({ description: 'A role to delete.' })
export class CintooDeleteRoleInput extends AccountInput {
  @Field(() => ID, { description: 'It must not be in use.' })
  roleId!: string;
}
