import { Ctx, Mutation, Resolver } from 'type-graphql';
import { checkInput } from '../../../platform/errors/check-input.js';
import { type Context, DeletePayload, Input, Requires } from '../../../platform/graph/index.js';
import { urnOf } from '../ids.js';
import { sessions } from '../session.js';
import {
  CintooCreateRoleInput,
  CintooDeleteRoleInput,
  CintooUpdateRoleInput,
  newRole,
  roleChanges,
} from './inputs.js';
import { CintooRolePayload } from './types.js';

@Resolver()
export class RoleMutations {
  @Mutation(() => CintooRolePayload, {
    nullable: true,
    description: 'Adds a role to a Cintoo account.',
  })
  @Requires('ADMIN')
  async cintooCreateRole(
    @Input(() => CintooCreateRoleInput) input: CintooCreateRoleInput,
    @Ctx() context: Context,
  ): Promise<CintooRolePayload> {
    const role = checkInput(newRole, input);
    const { session } = await sessions.named(context, input.source).account(input.accountId);
    return { role: session.bind(await session.api.roles.create(session.path, role)) };
  }

  @Mutation(() => CintooRolePayload, {
    nullable: true,
    description: "Changes a role, unless it is one of Cintoo's own.",
  })
  @Requires('ADMIN')
  async cintooUpdateRole(
    @Input(() => CintooUpdateRoleInput) input: CintooUpdateRoleInput,
    @Ctx() context: Context,
  ): Promise<CintooRolePayload> {
    const { roleId, ...changes } = checkInput(roleChanges, input);
    const { session } = await sessions.named(context, input.source).account(input.accountId);
    const role = await session.withLock(roleId, () =>
      session.api.roles.update(session.path, roleId, changes),
    );
    return { role: session.bind(role) };
  }

  @Mutation(() => DeletePayload, {
    nullable: true,
    description: "Deletes a role, unless it is one of Cintoo's own.",
  })
  @Requires('ADMIN')
  async cintooDeleteRole(
    @Input(() => CintooDeleteRoleInput) input: CintooDeleteRoleInput,
    @Ctx() context: Context,
  ): Promise<DeletePayload> {
    const deletedId = urnOf('role', input.roleId);
    const { session } = await sessions.named(context, input.source).account(input.accountId);
    await session.api.roles.delete(session.path, deletedId);
    return { deletedId };
  }
}
