import { Field, InputType, Int } from 'type-graphql';
import type { JobHandler } from '../jobs/handler.js';
import type { JobResult } from '../jobs/job.js';
import { MAX_WAIT_SECONDS, waitSecondsOf } from '../jobs/job-store.js';
import type { Context } from './context.js';
import type { JobPayload } from './payloads.js';

/** The base of the input of a mutation that answers with a job. */
@InputType()
export abstract class WaitingInput {
  @Field(() => Int, {
    nullable: true,
    defaultValue: 20,
    description: `How long to wait for the job to end before answering, up to ${MAX_WAIT_SECONDS}. It goes on either way.`,
  })
  waitSeconds?: number | null;
}

/** The same, for a job that should not be done twice. */
@InputType()
export abstract class JobInput extends WaitingInput {
  @Field(() => String, {
    nullable: true,
    description: 'Sent again by the same caller with the same input, it gives the same job.',
  })
  idempotencyKey?: string | null;
}

/** Stores a job, waits for as long as the caller asked, and gives the mutation's payload. */
export async function startJob<Input>(
  { platform, caller, request }: Context,
  handler: JobHandler<Input>,
  input: Input,
  { waitSeconds, idempotencyKey }: JobInput,
  result?: JobResult,
): Promise<JobPayload> {
  const seconds = waitSecondsOf(waitSeconds);
  const { operation } = handler;
  const job = await platform.jobs.submit(caller, { operation, input, idempotencyKey, result });
  return { job: await platform.jobs.wait(job, seconds, request.signal) };
}
