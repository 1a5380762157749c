import { Ctx, Field, ID, InputType, Mutation, Resolver } from 'type-graphql';
import { z } from 'zod';
import { checkInput } from '../../../platform/errors/check-input.js';
import { type Context, Input, Requires } from '../../../platform/graph/index.js';
import { AccountInput, someUrns, urn } from '../inputs.js';
import { sessions } from '../session.js';
import { CintooGroupPayload } from './types.js';

@InputType({ description: 'Whom to take out of a group.' })
class CintooRemoveGroupUsersInput extends AccountInput {
  @Field(() => ID, { description: 'The group.' })
  groupId!: string;

  @Field(() => [ID], { description: 'Each must be in it.' })
  userIds!: string[];
}

const removal = z.object({ groupId: urn('group'), userIds: someUrns('user') });

@Resolver()
export class GroupMutations {
  @Mutation(() => CintooGroupPayload, {
    nullable: true,
    description: 'Takes people out of a Cintoo group.',
  })
  @Requires('ADMIN')
  async cintooRemoveGroupUsers(
    @Input(() => CintooRemoveGroupUsersInput) input: CintooRemoveGroupUsersInput,
    @Ctx() context: Context,
  ): Promise<CintooGroupPayload> {
    const { groupId, userIds } = checkInput(removal, input);
    const { session } = await sessions.named(context, input.source).account(input.accountId);
    return {
      group: session.bind(await session.api.groups.removeUsers(session.path, groupId, userIds)),
    };
  }
}
