import { Ctx, Field, ID, InputType, Mutation, Resolver } from 'type-graphql';
import { z } from 'zod';
import type { MeshFormat } from '../../../mesh/files.js';
import { checkInput } from '../../../platform/errors/check-input.js';
import { UserError } from '../../../platform/errors/errors.js';
import {
  checkedOptions,
  type Context,
  Input,
  JobInput,
  type JobPayload,
  MeshFormatEnum,
  MeshOptionsInput,
  Requires,
  startJob,
} from '../../../platform/graph/index.js';
import type { JobHandler } from '../../../platform/jobs/handler.js';
import { JobStatus } from '../../../platform/jobs/job.js';
import { companionFilesOf } from '../../../platform/mesh-pool/model-input.js';
import { GeometryJobPayload } from '../entities.js';
import { type Conversion, convertMeshJob } from './convert-mesh.js';

const MAX_FILES = 1000;
const COUNT = `Expected 1 to ${MAX_FILES} files`;
const batchShape = z.object({ fileIds: z.array(z.string()).min(1, COUNT).max(MAX_FILES, COUNT) });

@InputType({ description: 'Several models, and what to make of each.' })
class ConvertMeshesInput extends JobInput {
  @Field(() => [ID], { description: `Up to ${MAX_FILES} files, as \`convertMesh\` takes them.` })
  fileIds!: string[];

  @Field(() => [ID], {
    nullable: true,
    description: 'Materials, buffers and textures. Each model takes those that it names.',
  })
  companionFileIds?: string[] | null;

  @Field(() => MeshFormatEnum, { description: 'The format to write.' })
  format!: MeshFormat;

  @Field(() => MeshOptionsInput, { nullable: true, description: 'What to change in each.' })
  options?: MeshOptionsInput | null;
}

type Batch = Omit<Conversion, 'fileId'> & { fileIds: string[] };

export const convertMeshesJob: JobHandler<Batch> = {
  operation: 'convertMeshes',
  // It only waits for its children.
  concurrency: 64,
  concurrencyPerCaller: 8,
  partsOf: ({ fileIds }) => fileIds.length,
  async run({ fileIds, ...rest }, job) {
    const children = await job.platform.childJobs.run(
      job,
      fileIds.map((fileId) => ({
        operation: convertMeshJob.operation,
        input: { fileId, ...rest } satisfies Conversion,
        result: { inputFileId: fileId },
      })),
    );
    const failures = children.flatMap(({ status, error }, i) =>
      status === JobStatus.SUCCEEDED
        ? []
        : `File ${i + 1} was not converted. ${error?.message ?? 'Its job was cancelled.'}`,
    );
    if (failures.length === children.length) {
      throw new UserError('NOTHING_CONVERTED', `No file could be converted. ${failures[0]}`);
    }
    for (const message of failures) job.warn('FILE_NOT_CONVERTED', message);
    return {};
  },
};

@Resolver()
export class BatchResolver {
  @Mutation(() => GeometryJobPayload, {
    nullable: true,
    description:
      "Converts several models, each in one of the job's `children`. A bad file fails alone; the batch fails only if all do.",
  })
  @Requires('CONVERT')
  async convertMeshes(
    @Input(() => ConvertMeshesInput) input: ConvertMeshesInput,
    @Ctx() context: Context,
  ): Promise<JobPayload> {
    const { fileIds } = checkInput(batchShape, input);
    const options = checkedOptions(input);
    const companionFileIds = input.companionFileIds ?? [];
    await companionFilesOf(context.catalog, companionFileIds);
    const batch = { fileIds, companionFileIds, format: input.format, options };
    return startJob(context, convertMeshesJob, batch, input);
  }
}
