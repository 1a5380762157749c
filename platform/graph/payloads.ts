// The GraphQL types that the payloads of all mutations share.
import { type ClassType, Directive, Field, ID, ObjectType } from 'type-graphql';
import { UserError, UserErrors } from '../errors/errors.js';
import { SourceRefusedError } from '../vendor/vendor-errors.js';

@ObjectType('UserError', {
  description:
    'A refusal that the caller can act on. Outages and missing scopes are errors instead.',
})
@Directive('@shareable')
export class UserErrorType {
  @Field(() => String, { description: "Stable, to branch on. A vendor's own code is kept." })
  code!: string;

  @Field(() => String, { description: 'What is wrong, in a sentence.' })
  message!: string;

  @Field(() => [String], { nullable: true, description: "The path within the mutation's input." })
  field?: string[];
}

@ObjectType({ description: 'Something that was dropped, guessed or repaired.' })
@Directive('@shareable')
export class Warning {
  @Field(() => String, { description: 'Stable, to branch on.' })
  code!: string;

  @Field(() => String, { description: 'What happened, in a sentence.' })
  message!: string;
}

/**
 * The base of every mutation's payload. A resolver throws a `UserError`, and the subgraph builder
 * lists it here.
 */
@ObjectType()
export abstract class Payload {
  @Field(() => [UserErrorType], { description: 'Why it was refused; empty on success.' })
  userErrors?: UserErrorType[];
}

@ObjectType({ description: 'What a mutation deleted.' })
@Directive('@shareable')
export class DeletePayload extends Payload {
  @Field(() => ID, { nullable: true, description: 'Null if the mutation was refused.' })
  deletedId?: string;
}

/** Returns undefined for an error that is neither a `UserError` nor a vendor's rejection. */
export function userErrorsOf(error: unknown): UserErrorType[] | undefined {
  if (error instanceof SourceRefusedError)
    return [{ code: error.vendorCode, message: error.message }];
  if (!(error instanceof UserError)) return undefined;
  const errors = error instanceof UserErrors ? error.all : [error];
  return errors.map(({ code, message, field }) => ({ code, message, field: field?.map(String) }));
}

export interface JobPayload extends Payload {
  job?: { id: string };
}

/** Call it once in a subgraph, with that subgraph's own `Job`. */
export function jobPayloadOf(Job: ClassType): ClassType<JobPayload> {
  @ObjectType('JobPayload', { description: 'The job that a mutation started or changed.' })
  @Directive('@shareable')
  class SubgraphJobPayload extends Payload {
    @Field(() => Job, { nullable: true, description: 'Null if the mutation was refused.' })
    job?: { id: string };
  }
  return SubgraphJobPayload;
}
