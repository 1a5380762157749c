import { useApolloClient, useMutation } from '@apollo/client/react';
import type { ReactNode } from 'react';
import { CancelJobDocument, type JobStatus, RetryJobDocument } from '../generated/operations.js';
import { plainWords } from '../graph/plain-words.js';
import { useHasScope } from '../shell/scopes.js';
import { ActionButton } from '../ui/action-button.js';
import { Badge, Notice, type Tone } from '../ui/notice.js';
import { useOutcome, zipOfResults } from './batch.js';
import { Download } from './download.js';
import { isActive, type Job, jobOf } from './use-job.js';
import { Warnings } from './warnings.js';

export const statuses: Record<JobStatus, { label: string; tone: Tone }> = {
  QUEUED: { label: 'Queued', tone: 'plain' },
  RUNNING: { label: 'Running', tone: 'busy' },
  SUCCEEDED: { label: 'Done', tone: 'good' },
  FAILED: { label: 'Failed', tone: 'bad' },
  CANCELED: { label: 'Cancelled', tone: 'plain' },
};

const partlyDone = { label: 'In part', tone: 'warn' } as const;

export function JobBadge({ job }: { job: Job }): ReactNode {
  const outcome = useOutcome(job);
  const isPartial = job.status === 'SUCCEEDED' && outcome && outcome.undone.totalCount > 0;
  const { label, tone } = isPartial ? partlyDone : statuses[job.status];
  return (
    <span role="status">
      <Badge tone={tone}>{label}</Badge>
    </span>
  );
}

function mayYetSucceed(job: { status: JobStatus; error: { retryable: boolean } | null }): boolean {
  return job.status === 'CANCELED' || job.error?.retryable === true;
}

interface JobButtonProps {
  job: Job;
  /** Takes the place of a plain retry, where something has changed that may mend any failure. */
  onRetry?(): Promise<void>;
}

/** Offers Cancel while a job is active, and then Retry if that can work. */
export function JobButton({ job, onRetry }: JobButtonProps): ReactNode {
  const variables = { id: job.id };
  const [cancel] = useMutation(CancelJobDocument, { variables });
  const [retry] = useMutation(RetryJobDocument, { variables });
  const ended = [job, ...(useOutcome(job)?.undone.nodes ?? [])];
  // Only a job's own caller and admins are told its caller's name, and only they may change it.
  if (job.callerName === null) return null;
  if (isActive(job)) {
    return (
      <ActionButton onPress={async () => jobOf((await cancel()).data?.cancelJob)}>
        Cancel
      </ActionButton>
    );
  }
  if (!ended.some(onRetry ? ({ status }) => status !== 'SUCCEEDED' : mayYetSucceed)) return null;
  return (
    <ActionButton onPress={onRetry ?? (async () => jobOf((await retry()).data?.retryJob))}>
      Retry
    </ActionButton>
  );
}

/** Offers the file that a job made, or all those of a batch. */
export function JobDownload({ job }: { job: Job }): ReactNode {
  const client = useApolloClient();
  const mayZip = useHasScope('CONVERT');
  const doneCount = useOutcome(job)?.done.totalCount;
  const { file } = job;
  if (file) return <Download of={file.id} label={`Download ${file.name}`} />;
  if (!doneCount || !mayZip) return null;
  return <Download of={() => zipOfResults(client, [job])}>Download all</Download>;
}

/** Shows a job's progress while it runs, and then its error and warnings. */
export function JobReport({ job, isBrief }: { job: Job; isBrief?: boolean }): ReactNode {
  const { progress, error, warnings } = job;
  if (isActive(job)) return <progress aria-label="Progress" value={progress || undefined} />;
  return (
    <>
      {error && <Notice tone="bad">{plainWords(error.message)}</Notice>}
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
