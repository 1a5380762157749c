import { Field, Float, InputType, ObjectType } from 'type-graphql';
import { z } from 'zod';
import { Json } from '../../../platform/graph/index.js';

@ObjectType({ description: "A tag's value for one of its list's metadata definitions." })
@InputType('CintooTagMetadataInput', { description: 'A value for a metadata definition.' })
export class CintooTagMetadata {
  @Field(() => String, { description: 'The `key` of the definition.' })
  key!: string;

  @Field(() => String, { description: 'Up to 1,000 characters.' })
  value!: string;
}

@ObjectType({ description: 'A value that only this tag has.' })
@InputType('CintooTagFieldInput', { description: 'A value that only this tag has.' })
export class CintooTagField {
  @Field(() => String, { description: 'Up to 50 characters.' })
  name!: string;

  @Field(() => String, { description: 'Up to 1,000 characters.' })
  value!: string;
}

@ObjectType({ description: 'What a tag says, and where it is.' })
@InputType('CintooTagDataInput', {
  description: 'What a tag says. In an update, what is left out stays, and null clears.',
})
export class CintooTagData {
  @Field(() => String, {
    nullable: true,
    description: 'Your own id for the thing, such as `EQ-101`. Every tag needs one.',
  })
  label?: string | null;

  @Field(() => String, { nullable: true, description: 'Your own id for a part of the thing.' })
  subLabel?: string | null;

  @Field(() => String, { nullable: true, description: 'What people call it; up to 50 characters.' })
  name?: string | null;

  @Field(() => String, { nullable: true, description: 'What sort of thing it is, such as `pump`.' })
  class?: string | null;

  @Field(() => String, { nullable: true, description: 'The system that it is part of.' })
  functionalSystem?: string | null;

  @Field(() => String, { nullable: true, description: 'Up to 1,000 characters.' })
  description?: string | null;

  @Field(() => String, { nullable: true, description: 'A page about it.' })
  url?: string | null;

  @Field(() => [Float], { nullable: true, description: 'The least X, Y and Z, then the greatest.' })
  boundingBox?: number[] | null;

  @Field(() => [Float], {
    nullable: true,
    description: 'Ten numbers: its centre, a quaternion and its size.',
  })
  orientedBoundingBox?: number[] | null;

  @Field(() => Json, { nullable: true, description: 'A finer shape, whose form varies by `type`.' })
  model?: unknown;

  @Field(() => Json, {
    nullable: true,
    description: "The camera of Cintoo's viewer that shows it.",
  })
  cameraState?: unknown;

  @Field(() => String, {
    nullable: true,
    description: 'How it came about: `manual`, `file`, `model` or `AI`.',
  })
  nature?: string | null;

  @Field(() => Float, { nullable: true, description: 'How sure a detection is of it.' })
  confidence?: number | null;

  @Field(() => Boolean, { nullable: true, description: 'Whether a person has yet to confirm it.' })
  needValidation?: boolean | null;

  @Field(() => [String], { nullable: true, description: 'The UUIDs of the scans that show it.' })
  scanUuids?: string[] | null;

  @Field(() => String, { nullable: true, description: 'In a `2d` list, the page that it is on.' })
  pageId?: string | null;

  @Field(() => String, { nullable: true, description: 'A page that it leads to.' })
  pageLinkId?: string | null;

  @Field(() => [String], { nullable: true, description: 'Tags that it leads to.' })
  tagLinkIds?: string[] | null;

  @Field(() => [CintooTagMetadata], { nullable: true, description: 'At most 50.' })
  metadata?: CintooTagMetadata[] | null;

  @Field(() => [CintooTagField], { nullable: true, description: 'At most 10.' })
  customFields?: CintooTagField[] | null;
}

const short = z.string().max(50);
const long = z.string().max(1000);
const key = z.string().min(1).max(255);

/** Enforces Cintoo's limits on what is written. */
export const tagData = z.object({
  label: key,
  subLabel: short.min(1).nullish(),
  name: short.min(1).nullish(),
  class: short.nullish(),
  functionalSystem: short.nullish(),
  description: long.nullish(),
  url: z.url().max(1000).nullish(),
  boundingBox: z.array(z.number()).length(6).nullish(),
  orientedBoundingBox: z.array(z.number()).length(10).nullish(),
  model: z.looseObject({ type: z.string() }).nullish(),
  cameraState: z.looseObject({}).nullish(),
  nature: z.enum(['manual', 'file', 'model', 'AI']).nullish(),
  confidence: z.number().nullish(),
  needValidation: z.boolean().nullish(),
  scanUuids: z.array(z.guid()).nullish(),
  pageId: key.nullish(),
  pageLinkId: key.nullish(),
  tagLinkIds: z.array(key).nullish(),
  metadata: z
    .array(z.object({ key, value: long }))
    .max(50)
    .nullish(),
  customFields: z
    .array(z.object({ name: short, value: long }))
    .max(10)
    .nullish(),
});
