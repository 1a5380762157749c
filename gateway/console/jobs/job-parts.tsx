import { useMutation } from '@apollo/client/react';
import type { ReactNode } from 'react';
import { CancelJobDocument, type JobStatus, RetryJobDocument } from '../generated/operations.js';
import { ActionButton } from '../ui/action-button.js';
import { Badge, Notice, type Tone } from '../ui/notice.js';
import { isActive, type Job, jobOf } from './use-job.js';
import { Warnings } from './warnings.js';

export const statuses: Record<JobStatus, { label: string; tone: Tone }> = {
  QUEUED: { label: 'Queued', tone: 'plain' },
  RUNNING: { label: 'Running', tone: 'busy' },
  SUCCEEDED: { label: 'Done', tone: 'good' },
  FAILED: { label: 'Failed', tone: 'bad' },
  CANCELED: { label: 'Cancelled', tone: 'plain' },
};

export function JobBadge({ job: { status } }: { job: Job }): ReactNode {
  return (
    <span role="status">
      <Badge tone={statuses[status].tone}>{statuses[status].label}</Badge>
    </span>
  );
}

/** Offers Cancel while a job is active, and Retry once it has failed or been cancelled. */
export function JobButton({ job }: { job: Job }): ReactNode {
  const variables = { id: job.id };
  const [cancel] = useMutation(CancelJobDocument, { variables });
  const [retry] = useMutation(RetryJobDocument, { variables });
  if (job.status === 'SUCCEEDED') return null;
  return isActive(job) ? (
    <ActionButton onPress={async () => jobOf((await cancel()).data?.cancelJob)}>
      Cancel
    </ActionButton>
  ) : (
    <ActionButton onPress={async () => jobOf((await retry()).data?.retryJob)}>Retry</ActionButton>
  );
}

/** Shows a job's progress while it runs, and then its error and warnings. */
export function JobReport({ job, isBrief }: { job: Job; isBrief?: boolean }): ReactNode {
  const { progress, error, warnings } = job;
  if (isActive(job)) return <progress aria-label="Progress" value={progress || undefined} />;
  return (
    <>
      {error && <Notice tone="bad">{error.message}</Notice>}
      <Warnings warnings={warnings} isFolded={isBrief} />
    </>
  );
}

export function JobPanel({ job, title }: { job: Job; title: string }): ReactNode {
  return (
    <div className="stack job-panel">
      <div className="row">
        <strong className="grow">{title}</strong>
        <JobBadge job={job} />
        <JobButton job={job} />
      </div>
      <JobReport job={job} />
    </div>
  );
}
