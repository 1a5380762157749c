import { Ctx, Mutation, Resolver } from 'type-graphql';
import { checkInput } from '../../../platform/errors/check-input.js';
import { type Context, DeletePayload, Input, Requires } from '../../../platform/graph/index.js';
import { sessions, type ShapesparkSession } from '../session.js';
import { changeToken, createUser, deleteUser, renameUser } from './accounts.js';
import {
  ShapesparkActivateUserInput,
  ShapesparkChangeUserEmailInput,
  ShapesparkChangeUsernameInput,
  ShapesparkChangeUserTokenInput,
  ShapesparkCreateUserInput,
  ShapesparkDeactivateUserInput,
  ShapesparkDeleteUserInput,
  ShapesparkSetUserLogoInput,
  ShapesparkValidateUserInput,
} from './inputs.js';
import * as rules from './rules.js';
import {
  ShapesparkUserPayload,
  ShapesparkUserTokenPayload,
  ShapesparkValidateUserPayload,
} from './types.js';

@Resolver()
export class UserMutations {
  @Mutation(() => ShapesparkUserTokenPayload, {
    nullable: true,
    description: 'Creates a user, which is a new `Project`, and keeps its token.',
  })
  @Requires('ADMIN')
  async shapesparkCreateUser(
    @Input(() => ShapesparkCreateUserInput) input: ShapesparkCreateUserInput,
    @Ctx() context: Context,
  ): Promise<ShapesparkUserTokenPayload> {
    const session = sessions.named(context, input.source);
    const token = await createUser(session, checkInput(rules.newUser, input));
    return { ...changed(session, input.username), token };
  }

  @Mutation(() => ShapesparkValidateUserPayload, {
    nullable: true,
    description: 'Asks whether a user could be created, and creates nothing.',
  })
  @Requires('ADMIN')
  async shapesparkValidateUser(
    @Input(() => ShapesparkValidateUserInput) input: ShapesparkValidateUserInput,
    @Ctx() context: Context,
  ): Promise<ShapesparkValidateUserPayload> {
    const session = sessions.named(context, input.source);
    await session.api.users.validate(checkInput(rules.newUser, input));
    return { isValid: true };
  }

  @Mutation(() => ShapesparkUserPayload, {
    nullable: true,
    description: 'Gives a user a plan or a perpetual licence.',
  })
  @Requires('ADMIN')
  async shapesparkActivateUser(
    @Input(() => ShapesparkActivateUserInput) input: ShapesparkActivateUserInput,
    @Ctx() context: Context,
  ): Promise<ShapesparkUserPayload> {
    const session = sessions.named(context, input.source);
    await session.api.users.activate(input.username, checkInput(rules.activation, input));
    return changed(session, input.username);
  }

  @Mutation(() => ShapesparkUserPayload, {
    nullable: true,
    description: "Ends a user's plan, at once or on a date.",
  })
  @Requires('ADMIN')
  async shapesparkDeactivateUser(
    @Input(() => ShapesparkDeactivateUserInput) input: ShapesparkDeactivateUserInput,
    @Ctx() context: Context,
  ): Promise<ShapesparkUserPayload> {
    const session = sessions.named(context, input.source);
    await session.api.users.deactivate(input.username, input.planExpirationDate ?? undefined);
    return changed(session, input.username);
  }

  @Mutation(() => DeletePayload, {
    nullable: true,
    description: 'Deletes a user and its scenes for good. Its name stays reserved for 30 days.',
  })
  @Requires('ADMIN')
  async shapesparkDeleteUser(
    @Input(() => ShapesparkDeleteUserInput) input: ShapesparkDeleteUserInput,
    @Ctx() context: Context,
  ): Promise<DeletePayload> {
    const session = sessions.named(context, input.source);
    await deleteUser(session, input.username);
    return { deletedId: input.username };
  }

  @Mutation(() => ShapesparkUserPayload, {
    nullable: true,
    description:
      'Renames a user. Its project and scenes keep their ids and sites; viewer URLs change.',
  })
  @Requires('ADMIN')
  async shapesparkChangeUsername(
    @Input(() => ShapesparkChangeUsernameInput) input: ShapesparkChangeUsernameInput,
    @Ctx() context: Context,
  ): Promise<ShapesparkUserPayload> {
    const session = sessions.named(context, input.source);
    const { newUsername } = checkInput(rules.usernameChange, input);
    if (newUsername !== input.username) await renameUser(session, input.username, newUsername);
    return changed(session, newUsername);
  }

  @Mutation(() => ShapesparkUserPayload, {
    nullable: true,
    description: "Changes a user's email address.",
  })
  @Requires('ADMIN')
  async shapesparkChangeUserEmail(
    @Input(() => ShapesparkChangeUserEmailInput) input: ShapesparkChangeUserEmailInput,
    @Ctx() context: Context,
  ): Promise<ShapesparkUserPayload> {
    const session = sessions.named(context, input.source);
    await session.api.users.changeEmail(input.username, checkInput(rules.emailChange, input).email);
    return changed(session, input.username);
  }

  @Mutation(() => ShapesparkUserTokenPayload, {
    nullable: true,
    description:
      "Replaces a user's token and keeps the new one. The old one stops working at once, wherever it is used.",
  })
  @Requires('ADMIN')
  async shapesparkChangeUserToken(
    @Input(() => ShapesparkChangeUserTokenInput) input: ShapesparkChangeUserTokenInput,
    @Ctx() context: Context,
  ): Promise<ShapesparkUserTokenPayload> {
    const session = sessions.named(context, input.source);
    const token = await changeToken(session, input.username);
    return { ...changed(session, input.username), token };
  }

  @Mutation(() => ShapesparkUserPayload, {
    nullable: true,
    description: "Sets or removes the logo in a user's scenes.",
  })
  @Requires('ADMIN')
  async shapesparkSetUserLogo(
    @Input(() => ShapesparkSetUserLogoInput) input: ShapesparkSetUserLogoInput,
    @Ctx() context: Context,
  ): Promise<ShapesparkUserPayload> {
    const session = sessions.named(context, input.source);
    await session.api.users.setLogo(input.username, checkInput(rules.logoChange, input).logoUrl);
    return changed(session, input.username);
  }
}

function changed({ source }: ShapesparkSession, username: string): ShapesparkUserPayload {
  return { changed: { source: source.name, username } };
}
