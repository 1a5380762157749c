import type { ApolloClient } from '@apollo/client';
import { useFragment, useQuery, useSubscription } from '@apollo/client/react';
import {
  JobDocument,
  type JobStateFragment,
  JobStateFragmentDoc,
  JobUpdatedDocument,
  type StartedJobFragment,
} from '../generated/operations.js';
import { accepted } from '../graph/problems.js';

export type Job = JobStateFragment;

/** A job is also polled, in case a proxy blocks WebSockets. */
const POLL_MS = 4000;

export function isActive({ status }: Job): boolean {
  return status === 'QUEUED' || status === 'RUNNING';
}

/** Returns the job that a mutation started, or throws its `userErrors`. */
export function jobOf(payload: StartedJobFragment | null | undefined): Job {
  return accepted(payload).job as Job;
}

/** Waits for a job to end, well or badly. */
export async function endOf(client: ApolloClient, job: Job): Promise<Job> {
  if (!isActive(job)) return job;
  const variables = { id: job.id, waitSeconds: 20 };
  const { data } = await client.query({ query: JobDocument, variables, fetchPolicy: 'no-cache' });
  if (!data?.job) throw new Error('The job is no longer there.');
  return endOf(client, data.job);
}

/**
 * Returns a job's current state. Every response about the job updates the cache, from which this
 * reads.
 */
export function useJob(started: Job): Job {
  const variables = { id: started.id };
  const cached = useFragment({
    fragment: JobStateFragmentDoc,
    from: { __typename: 'Job', ...variables },
  });
  const job = cached.complete ? cached.data : started;
  const skip = !isActive(job);
  useSubscription(JobUpdatedDocument, { variables, skip, ignoreResults: true });
  useQuery(JobDocument, { variables, skip, pollInterval: POLL_MS });
  return job;
}
