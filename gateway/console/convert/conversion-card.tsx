import { useQuery } from '@apollo/client/react';
import { type ReactNode, useEffect } from 'react';
import { JobDocument } from '../generated/operations.js';
import { isBatch } from '../jobs/batch.js';
import { JobBadge, JobButton, JobDownload, JobReport } from '../jobs/job-parts.js';
import { type Job, useJob } from '../jobs/use-job.js';
import { Loaded } from '../ui/loaded.js';
import { BatchParts } from './batch-parts.js';
import { type Conversion, type DraftStore, useDraft } from './draft.js';
import type { Picked } from './picked.js';
import { Result } from './result.js';
import { changedModelsOf, convert } from './start.js';

interface Props {
  conversion: Conversion;
  isLatest: boolean;
}

function forget(store: DraftStore, id: string): void {
  store.change({ conversions: store.draft().conversions.filter(({ jobId }) => jobId !== id) });
}

export function ConversionCard({ conversion, isLatest }: Props): ReactNode {
  const { jobId: id, title } = conversion;
  const [, store] = useDraft();
  const result = useQuery(JobDocument, { variables: { id } });
  const hasExpired = result.data?.job === null;
  useEffect(() => {
    if (hasExpired) forget(store, id);
  }, [hasExpired, store, id]);
  return (
    <section className="card stack" aria-label={title}>
      <Loaded result={result}>
        {({ job }) => job && <Outcome started={job} conversion={conversion} isLatest={isLatest} />}
      </Loaded>
    </section>
  );
}

function Outcome({ started, conversion, isLatest }: Props & { started: Job }): ReactNode {
  const job = useJob(started);
  const [{ files }, store] = useDraft();
  // A job that is retried keeps its input, so one with new files must be started afresh.
  const changed = changedModelsOf(conversion, files);
  const startAfresh = async (models: Picked[]): Promise<void> => {
    const jobIds = await convert(store, models, conversion);
    if (jobIds.length > 0 && !jobIds.includes(job.id)) forget(store, job.id);
  };

  return (
    <>
      <div className="row">
        <strong className="grow">{conversion.title}</strong>
        <JobBadge job={job} />
        {isBatch(job) && <JobDownload job={job} />}
        <JobButton job={job} onRetry={changed && (() => startAfresh(changed))} />
      </div>
      {isBatch(job) ? <BatchParts batch={job} /> : <JobReport job={job} />}
      {!isBatch(job) && job.status === 'SUCCEEDED' && (
        <Result jobId={job.id} isPreviewed={isLatest} />
      )}
    </>
  );
}
