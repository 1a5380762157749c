import { Field, ID, InputType } from 'type-graphql';
import { z } from 'zod';
import { omittable } from '../../../platform/vendor/input-rules.js';
import { ProjectInput, urn } from '../inputs.js';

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
