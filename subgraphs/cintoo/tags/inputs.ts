import { Field, ID, InputType } from 'type-graphql';
import { z } from 'zod';
import { Json } from '../../../platform/graph/index.js';
import { unclearable } from '../../../platform/vendor/input-rules.js';
import { ProjectInput, someUrns, title, urn } from '../inputs.js';
import { listOf } from '../wire.js';
import { targetWorkzone, workzoneOption } from '../workzones/inputs.js';
import { CintooTagData, tagData } from './tag-data.js';
import { CintooMetadataDefinition } from './types.js';

const MAX_TAGS = 50_000;

@InputType()
export abstract class TagListDetailsInput extends ProjectInput {
  @Field(() => String, { nullable: true, description: 'Up to 1,000 characters.' })
  description?: string | null;

  @Field(() => String, { nullable: true, description: 'Such as `#2a9d8f`.' })
  color?: string | null;

  @Field(() => [CintooMetadataDefinition], { nullable: true, description: 'At most 50.' })
  metadataDefinitions?: CintooMetadataDefinition[] | null;

  @Field(() => Json, { nullable: true, description: 'The drawings of a `2d` list.' })
  attachments?: unknown;
}

const definition = z.object({ key: z.string().min(1).max(255), name: title.max(100) });
const details = z.object({
  name: title,
  description: z.string().max(1000).nullish(),
  color: z.string().toLowerCase().max(20).nullish(),
  metadataDefinitions: z.array(definition).max(50).nullish(),
  attachments: z.array(z.looseObject({})).nullish(),
});

@InputType({ description: 'A new tag list.' })
export class CintooCreateTagListInput extends TagListDetailsInput {
  @Field(() => ID, workzoneOption)
  workzoneId?: string | null;

  @Field(() => String, { description: 'Up to 255 characters.' })
  name!: string;

  @Field(() => String, {
    defaultValue: '3d',
    description: '`3d` for tags in scans, `2d` for tags on drawings.',
  })
  kind!: string;
}

export const newTagList = details.extend({
  workzoneId: targetWorkzone,
  kind: z.enum(['3d', '2d']),
});

@InputType({ description: 'Changes to a tag list. What is left out stays, and null clears.' })
export class CintooUpdateTagListInput extends TagListDetailsInput {
  @Field(() => ID, { description: 'The list to change.' })
  tagListId!: string;

  @Field(() => ID, { nullable: true, description: 'Moves it to this work zone.' })
  workzoneId?: string | null;

  @Field(() => String, { nullable: true, description: 'Up to 255 characters.' })
  name?: string | null;
}

const tagListId = urn('tag-list');
export const tagListChanges = details.extend({
  tagListId,
  name: unclearable(title),
  workzoneId: unclearable(urn('workzone')),
});

@InputType()
export abstract class TagListInput extends ProjectInput {
  @Field(() => ID, { description: 'The tag list.' })
  tagListId!: string;
}

@InputType({ description: 'A tag list to delete, with its tags.' })
export class CintooDeleteTagListInput extends TagListInput {}

@InputType({ description: 'Changes to one tag.' })
class CintooTagUpdateInput {
  @Field(() => ID, { description: "Cintoo's id of the tag, not its label." })
  tagId!: string;

  @Field(() => CintooTagData, { description: 'The fields to change.' })
  data!: CintooTagData;
}

@InputType({ description: 'Tags to add, change and delete. All of it is done, or none.' })
export class CintooChangeTagsInput extends TagListInput {
  @Field(() => [CintooTagData], { nullable: true, description: 'A list holds at most 50,000.' })
  create?: CintooTagData[] | null;

  @Field(() => [CintooTagUpdateInput], { nullable: true, description: 'The tags to change.' })
  update?: CintooTagUpdateInput[] | null;

  @Field(() => [ID], { nullable: true, description: 'The ids of the tags to delete.' })
  delete?: string[] | null;
}

export const tagChanges = z.object({
  tagListId,
  create: listOf(tagData).refine(
    (tags) => tags.length <= MAX_TAGS,
    'A list holds at most 50,000 tags',
  ),
  update: listOf(
    z.object({
      tagId: urn('tag'),
      data: tagData.extend({ label: unclearable(tagData.shape.label) }),
    }),
  ),
  delete: listOf(urn('tag')),
});

@InputType({ description: 'What to look for, and in which scans.' })
export class CintooDetectTagsInput extends TagListInput {
  @Field(() => [String], { description: 'What to find, from `CintooQuery.detectionClasses`.' })
  classes!: string[];

  @Field(() => [ID], { description: "Cintoo's ids of the scans." })
  scanIds!: string[];
}

export const detection = z.object({
  tagListId,
  classes: z.array(z.string().min(1)).min(1),
  scanIds: someUrns('file'),
});
