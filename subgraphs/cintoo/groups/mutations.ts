import { Ctx, Mutation, Resolver } from 'type-graphql';
import { checkInput } from '../../../platform/errors/check-input.js';
import { type Context, DeletePayload, Input, Requires } from '../../../platform/graph/index.js';
import { urnOf } from '../ids.js';
import { sessions } from '../session.js';
import {
  CintooAddGroupUsersInput,
  CintooCreateGroupInput,
  CintooDeleteGroupInput,
  CintooRemoveGroupUsersInput,
  groupUsers,
  newGroup,
} from './inputs.js';
import { CintooGroupPayload } from './types.js';

@Resolver()
export class GroupMutations {
  @Mutation(() => CintooGroupPayload, {
    nullable: true,
    description: 'Adds an empty group to a Cintoo account.',
  })
  @Requires('ADMIN')
  async cintooCreateGroup(
    @Input(() => CintooCreateGroupInput) input: CintooCreateGroupInput,
    @Ctx() context: Context,
  ): Promise<CintooGroupPayload> {
    const group = checkInput(newGroup, input);
    const { session } = await sessions.named(context, input.source).account(input.accountId);
    return { group: session.bind(await session.api.groups.create(session.path, group)) };
  }

  @Mutation(() => DeletePayload, { nullable: true, description: 'Deletes a Cintoo group.' })
  @Requires('ADMIN')
  async cintooDeleteGroup(
    @Input(() => CintooDeleteGroupInput) input: CintooDeleteGroupInput,
    @Ctx() context: Context,
  ): Promise<DeletePayload> {
    const deletedId = urnOf('group', input.groupId);
    const { session } = await sessions.named(context, input.source).account(input.accountId);
    await session.api.groups.delete(session.path, deletedId);
    return { deletedId };
  }

  @Mutation(() => CintooGroupPayload, {
    nullable: true,
    description: 'Puts people into a Cintoo group, and so into its projects.',
  })
  @Requires('ADMIN')
  async cintooAddGroupUsers(
    @Input(() => CintooAddGroupUsersInput) input: CintooAddGroupUsersInput,
    @Ctx() context: Context,
  ): Promise<CintooGroupPayload> {
    const { groupId, userIds } = checkInput(groupUsers, input);
    const { session } = await sessions.named(context, input.source).account(input.accountId);
    const group = await session.api.groups.addUsers(session.path, groupId, userIds);
    return { group: session.bind(group) };
  }

  @Mutation(() => CintooGroupPayload, {
    nullable: true,
    description: 'Takes people out of a Cintoo group.',
  })
  @Requires('ADMIN')
  async cintooRemoveGroupUsers(
    @Input(() => CintooRemoveGroupUsersInput) input: CintooRemoveGroupUsersInput,
    @Ctx() context: Context,
  ): Promise<CintooGroupPayload> {
    const { groupId, userIds } = checkInput(groupUsers, input);
    const { session } = await sessions.named(context, input.source).account(input.accountId);
    return {
      group: session.bind(await session.api.groups.removeUsers(session.path, groupId, userIds)),
    };
  }
}
