import { Ctx, Mutation, Resolver } from 'type-graphql';
import { checkInput } from '../../../platform/errors/check-input.js';
import { type Context, Input, Requires } from '../../../platform/graph/index.js';
import { CintooAccountPayload } from '../accounts/types.js';
import { sessions } from '../session.js';
import {
  CintooInviteUsersInput,
  CintooRemoveUsersInput,
  CintooSetUserRolesInput,
  invitation,
  roleAssignment,
  userRemoval,
} from './inputs.js';
import { CintooUserPayload } from './types.js';

@Resolver()
export class UserMutations {
  @Mutation(() => CintooAccountPayload, {
    nullable: true,
    description: 'Invites people to a Cintoo account. Inviting someone twice does no harm.',
  })
  @Requires('ADMIN')
  async cintooInviteUsers(
    @Input(() => CintooInviteUsersInput) input: CintooInviteUsersInput,
    @Ctx() context: Context,
  ): Promise<CintooAccountPayload> {
    const { invitations } = checkInput(invitation, input);
    const account = await sessions.named(context, input.source).account(input.accountId);
    await account.session.api.users.invite(account.session.path, invitations);
    return { account };
  }

  @Mutation(() => CintooUserPayload, {
    nullable: true,
    description: "Replaces a user's roles in a Cintoo account.",
  })
  @Requires('ADMIN')
  async cintooSetUserRoles(
    @Input(() => CintooSetUserRolesInput) input: CintooSetUserRolesInput,
    @Ctx() context: Context,
  ): Promise<CintooUserPayload> {
    const { userId, roles } = checkInput(roleAssignment, input);
    const { session } = await sessions.named(context, input.source).account(input.accountId);
    await session.api.users.setRoles(session.path, userId, roles);
    return { user: await session.user(userId) };
  }

  @Mutation(() => CintooAccountPayload, {
    nullable: true,
    description: 'Removes people from a Cintoo account, and so from its groups and projects.',
  })
  @Requires('ADMIN')
  async cintooRemoveUsers(
    @Input(() => CintooRemoveUsersInput) input: CintooRemoveUsersInput,
    @Ctx() context: Context,
  ): Promise<CintooAccountPayload> {
    const { userIds } = checkInput(userRemoval, input);
    const account = await sessions.named(context, input.source).account(input.accountId);
    await account.session.api.users.remove(account.session.path, userIds);
    return { account };
  }
}
