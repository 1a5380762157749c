import { Ctx, Field, InputType, Mutation, Resolver } from 'type-graphql';
import type { MeshFormat } from '../../../mesh/files.js';
import type { MeshOptions } from '../../../mesh/options.js';
import { makingOfResult } from '../../../platform/copies/makings.js';
import {
  checkedOptions,
  type Context,
  Input,
  type JobPayload,
  MeshFormatEnum,
  MeshOptionsInput,
  Requires,
  startJob,
} from '../../../platform/graph/index.js';
import type { FileItem } from '../../../platform/index/items.js';
import type { JobHandler, JobRun } from '../../../platform/jobs/handler.js';
import { recipeOf } from '../../../platform/mesh-pool/conversions.js';
import { modelFilesOf, type ModelIds } from '../../../platform/mesh-pool/model-input.js';
import { GeometryJobPayload } from '../entities.js';
import { ModelJobInput } from '../model-job-input.js';
import { Derivatives } from './derivatives.js';

@InputType({ description: 'A model, and what to make of it.' })
class ConvertMeshInput extends ModelJobInput {
  @Field(() => MeshFormatEnum, { description: 'The format to write.' })
  format!: MeshFormat;

  @Field(() => MeshOptionsInput, { nullable: true, description: 'What to change on the way.' })
  options?: MeshOptionsInput | null;
}

export interface Conversion extends ModelIds {
  format: MeshFormat;
  options: MeshOptions;
}

export const convertMeshJob: JobHandler<Conversion> = {
  operation: 'convertMesh',
  // While some are in the pool, others fetch their models or store their results.
  concurrency: ({ mesh }) => mesh.processes * 2,
  async run({ format, options, ...ids }, job) {
    const { conversions, files } = job.platform;
    const model = await modelFilesOf(job.catalog, ids);
    job.dependOn(model.file.id);
    const made = await conversions.convert(job, { ...model, format, options });

    const conversion = {
      recipe: recipeOf(format, options),
      hasGivenCompanions: model.companions.length > 0 || undefined,
      making: makingOfResult(model, format, options),
    };
    job.signal.throwIfAborted();
    const file =
      (await earlierResult(job, model.file, conversion.recipe, made.file.blob.id)) ??
      (await files.holdResult(job, made.file, {
        companions: made.companions,
        origin: model.file,
        conversion,
      }));
    return { fileId: file.id, mesh: made.report };
  },
};

/**
 * Returns the caller's own file of these same bytes, unless it is too near the end of its
 * retention.
 */
async function earlierResult(
  { platform, catalog, caller }: JobRun,
  origin: FileItem,
  recipe: string,
  blob: string,
): Promise<FileItem | undefined> {
  const oldest = Date.now() - (platform.settings.retention.results ?? Infinity) / 2;
  const earlier = await new Derivatives(platform.reader, catalog).of(origin, recipe);
  return earlier.find(
    ({ held, createdAt = '' }) =>
      held?.owner === caller.id && held.blob === blob && Date.parse(createdAt) > oldest,
  );
}

@Resolver()
export class ConvertResolver {
  @Mutation(() => GeometryJobPayload, {
    nullable: true,
    description: "Converts a model. The result is the job's `file`.",
  })
  @Requires('CONVERT')
  async convertMesh(
    @Input(() => ConvertMeshInput) input: ConvertMeshInput,
    @Ctx() context: Context,
  ): Promise<JobPayload> {
    const { fileId, format } = input;
    const options = checkedOptions(input);
    await modelFilesOf(context.catalog, input);
    const conversion = { fileId, companionFileIds: input.companionFileIds ?? [], format, options };
    return startJob(context, convertMeshJob, conversion, input, { inputFileId: fileId });
  }
}
