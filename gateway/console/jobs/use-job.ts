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

/** In case something between here and the gateway lets no WebSocket through. */
const POLL_MS = 4000;

export function isActive({ status }: Job): boolean {
  return status === 'QUEUED' || status === 'RUNNING';
}

/** The job that a mutation started. Throws if it was refused. */
export function jobOf(payload: StartedJobFragment | null | undefined): Job {
  return accepted(payload).job as Job;
}

/** A job as it is now. Every answer about it lands in the cache, and is read from there. */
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
