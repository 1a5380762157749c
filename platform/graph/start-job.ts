import { Field, InputType, Int } from 'type-graphql';
import type { JobHandler } from '../jobs/handler.js';
import { idempotencyOf, type RepeatableInput } from '../jobs/idempotency.js';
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

/** The base of the input of a job that should not be done twice. */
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
  sent: JobInput,
  result?: JobResult,
): Promise<JobPayload> {
  const seconds = waitSecondsOf(sent.waitSeconds);
  const { operation } = handler;
  const idempotency = idempotencyOf(operation, sent);
  const parts = handler.partsOf?.(input);
  const job = await platform.jobs.submit(caller, { operation, input, idempotency, parts, result });
  return { job: await platform.jobs.wait(job, seconds, request.signal) };
}

/**
 * Returns the payload for a mutation that has been sent before, whose input may no longer pass its
 * checks.
 */
export async function rejoinJob(
  { platform, caller, request }: Context,
  operation: string,
  sent: RepeatableInput,
): Promise<JobPayload | undefined> {
  const idempotency = idempotencyOf(operation, sent);
  const job = idempotency && (await platform.jobs.startedBy(caller, idempotency));
  if (!job) return undefined;
  return { job: await platform.jobs.wait(job, waitSecondsOf(sent.waitSeconds), request.signal) };
}
