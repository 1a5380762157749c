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
