import { Ctx, Field, ID, InputType, Mutation, Resolver } from 'type-graphql';
import type { MeshFormat } from '../../../mesh/formats/list.js';
import type { MeshOptions } from '../../../mesh/options.js';
import {
  type Context,
  Input,
  JobInput,
  type JobPayload,
  MeshFormatEnum,
  Requires,
  startJob,
} from '../../../platform/graph/index.js';
import type { JobHandler } from '../../../platform/jobs/handler.js';
import { modelFilesOf, type ModelIds } from '../../../platform/mesh-pool/model-input.js';
import { GeometryJobPayload } from '../entities.js';
import { checkedOptions, MeshOptionsInput } from './options.js';

@InputType({ description: 'A model, and what to make of it.' })
class ConvertMeshInput extends JobInput {
  @Field(() => ID, {
    description: "Any file in the graph: an upload, a zip holding a model, or a vendor's file.",
  })
  fileId!: string;

  @Field(() => [ID], {
    nullable: true,
    description:
      "Materials, buffers and textures that the model names. The file's own companions, and its neighbours at a vendor, are found without being given.",
  })
  companionFileIds?: string[] | null;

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
  async run({ format, options, ...ids }, job) {
    const { conversions, files } = job.platform;
    const model = await modelFilesOf(job.catalog, ids);
    job.dependOn(model.file.id);
    const { file, companions } = await conversions.convert(job, { ...model, format, options });
    const held = await files.hold(job.caller, file, { companions, madeFrom: model.file });
    return { fileId: held.id };
  },
};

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
