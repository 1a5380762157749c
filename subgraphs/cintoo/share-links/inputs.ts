import { Field, ID, InputType } from 'type-graphql';
import { z } from 'zod';
import { DateTime, Json } from '../../../platform/graph/index.js';
import { unclearable } from '../../../platform/vendor/input-rules.js';
import { ProjectInput, title, urn } from '../inputs.js';
import { listOf } from '../wire.js';
import { shareables, showsDescription } from './types.js';

const characterClasses = [/\p{Lu}/u, /\p{Ll}/u, /\d/, /[^\p{Lu}\p{Ll}\d]/u];

function isStrong(password: string): boolean {
  const classCount = characterClasses.filter((pattern) => pattern.test(password)).length;
  return password.length >= (classCount >= 3 ? 12 : 24);
}

const passwordRule =
  '24 characters or more, or 12 with three of upper case, lower case, digits and symbols';

@InputType()
abstract class ShareLinkDetailsInput extends ProjectInput {
  @Field(() => String, { nullable: true, description: `It needs ${passwordRule}.` })
  password?: string | null;

  @Field(() => DateTime, { nullable: true, description: 'When it is to stop working.' })
  expiresAt?: string | null;

  @Field(() => [String], { nullable: true, description: showsDescription })
  shows?: string[] | null;

  @Field(() => [ID], { nullable: true, description: 'Further work zones for it to open.' })
  otherWorkzoneIds?: string[] | null;

  @Field(() => String, { nullable: true, description: 'The blob of a logo in the project.' })
  logoBlobName?: string | null;

  @Field(() => Json, { nullable: true, description: 'The view to open on, with its `type`.' })
  savedView?: unknown;
}

const details = z.object({
  password: z.string().refine(isStrong, `Expected ${passwordRule}`).nullish(),
  expiresAt: z.string().nullish(),
  shows: listOf(z.enum(shareables)).optional(),
  otherWorkzoneIds: listOf(urn('workzone')).optional(),
  logoBlobName: z.string().nullish(),
  savedView: z.looseObject({ type: z.string() }).nullish(),
});

@InputType({ description: 'A new share link.' })
export class CintooCreateShareLinkInput extends ShareLinkDetailsInput {
  @Field(() => ID, { description: 'The work zone to share.' })
  workzoneId!: string;

  @Field(() => String, { description: 'Up to 255 characters.' })
  name!: string;

  @Field(() => Boolean, {
    defaultValue: true,
    description: 'If it is false and there is no password, anyone who has the URL can look.',
  })
  membershipRequired!: boolean;
}

export const newShareLink = details.extend({
  workzoneId: urn('workzone'),
  name: title,
  membershipRequired: z.boolean(),
});

const idOption = { description: 'The `id` of a `CintooShareLink`.' };

@InputType({ description: 'Changes to a share link. What is left out stays, and null clears.' })
export class CintooUpdateShareLinkInput extends ShareLinkDetailsInput {
  @Field(() => ID, idOption)
  shareLinkId!: string;

  @Field(() => String, { nullable: true, description: 'Up to 255 characters.' })
  name?: string | null;

  @Field(() => Boolean, { nullable: true, description: 'Whether a visitor must be signed in.' })
  membershipRequired?: boolean | null;
}

export const shareLinkChanges = details.extend({
  name: unclearable(title),
  membershipRequired: unclearable(z.boolean()),
});

@InputType({ description: 'A share link to revoke.' })
export class CintooDeleteShareLinkInput extends ProjectInput {
  @Field(() => ID, idOption)
  shareLinkId!: string;
}
