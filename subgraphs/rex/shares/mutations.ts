import { Ctx, Field, ID, InputType, Mutation, Resolver } from 'type-graphql';
import { notFound, UserError } from '../../../platform/errors/errors.js';
import { type Context, Input, Requires, SourceInput } from '../../../platform/graph/index.js';
import { lookUp } from '../../../platform/vendor/records.js';
import type { RexApi } from '../api.js';
import { inputId } from '../hal/ids.js';
import { projectIdOption } from '../inputs.js';
import { RexProjectPayload } from '../projects/mutations.js';
import { sessions } from '../session.js';
import { RexAccess } from './types.js';

@InputType()
abstract class ProjectInput extends SourceInput {
  @Field(() => ID, projectIdOption)
  projectId!: string;
}

@InputType({ description: 'A project and a user, named by exactly one of `userId` and `email`.' })
class RexUnshareProjectInput extends ProjectInput {
  @Field(() => ID, { nullable: true, description: "The user's id." })
  userId?: string | null;

  @Field(() => String, { nullable: true, description: "The email of the user's REX account." })
  email?: string | null;
}

@InputType({ description: 'A share for a user, named by exactly one of `userId` and `email`.' })
class RexShareProjectInput extends RexUnshareProjectInput {
  @Field(() => RexAccess, { description: 'What the user may do.' })
  access!: RexAccess;
}

@InputType({ description: 'A project, and whether it is to be public.' })
class RexSetProjectPublicInput extends ProjectInput {
  @Field(() => Boolean, { description: 'Whether every REX user may view it.' })
  isPublic!: boolean;
}

async function userOf({ users }: RexApi, { userId, email }: RexUnshareProjectInput) {
  if (userId && !email) return userId;
  if (!email || userId) {
    throw new UserError('INVALID_INPUT', 'Give exactly one of "userId" and "email".', ['userId']);
  }
  const found = await users.idByEmail(email);
  if (!found) throw notFound('REX user', ['email']);
  return found;
}

@Resolver()
export class ShareMutations {
  @Mutation(() => RexProjectPayload, {
    nullable: true,
    description: 'Shares a REX project with a user, or changes what their share allows.',
  })
  @Requires('ADMIN')
  async rexShareProject(
    @Input(() => RexShareProjectInput) input: RexShareProjectInput,
    @Ctx() context: Context,
  ): Promise<RexProjectPayload> {
    const session = sessions.named(context, input.source);
    const { api } = session.adapter;
    const id = inputId('project', input.projectId, 'projectId');
    const share = { userId: await userOf(api, input), access: input.access };
    await session.adapter.indexer.withLock(id, async () => {
      const known = lookUp(
        await api.shares.list(id),
        ({ userId }) => userId === share.userId,
        (record) => record.mayHave('user', share.userId),
      );
      await (known ? api.shares.change(id, share) : api.shares.add(id, share));
    });
    return { project: await session.project(id) };
  }

  @Mutation(() => RexProjectPayload, {
    nullable: true,
    description: "Ends a user's share in a REX project.",
  })
  @Requires('ADMIN')
  async rexUnshareProject(
    @Input(() => RexUnshareProjectInput) input: RexUnshareProjectInput,
    @Ctx() context: Context,
  ): Promise<RexProjectPayload> {
    const session = sessions.named(context, input.source);
    const { api } = session.adapter;
    const id = inputId('project', input.projectId, 'projectId');
    await api.shares.remove(id, await userOf(api, input));
    return { project: await session.project(id) };
  }

  @Mutation(() => RexProjectPayload, {
    nullable: true,
    description: 'Opens a REX project to every REX user, or closes it again.',
  })
  @Requires('ADMIN')
  async rexSetProjectPublic(
    @Input(() => RexSetProjectPublicInput) input: RexSetProjectPublicInput,
    @Ctx() context: Context,
  ): Promise<RexProjectPayload> {
    const session = sessions.named(context, input.source);
    const id = inputId('project', input.projectId, 'projectId');
    await session.adapter.api.shares.setPublic(id, input.isPublic);
    return { project: await session.project(id) };
  }
}
