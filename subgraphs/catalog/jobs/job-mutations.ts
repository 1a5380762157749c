import { Ctx, Field, ID, InputType, Mutation, Resolver } from 'type-graphql';
import { notFound } from '../../../platform/errors/errors.js';
import {
  type Context,
  Input,
  type JobPayload,
  Requires,
  WaitingInput,
  workScopes,
} from '../../../platform/graph/index.js';
import { waitSecondsOf } from '../../../platform/jobs/job-store.js';
import type { JobRecord } from '../../../platform/jobs/job.js';
import { CatalogJobPayload } from './job.js';

@InputType({ description: 'Which job to cancel.' })
class CancelJobInput {
  @Field(() => ID, { description: "One of the caller's own jobs, unless the caller is an admin." })
  id!: string;
}

@InputType({ description: 'Which job to try again.' })
class RetryJobInput extends WaitingInput {
  @Field(() => ID, { description: 'A failed or cancelled job.' })
  id!: string;
}

/** A caller with `READ` alone can start no job, so has none to change. */
const starters = workScopes.filter((scope) => scope !== 'READ');

@Resolver()
export class JobMutations {
  @Mutation(() => CatalogJobPayload, {
    nullable: true,
    description: 'Stops a job, and its children.',
  })
  @Requires(...starters)
  async cancelJob(
    @Input(() => CancelJobInput) { id }: CancelJobInput,
    @Ctx() context: Context,
  ): Promise<JobPayload> {
    await context.platform.jobs.cancel(context.caller, await latestOf(context, id));
    return { job: await latestOf(context, id) };
  }

  @Mutation(() => CatalogJobPayload, {
    nullable: true,
    description: 'Runs a job again under the same id, from the last step that it completed.',
  })
  @Requires(...starters)
  async retryJob(
    @Input(() => RetryJobInput) { id, waitSeconds }: RetryJobInput,
    @Ctx() context: Context,
  ): Promise<JobPayload> {
    const { jobs } = context.platform;
    const seconds = waitSecondsOf(waitSeconds);
    await jobs.retry(context.caller, await latestOf(context, id));
    return { job: await jobs.wait(await latestOf(context, id), seconds, context.request.signal) };
  }
}

async function latestOf(context: Context, id: string): Promise<JobRecord> {
  context.forget();
  const job = await context.job(id);
  if (!job) throw notFound('job', ['id']);
  return job;
}
