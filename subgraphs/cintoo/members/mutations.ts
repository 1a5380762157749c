import { Ctx, Field, ID, InputType, Mutation, Resolver } from 'type-graphql';
import { z } from 'zod';
import { checkInput } from '../../../platform/errors/check-input.js';
import { type Context, DateTime, Input, Requires } from '../../../platform/graph/index.js';
import { emailAddress, omittable } from '../../../platform/vendor/input-rules.js';
import { unlessRefused } from '../../../platform/vendor/vendor-errors.js';
import { ProjectInput, someUrns, urn } from '../inputs.js';
import { CintooProjectPayload } from '../projects/types.js';
import { sessions } from '../session.js';
import { listOf } from '../wire.js';
import { CintooWorkzonePayload } from '../workzones/types.js';

@InputType({ description: 'Whom to give a role in a project.' })
class CintooAddProjectMembersInput extends ProjectInput {
  @Field(() => ID, { description: 'Nobody may already hold another role in the project.' })
  roleId!: string;

  @Field(() => [String], {
    nullable: true,
    description: 'People. Those who are not in the account are invited to it.',
  })
  emails?: string[] | null;

  @Field(() => [ID], { nullable: true, description: 'Groups.' })
  groupIds?: string[] | null;

  @Field(() => [ID], {
    nullable: true,
    description: 'Gives only these zones and those below them. Left out, it is the whole project.',
  })
  workzoneIds?: string[] | null;

  @Field(() => DateTime, {
    nullable: true,
    description:
      'When their access to the project ends, up to hours late. Left out, it never does, even for a member who had an end.',
  })
  expiresAt?: string | null;
}

const admission = z
  .object({
    roleId: urn('role'),
    emails: listOf(emailAddress.toLowerCase()),
    groupIds: listOf(urn('group')),
    // An empty list is refused, since Cintoo might read it as the whole project.
    workzoneIds: omittable(someUrns('workzone')),
    expiresAt: z.string().nullish(),
  })
  .refine(
    ({ emails, groupIds }) => emails.length + groupIds.length > 0,
    'Give an email address or a group to add',
  );

@InputType({ description: 'Whom to remove from a project. Those who are no members are ignored.' })
class CintooRemoveProjectMembersInput extends ProjectInput {
  @Field(() => [ID], {
    nullable: true,
    description: 'People, who keep what their groups give them.',
  })
  userIds?: string[] | null;

  @Field(() => [ID], { nullable: true, description: 'Groups.' })
  groupIds?: string[] | null;
}

const projectRemoval = z
  .object({ userIds: listOf(urn('user')), groupIds: listOf(urn('group')) })
  .refine(
    (ids) => ids.userIds.length + ids.groupIds.length > 0,
    'Give a user or a group to remove',
  );

@InputType({ description: 'Whom to remove from a work zone and from those below it.' })
class CintooRemoveWorkzoneMemberInput extends ProjectInput {
  @Field(() => ID, { description: 'The work zone.' })
  workzoneId!: string;

  @Field(() => ID, { description: 'The person.' })
  userId!: string;

  @Field(() => Boolean, {
    nullable: true,
    defaultValue: false,
    description: 'Also removes them from zones above it. Without it, being in one is a refusal.',
  })
  allowRemoveOnParents?: boolean | null;
}

const workzoneRemoval = z.object({ workzoneId: urn('workzone'), userId: urn('user') });

@Resolver()
export class MemberMutations {
  @Mutation(() => CintooProjectPayload, {
    nullable: true,
    description:
      'Gives people and groups a role in a Cintoo project, or in some of its work zones.',
  })
  @Requires('ADMIN')
  async cintooAddProjectMembers(
    @Input(() => CintooAddProjectMembersInput) input: CintooAddProjectMembersInput,
    @Ctx() context: Context,
  ): Promise<CintooProjectPayload> {
    const members = checkInput(admission, input);
    const session = await sessions.named(context, input.source).project(input.projectId);
    await session.api.members.add(session.path, members);
    return { project: await session.project() };
  }

  @Mutation(() => CintooProjectPayload, {
    nullable: true,
    description: 'Removes people and groups from a Cintoo project.',
  })
  @Requires('ADMIN')
  async cintooRemoveProjectMembers(
    @Input(() => CintooRemoveProjectMembersInput) input: CintooRemoveProjectMembersInput,
    @Ctx() context: Context,
  ): Promise<CintooProjectPayload> {
    const { userIds: users, groupIds: groups } = checkInput(projectRemoval, input);
    const session = await sessions.named(context, input.source).project(input.projectId);
    const { members } = session.api;
    // The route for one user is the only one by which people may remove themselves.
    if (users.length + groups.length > 1) await members.removeMany(session.path, { users, groups });
    else if (users.length === 1) await members.removeUser(session.path, users[0]);
    else await members.removeGroup(session.path, groups[0]);
    return { project: await unlessRefused(session.project(), 403) };
  }

  @Mutation(() => CintooWorkzonePayload, {
    nullable: true,
    description: 'Removes one person from a Cintoo work zone.',
  })
  @Requires('ADMIN')
  async cintooRemoveWorkzoneMember(
    @Input(() => CintooRemoveWorkzoneMemberInput) input: CintooRemoveWorkzoneMemberInput,
    @Ctx() context: Context,
  ): Promise<CintooWorkzonePayload> {
    const ids = checkInput(workzoneRemoval, input);
    const session = await sessions.named(context, input.source).project(input.projectId);
    const onParents = input.allowRemoveOnParents ?? false;
    await session.api.members.removeFromWorkzone({ ...session.path, ...ids }, onParents);
    return { workzone: await unlessRefused(session.workzones.find(ids.workzoneId), 403) };
  }
}
