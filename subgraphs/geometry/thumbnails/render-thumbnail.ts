import { Ctx, Field, Float, InputType, Int, Mutation, Resolver } from 'type-graphql';
import { z } from 'zod';
import {
  DEFAULT_SIDE,
  LEAST_SIDE,
  MOST_SIDE,
  type PictureOptions,
  upAxisChoices,
} from '../../../mesh/options.js';
import { checkInput } from '../../../platform/errors/check-input.js';
import {
  type Context,
  enumOfChoices,
  Input,
  type JobPayload,
  Requires,
  startJob,
} from '../../../platform/graph/index.js';
import type { JobHandler } from '../../../platform/jobs/handler.js';
import { modelFilesOf, type ModelIds } from '../../../platform/mesh-pool/model-input.js';
import { GeometryJobPayload } from '../entities.js';
import { ModelJobInput } from '../model-job-input.js';

const UpAxis = enumOfChoices(upAxisChoices);

@InputType({ description: 'A model, and how to picture it.' })
class RenderThumbnailInput extends ModelJobInput {
  @Field(() => Int, {
    nullable: true,
    description: `In pixels, from ${LEAST_SIDE} to ${MOST_SIDE}. Left out, it is the height, or ${DEFAULT_SIDE}.`,
  })
  width?: number | null;

  @Field(() => Int, { nullable: true, description: 'In pixels. Left out, it is the width.' })
  height?: number | null;

  @Field(() => String, { nullable: true, description: 'As `#rrggbb`. Transparent if left out.' })
  background?: string | null;

  @Field(() => Float, {
    nullable: true,
    description:
      'Where the camera stands: 0 is in front, at +Z, and 90 is at +X. Left out, it suits the shape.',
  })
  azimuthDegrees?: number | null;

  @Field(() => Float, {
    nullable: true,
    description:
      'How high the camera stands, from -90 to 90, which is a plan. Left out, it suits the shape.',
  })
  elevationDegrees?: number | null;

  @Field(() => UpAxis, {
    nullable: true,
    description:
      'For a format that declares none (OBJ, STL, PLY). Left out, it is guessed from the shape.',
  })
  sourceUpAxis?: 'Y' | 'Z' | null;
}

/** The engine treats null and absent alike. */
const optional = <T>(schema: z.ZodType<T>): z.ZodType<T | undefined> =>
  schema.nullish().transform((value) => value ?? undefined);
const between = (least: number, most: number): z.ZodType<number | undefined> => {
  const expected = `Expected a number from ${least} to ${most}`;
  return optional(z.number().min(least, expected).max(most, expected));
};

const pictureOptions = z.object({
  width: between(LEAST_SIDE, MOST_SIDE),
  height: between(LEAST_SIDE, MOST_SIDE),
  background: optional(z.string().regex(/^#[0-9a-f]{6}$/i, 'Expected a colour such as #f5f5f5')),
  azimuthDegrees: between(-360, 360),
  elevationDegrees: between(-90, 90),
  sourceUpAxis: optional(z.enum(['Y', 'Z'])),
});

export const renderThumbnailJob: JobHandler<ModelIds & { options: PictureOptions }> = {
  operation: 'renderThumbnail',
  async run({ options, ...ids }, job) {
    const model = await modelFilesOf(job.catalog, ids);
    const { files, value } = await job.platform.meshPool.run(job, 'render', options, [model]);
    for (const { code, message } of value.warnings) job.warn(code, message);
    const held = await job.platform.files.holdResult(job, files[0], { origin: model.file });
    return { fileId: held.id };
  },
};

@Resolver()
export class ThumbnailResolver {
  @Mutation(() => GeometryJobPayload, {
    nullable: true,
    description:
      "Draws a model as a shaded PNG, which is the job's `file`. For the usual picture, `thumbnailUrl` needs no job.",
  })
  @Requires('CONVERT')
  async renderThumbnail(
    @Input(() => RenderThumbnailInput) input: RenderThumbnailInput,
    @Ctx() context: Context,
  ): Promise<JobPayload> {
    const { fileId } = input;
    const options = checkInput(pictureOptions, input);
    await modelFilesOf(context.catalog, input);
    const request = { fileId, companionFileIds: input.companionFileIds ?? [], options };
    return startJob(context, renderThumbnailJob, request, input, { inputFileId: fileId });
  }
}
