import { ArgsType, Field, ID, InputType } from 'type-graphql';
import { z } from 'zod';
import { SourceInput } from '../../platform/graph/index.js';
import { urnOf } from './ids.js';

export const accountOption = {
  nullable: true,
  description: "Cintoo's id of the account. It may be left out where there is only one.",
} as const;

@InputType()
export abstract class AccountInput extends SourceInput {
  @Field(() => ID, accountOption)
  accountId?: string | null;
}

@InputType()
export abstract class ProjectInput extends SourceInput {
  @Field(() => ID, { description: "Cintoo's id of the project." })
  projectId!: string;
}

@ArgsType()
export class IdArgs {
  @Field(() => ID, { description: "Cintoo's URN, or the UUID at its end." })
  id!: string;
}

/** Turns an id in an input into the URN that Cintoo's request bodies need. */
export function urn(type: string): z.ZodType<string> {
  return z
    .string()
    .min(1, 'Expected an id')
    .transform((id) => urnOf(type, id));
}

export function someUrns(type: string): z.ZodType<string[]> {
  return z.array(urn(type)).min(1, `Expected at least one ${type}`);
}

export const title = z.string().trim().min(1, 'Expected some text').max(255);

/** Cintoo takes only lower case. */
export const color = z
  .string()
  .toLowerCase()
  .regex(/^#[0-9a-f]{6}$/, 'Expected a colour such as #1c6dd0');
