import { Ctx, Field, ID, InputType, Mutation, Resolver } from 'type-graphql';
import type { MeshFormat } from '../../../mesh/files.js';
import {
  type Context,
  Input,
  JobInput,
  type JobPayload,
  MeshFormatEnum,
  Requires,
  startJob,
} from '../../../platform/graph/index.js';
import { CatalogJobPayload } from '../jobs/job.js';
import { checkCopy } from './check-copy.js';
import { copyFileJob } from './copy-job.js';
import { planCopy } from './copy-plan.js';

@InputType({ description: 'A file, and where to put it.' })
class CopyFileInput extends JobInput {
  @Field(() => ID, { description: "Any file in the graph: an upload, a result or a vendor's." })
  fileId!: string;

  @Field(() => [ID], {
    nullable: true,
    description:
      "A model's materials and textures. They are converted with it, or else copied beside it.",
  })
  companionFileIds?: string[] | null;

  @Field(() => ID, {
    description: 'The project to put it in, at any source that has `RECEIVE_FILE`.',
  })
  projectId!: string;

  @Field(() => ID, {
    nullable: true,
    description:
      'An asset in that project to make it the newest version of, where there is `ADD_VERSION`.',
  })
  assetId?: string | null;

  @Field(() => [String], {
    nullable: true,
    description:
      "The folders or work zones to put it in, made if need be; the project's top if left out. With `assetId`, it can only be where that asset is.",
  })
  path?: string[] | null;

  @Field(() => String, {
    nullable: true,
    description: "The copy's name. The right extension is added.",
  })
  name?: string | null;

  @Field(() => MeshFormatEnum, {
    nullable: true,
    description:
      'Converts a model on the way. For a vendor that takes one format only, that is done unasked.',
  })
  convertTo?: MeshFormat | null;
}

@Resolver()
export class CopyMutations {
  @Mutation(() => CatalogJobPayload, {
    nullable: true,
    description: "Puts any file into a project of any source. The copy is the job's `file`.",
  })
  @Requires('WRITE')
  async copyFile(
    @Input(() => CopyFileInput) input: CopyFileInput,
    @Ctx() context: Context,
  ): Promise<JobPayload> {
    const { waitSeconds, idempotencyKey, ...request } = input;
    const plan = await planCopy(context.platform.sources, context.catalog, request);
    await checkCopy(context.platform.files, plan);
    return startJob(context, copyFileJob, request, input, { inputFileId: input.fileId });
  }
}
