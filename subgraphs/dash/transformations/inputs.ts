import 'reflect-metadata';
import { Field, ID, InputType, Int } from 'type-graphql';
import { z } from 'zod';
import { omittable } from '../../../platform/vendor/input-rules.js';

@InputType({ description: 'A size in pixels.' })
export class DashSizeInput {
  @Field(() => Int, { description: 'At least 1.' })
  width!: number;

  @Field(() => Int, { description: 'At least 1.' })
  height!: number;
}

@InputType({ description: 'A rectangle in pixels, measured from the top left.' })
export class DashRectangleInput extends DashSizeInput {
  @Field(() => Int, { description: 'Its left edge.' })
  x!: number;

  @Field(() => Int, { description: 'Its top edge.' })
  y!: number;
}

@InputType({ description: 'One thing to do to a file. Give exactly one field.' })
export class DashTransformationStepInput {
  @Field(() => DashSizeInput, { nullable: true, description: 'Scales it to this size.' })
  resize?: DashSizeInput | null;

  @Field(() => String, { nullable: true, description: 'A media type, such as `image/png`.' })
  convertTo?: string | null;

  @Field(() => DashRectangleInput, { nullable: true, description: 'Cuts this out.' })
  crop?: DashRectangleInput | null;
}

@InputType({ description: 'Steps for the files that meet some conditions.' })
export class DashTransformationCandidateInput {
  @Field(() => [String], {
    nullable: true,
    description: 'The file must be of one of these, such as `image/*`. Left out, any will do.',
  })
  mediaTypes?: string[] | null;

  @Field(() => Boolean, {
    nullable: true,
    description: 'Whether the file must have transparency, or lack it.',
  })
  isTransparent?: boolean | null;

  @Field(() => [DashTransformationStepInput], {
    description: 'Run in order. With none, the file is left as it is.',
  })
  steps!: DashTransformationStepInput[];
}

@InputType({ description: 'What Dash should do to each file. Give exactly one field.' })
export class DashTransformationInput {
  @Field(() => ID, { nullable: true, description: "One of the account's presets." })
  presetId?: string | null;

  @Field(() => [DashTransformationCandidateInput], {
    nullable: true,
    description: 'For each file the first that fits is used; a file that fits none fails.',
  })
  candidates?: DashTransformationCandidateInput[] | null;
}

@InputType({ description: 'A file of a Dash asset.' })
export class DashFileChoiceInput {
  @Field(() => ID, { description: "Dash's id for the asset." })
  assetId!: string;

  @Field(() => ID, { nullable: true, description: 'The version. Left out, it is the current one.' })
  assetFileId?: string | null;
}

export const fileChoiceRules = z.object({
  assetId: z.string(),
  assetFileId: omittable(z.string()),
});

const length = z.int().min(1, 'Expected at least 1');
const edge = z.int().min(0, 'Expected at least 0');
const dimensions = z.object({ width: length, height: length });
export const rectangleRules = dimensions.extend({ x: edge, y: edge });

const mediaType = z
  .string()
  .regex(/^[\w*.+-]+\/[\w*.+-]+$/, 'Expected a media type such as image/png')
  .transform((text) => {
    const [type, subType] = text.toLowerCase().split('/');
    return { type, subType };
  });

const step = z
  .object({
    resize: dimensions.nullish(),
    convertTo: mediaType.nullish(),
    crop: rectangleRules.nullish(),
  })
  .refine(
    (given) => Object.values(given).filter(Boolean).length === 1,
    'Give exactly one of resize, convertTo, crop',
  )
  .transform(({ resize, convertTo, crop }) => {
    if (resize) return { type: 'RESIZE', ...resize };
    return crop ? { type: 'CROP', ...crop } : { type: 'CONVERT', mediaType: convertTo };
  });

const candidate = z
  .object({
    mediaTypes: z.array(mediaType).min(1, 'Expected at least one').nullish(),
    isTransparent: z.boolean().nullish(),
    steps: z.array(step),
  })
  .transform(({ mediaTypes, isTransparent, steps }) => ({
    criteria: [
      { type: 'MATCHES_MEDIA_TYPES', mediaTypes: mediaTypes ?? [{ type: '*', subType: '*' }] },
      ...(isTransparent == null ? [] : [{ type: 'IS_TRANSPARENT', isTransparent }]),
    ],
    transformation: steps,
  }));

export type Transformation =
  | { type: 'PRESET'; presetId: string }
  | { type: 'CUSTOM'; candidateTransformations: z.infer<typeof candidate>[] };

/** Leaves a file as it is, by one candidate that every file meets and that has no steps. */
export const originalFile: Transformation = {
  type: 'CUSTOM',
  candidateTransformations: [candidate.parse({ steps: [] })],
};

/** Checks a `DashTransformationInput`, and gives it in Dash's own form. */
export const transformationRules = z
  .object({
    presetId: z.string().min(1).nullish(),
    candidates: z.array(candidate).min(1, 'Expected at least one').nullish(),
  })
  .refine(
    ({ presetId, candidates }) => !presetId !== !candidates,
    'Give exactly one of presetId, candidates',
  )
  .nullish()
  .transform((given): Transformation => {
    if (!given) return originalFile;
    const { presetId, candidates } = given;
    return presetId
      ? { type: 'PRESET', presetId }
      : { type: 'CUSTOM', candidateTransformations: candidates ?? [] };
  });
