import { Ctx, Field, ID, InputType, Mutation, Resolver } from 'type-graphql';
import { notFound } from '../../../platform/errors/errors.js';
import {
  type Context,
  Input,
  JobInput,
  type JobPayload,
  Requires,
  startJob,
} from '../../../platform/graph/index.js';
import { CatalogJobPayload } from '../jobs/job.js';
import { checkRefresh, refreshCopyJob } from './refresh-job.js';

@InputType({ description: 'Which copy to bring up to date.' })
class RefreshCopyInput extends JobInput {
  @Field(() => ID, { description: 'A file that `copyFile` made, or any later version of it.' })
  fileId!: string;

  @Field(() => Boolean, {
    nullable: true,
    description:
      'True has the copy follow its origin once this job has succeeded. False stops that, even if the copy cannot be refreshed. Left out, it stays as it is.',
  })
  keepUpdated?: boolean | null;
}

@Resolver()
export class RefreshMutations {
  @Mutation(() => CatalogJobPayload, {
    nullable: true,
    description:
      "Makes a copy again from its origin's current version, as it was first made. The job's `file` is the copy, which is not written if it is current.",
  })
  @Requires('WRITE')
  async refreshCopy(
    @Input(() => RefreshCopyInput) input: RefreshCopyInput,
    @Ctx() context: Context,
  ): Promise<JobPayload> {
    const { fileId, keepUpdated } = input;
    const file = await context.catalog.get('File', fileId);
    if (!file) throw notFound('file', ['fileId']);
    await checkRefresh(context.platform, context.catalog, file, keepUpdated);
    return startJob(context, refreshCopyJob, { fileId, keepUpdated }, input, {
      inputFileId: fileId,
    });
  }
}
