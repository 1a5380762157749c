import { Field, ID, InputType } from 'type-graphql';
import { z } from 'zod';
import { omittable } from '../../../platform/vendor/input-rules.js';
import { ProjectInput, title, urn } from '../inputs.js';

export const workzoneOption = {
  nullable: true,
  description: "The work zone to put it in. Left out, it is the project's root.",
} as const;

export const targetWorkzone = omittable(urn('workzone'));

@InputType({ description: 'A new work zone.' })
export class CintooCreateWorkzoneInput extends ProjectInput {
  @Field(() => ID, workzoneOption)
  parentId?: string | null;

  @Field(() => String, { description: 'What to call it.' })
  name!: string;

  @Field(() => String, { nullable: true, description: 'What it is about.' })
  description?: string | null;

  @Field(() => String, { nullable: true, description: 'The address of a cover picture.' })
  coverUrl?: string | null;
}

export const newWorkzone = z.object({
  parentId: targetWorkzone,
  name: z.string().trim().min(1, 'Expected a name'),
  description: omittable(z.string()),
  coverUrl: omittable(z.string()),
});

@InputType({ description: 'Where Cintoo Connect is to put what it imports.' })
export class CintooStartConnectImportInput extends ProjectInput {
  @Field(() => ID, workzoneOption)
  workzoneId?: string | null;
}

@InputType({ description: 'A work zone to copy, into a project or else as a new project.' })
export class CintooCopyWorkzoneInput extends ProjectInput {
  @Field(() => ID, { description: 'The work zone to copy.' })
  workzoneId!: string;

  @Field(() => String, { description: 'What to call the copy; up to 255 characters.' })
  name!: string;

  @Field(() => ID, {
    nullable: true,
    description: 'The project to copy into, which may be its own. Left out, a new one is made.',
  })
  toProjectId?: string | null;

  @Field(() => ID, { nullable: true, description: 'A zone of that project. Left out, its root.' })
  toWorkzoneId?: string | null;

  @Field(() => ID, {
    nullable: true,
    description:
      "A new project's plan. Left out, it is the source's `subscriptionId`, or else the old project's.",
  })
  subscriptionId?: string | null;
}

export const workzoneCopy = z
  .object({
    workzoneId: urn('workzone'),
    name: title,
    toProjectId: omittable(urn('project')),
    toWorkzoneId: targetWorkzone,
    subscriptionId: omittable(urn('subscription')),
  })
  .refine(({ toProjectId, toWorkzoneId }) => toProjectId || !toWorkzoneId, {
    message: 'Name the project that "toWorkzoneId" is in',
    path: ['toProjectId'],
  })
  .refine(({ toProjectId, subscriptionId }) => !toProjectId || !subscriptionId, {
    message: 'Only a new project takes a plan, so leave out this or "toProjectId"',
    path: ['subscriptionId'],
  });
