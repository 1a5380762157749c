import { Field, Float, ID, InputType, Int } from 'type-graphql';
import { z } from 'zod';
import { LocalDate } from '../../../platform/graph/index.js';
import { displayName } from '../../../platform/values/schemas.js';
import { omittable, unclearable } from '../../../platform/vendor/input-rules.js';
import { IssueStatus } from './issue.js';

const MAX_TEXT = 10_000;
const MAX_LIST = 100;

const titleDescription = 'Its heading, in up to 255 characters.';
const keyOption = {
  nullable: true,
  description: 'Sent again by the same caller with the same input, it makes nothing more.',
} as const;

const text = z
  .string()
  .max(MAX_TEXT, `Expected at most ${MAX_TEXT} characters`)
  .regex(/^[\P{Cc}\t\r\n]*$/u, 'Expected no control characters but tabs and line breaks')
  .overwrite((value) => value.replace(/\r\n?/g, '\n').trim());

/** The length is checked first, so that a long list is refused without reading it. */
const names = z
  .array(z.unknown())
  .max(MAX_LIST, `Expected at most ${MAX_LIST}`)
  .pipe(z.array(displayName))
  .transform((list) => [...new Set(list)]);

const details = z.object({
  description: text.nullish(),
  priority: z.int().nullish(),
  dueDate: z.iso.date().nullish(),
  labels: names
    .nullable()
    .transform((list) => list ?? [])
    .optional(),
});

@InputType()
abstract class IssueDetailsInput {
  @Field(() => String, {
    nullable: true,
    description: `What it is about, as plain text of up to ${MAX_TEXT} characters.`,
  })
  description?: string | null;

  @Field(() => Int, {
    nullable: true,
    description: "How much it matters. A value that is not on the vendor's scale is refused.",
  })
  priority?: number | null;

  @Field(() => LocalDate, { nullable: true, description: 'The day by which to resolve it.' })
  dueDate?: string | null;

  @Field(() => [String], {
    nullable: true,
    description: `All the words to file it under, up to ${MAX_LIST}.`,
  })
  labels?: string[] | null;
}

@InputType({ description: 'A new issue.' })
export class CreateIssueInput extends IssueDetailsInput {
  @Field(() => ID, { description: 'A project that has the capability `WRITE_ISSUES`.' })
  projectId!: string;

  @Field(() => ID, {
    nullable: true,
    description: 'The scene of that project to put it in. By default it is the outermost.',
  })
  sceneId?: string | null;

  @Field(() => String, { description: titleDescription })
  title!: string;

  @Field(() => [Float], {
    description: 'Where to pin it: x, y and z in metres with Y up, like `Scene.placements`.',
  })
  position!: number[];

  @Field(() => [String], {
    nullable: true,
    description: `The GlobalIds of up to ${MAX_LIST} building elements that it is about.`,
  })
  elementGlobalIds?: string[] | null;

  @Field(() => String, keyOption)
  idempotencyKey?: string | null;
}

export const newIssue = details.extend({
  title: displayName,
  position: z.array(z.number()).length(3, 'Expected three numbers: x, y and z'),
  elementGlobalIds: omittable(names),
});

@InputType({ description: 'Changes to an issue. What is left out stays, and null clears.' })
export class UpdateIssueInput extends IssueDetailsInput {
  @Field(() => ID, { description: 'The issue to change.' })
  id!: string;

  @Field(() => String, { nullable: true, description: `${titleDescription} It cannot be cleared.` })
  title?: string | null;

  @Field(() => IssueStatus, {
    nullable: true,
    description: 'Resolves it, reopens it or makes it a note. It cannot be cleared.',
  })
  status?: IssueStatus | null;
}

export const issueChanges = details.extend({
  title: unclearable(displayName),
  status: unclearable(z.enum(IssueStatus)),
});

@InputType({ description: 'A new comment on an issue.' })
export class AddIssueCommentInput {
  @Field(() => ID, { description: 'The issue to comment on.' })
  id!: string;

  @Field(() => String, { description: `Plain text of up to ${MAX_TEXT} characters.` })
  text!: string;

  @Field(() => String, keyOption)
  idempotencyKey?: string | null;
}

export const newComment = z.object({ text: text.min(1, 'Expected some text') });
