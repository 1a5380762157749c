import { Field, ID, InputType, ObjectType } from 'type-graphql';
import { JobInput, Payload, Warning } from '../../../platform/graph/index.js';
import { ShapesparkExtrasInput } from '../extras/inputs/extras.js';

const companionsOption = {
  nullable: true,
  description:
    'Materials, textures and IES files that are not in its zip or beside it at a vendor.',
} as const;

const extrasOption = {
  nullable: true,
  description: 'Laid over what is derived from the model and over an extras file.',
} as const;

const extrasFileOption = {
  nullable: true,
  description: "An extras.json; one found among the model's companions is used if left out.",
} as const;

@InputType({ description: 'A model, and the scene to make of it.' })
export class PublishSceneInput extends JobInput {
  @Field(() => ID, { description: 'Any model in the graph, or a zip that holds one.' })
  fileId!: string;

  @Field(() => [ID], companionsOption)
  companionFileIds?: string[] | null;

  @Field(() => ID, { description: 'The Shapespark user to publish as.' })
  projectId!: string;

  @Field(() => String, {
    description: 'Of a-z, 0-9, `_` and `-`. A scene that already has this name is replaced.',
  })
  name!: string;

  @Field(() => ShapesparkExtrasInput, extrasOption)
  extras?: ShapesparkExtrasInput | null;

  @Field(() => ID, extrasFileOption)
  extrasFileId?: string | null;

  @Field(() => Boolean, {
    nullable: true,
    defaultValue: false,
    description: 'Check everything and build the archive as `Job.file`, but send nothing.',
  })
  dryRun?: boolean | null;
}

@InputType({ description: 'Extras to check, as `publishScene` would take them.' })
export class ShapesparkValidateExtrasInput {
  @Field(() => ID, {
    nullable: true,
    description: 'The model, or a zip that holds one. Without it, names and files go unchecked.',
  })
  fileId?: string | null;

  @Field(() => [ID], companionsOption)
  companionFileIds?: string[] | null;

  @Field(() => ShapesparkExtrasInput, extrasOption)
  extras?: ShapesparkExtrasInput | null;

  @Field(() => ID, extrasFileOption)
  extrasFileId?: string | null;
}

@ObjectType({ description: 'Something in extras that `publishScene` would refuse.' })
export class ShapesparkExtrasProblem {
  @Field(() => String, { description: 'Stable, to branch on, such as `UNKNOWN_MATERIAL`.' })
  code!: string;

  @Field(() => String, { description: 'Where it is and what is wrong, in a sentence.' })
  message!: string;

  @Field(() => String, { nullable: true, description: 'The file it is in; null if in `extras`.' })
  fileName?: string;

  @Field(() => [String], { description: 'The keys and list positions that lead to it.' })
  path!: string[];
}

@ObjectType({ description: 'What a check of extras found.' })
export class ShapesparkValidateExtrasPayload extends Payload {
  @Field(() => Boolean, { nullable: true, description: 'Null if the check itself was refused.' })
  isValid?: boolean;

  @Field(() => [ShapesparkExtrasProblem], { nullable: true, description: 'Every one of them.' })
  problems?: ShapesparkExtrasProblem[];

  @Field(() => [Warning], {
    nullable: true,
    description: 'Settings that will have no effect, and what reading the model turned up.',
  })
  warnings?: Warning[];
}
