import { Field, Float, ID, InputType, Int } from 'type-graphql';
import { z } from 'zod';
import { omittable } from '../../../platform/vendor/input-rules.js';
import { ProjectInput, someUrns, title, urn } from '../inputs.js';
import { listOf } from '../wire.js';
import { TagListDetailsInput, tagListChanges, TagListInput } from './inputs.js';

/** An update holds a lock for each list. */
const MAX_LISTS = 100;
const listsOption = { description: `The tag lists; at most ${MAX_LISTS}.` };
const tagListIds = someUrns('tag-list').refine(
  (ids) => ids.length <= MAX_LISTS,
  `Expected at most ${MAX_LISTS} tag lists`,
);

@InputType({
  description: 'The same changes to several tag lists. What is left out stays, and null clears.',
})
export class CintooUpdateTagListsInput extends TagListDetailsInput {
  @Field(() => [ID], listsOption)
  tagListIds!: string[];

  @Field(() => ID, { nullable: true, description: 'Moves them to this work zone.' })
  workzoneId?: string | null;
}

export const tagListsChanges = tagListChanges
  .omit({ tagListId: true, name: true })
  .extend({ tagListIds });

@InputType({ description: 'Tag lists to delete, with their tags.' })
export class CintooDeleteTagListsInput extends ProjectInput {
  @Field(() => [ID], listsOption)
  tagListIds!: string[];
}

export const tagListsRemoval = z.object({ tagListIds });

@InputType({ description: 'A column of the old list, and the one that takes its values.' })
class CintooMetadataMappingInput {
  @Field(() => String, { description: 'Its `key` in the old list.' })
  from!: string;

  @Field(() => String, { description: 'Its `key` in the new list.' })
  to!: string;
}

@InputType({ description: 'Tags to take out of one list.' })
class CintooTagMoveInput {
  @Field(() => ID, { description: 'The list that they are in.' })
  tagListId!: string;

  @Field(() => [ID], { description: "Cintoo's ids of the tags, not their labels." })
  tagIds!: string[];

  @Field(() => [CintooMetadataMappingInput], {
    nullable: true,
    description: "Cintoo's viewer shows only the values whose key the new list defines.",
  })
  metadataKeys?: CintooMetadataMappingInput[] | null;
}

@InputType({ description: 'Tags to move into a list.' })
export class CintooMoveTagsInput extends TagListInput {
  @Field(() => [CintooTagMoveInput], { description: 'Where they are now.' })
  from!: CintooTagMoveInput[];
}

const key = z.string().min(1).max(255);
const move = z.object({
  tagListId: urn('tag-list'),
  tagIds: someUrns('tag'),
  metadataKeys: omittable(z.array(z.object({ from: key, to: key }))),
});
export type TagMove = z.infer<typeof move>;

export const tagMoves = z
  .object({ tagListId: urn('tag-list'), from: z.array(move).min(1, 'Expected some tags to move') })
  .refine(({ tagListId, from }) => from.every((each) => each.tagListId !== tagListId), {
    message: 'Tags cannot be moved into the list that they are in',
    path: ['from'],
  });

@InputType({ description: 'An instrument on a diagram.' })
class CintooPnidInstrumentInput {
  @Field(() => String, { description: 'Up to 255 characters.' })
  name!: string;

  @Field(() => String, { nullable: true, description: 'Such as `valve` or `pump`.' })
  class?: string | null;

  @Field(() => Float, { nullable: true, description: 'How sure its detector was, from 0 to 1.' })
  confidence?: number | null;

  @Field(() => [[Float]], { description: 'Its box on the page: `[[xMin, yMin], [xMax, yMax]]`.' })
  location!: number[][];
}

@InputType({ description: 'A pipe on a diagram.' })
class CintooPnidPipeInput {
  @Field(() => String, { description: 'Up to 255 characters.' })
  name!: string;

  @Field(() => [[Float]], { description: 'Two or more points on the page, each as `[x, y]`.' })
  points!: number[][];
}

@InputType({ description: 'What was found on one page. It needs an instrument or a pipe.' })
class CintooPnidPageInput {
  @Field(() => String, { description: "The `id` of one of the list's `attachments`." })
  attachmentId!: string;

  @Field(() => Int, { description: 'The `index` of one of its pages, from 1.' })
  index!: number;

  @Field(() => [CintooPnidInstrumentInput], { nullable: true, description: 'Each becomes a tag.' })
  instruments?: CintooPnidInstrumentInput[] | null;

  @Field(() => [CintooPnidPipeInput], { nullable: true, description: 'Each becomes a tag.' })
  pipes?: CintooPnidPipeInput[] | null;
}

@InputType({ description: 'What was found on the piping and instrumentation diagrams of a list.' })
export class CintooAddPnidElementsInput extends TagListInput {
  @Field(() => [CintooPnidPageInput], { description: 'All are added, or none.' })
  pages!: CintooPnidPageInput[];
}

const pagePoint = z.array(z.number()).length(2, 'Expected a point as [x, y]');
const instrument = z.object({
  name: title,
  class: z.string().nullish(),
  confidence: z.number().min(0).max(1).nullish(),
  location: z.array(pagePoint).length(2, 'Expected two corners'),
});
const pipe = z.object({ name: title, points: z.array(pagePoint).min(2, 'Expected two points') });
const page = z
  .object({
    attachmentId: key,
    index: z.int().min(1),
    instruments: listOf(instrument),
    pipes: listOf(pipe),
  })
  .refine(
    ({ instruments, pipes }) => instruments.length + pipes.length > 0,
    'Give an instrument or a pipe',
  );
export type PnidPage = z.infer<typeof page>;

export const pnidElements = z.object({
  tagListId: urn('tag-list'),
  pages: z.array(page).min(1, 'Expected at least one page'),
});
