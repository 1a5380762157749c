import { Ctx, Field, ID, InputType, Mutation, ObjectType, Resolver } from 'type-graphql';
import { z } from 'zod';
import { checkInput } from '../../../platform/errors/check-input.js';
import {
  type Context,
  Input,
  Payload,
  Requires,
  SourceInput,
} from '../../../platform/graph/index.js';
import { emailAddress, omittable } from '../../../platform/vendor/input-rules.js';
import { invalid } from '../inputs.js';
import { sessions } from '../vendor.js';
import { DashUser } from './types.js';

@InputType({
  description: 'Someone to invite. Give exactly one of `groupIds` and `isAdmin: true`.',
})
export class DashCreateUserInput extends SourceInput {
  @Field(() => String, { description: 'Where the invitation goes.' })
  email!: string;

  @Field(() => [ID], { nullable: true, description: 'The groups that decide what they may do.' })
  groupIds?: string[] | null;

  @Field(() => Boolean, { nullable: true, description: 'True to let them do everything.' })
  isAdmin?: boolean | null;

  @Field(() => String, {
    nullable: true,
    description: "Replaces Dash's own words in the invitation.",
  })
  welcomeMessage?: string | null;
}

@ObjectType({ description: 'The user that a mutation invited.' })
export class DashUserPayload extends Payload {
  @Field(() => DashUser, { nullable: true, description: 'Null if the mutation was refused.' })
  user?: DashUser;
}

const invitation = z.object({
  email: emailAddress,
  groupIds: omittable(z.array(z.string()).min(1, 'Expected at least one')),
  welcomeMessage: omittable(z.string()),
});

@Resolver()
export class UserMutations {
  @Mutation(() => DashUserPayload, {
    nullable: true,
    description: 'Adds a user to the Dash account, and has Dash email them an invitation.',
  })
  @Requires('ADMIN')
  async dashCreateUser(
    @Input(() => DashCreateUserInput) input: DashCreateUserInput,
    @Ctx() context: Context,
  ): Promise<DashUserPayload> {
    const session = sessions.named(context, input.source);
    const fields = checkInput(invitation, input);
    // A forgotten variable must not make an admin.
    if (!fields.groupIds === !input.isAdmin)
      throw invalid(['groupIds'], 'Give exactly one of groupIds and isAdmin: true.');
    const user = await session.users.create(fields);
    return { user: session.bind(user) };
  }
}
