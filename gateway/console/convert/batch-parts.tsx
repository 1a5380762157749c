import { useQuery } from '@apollo/client/react';
import { type ReactNode, useEffect, useState } from 'react';
import { BatchPartsDocument } from '../generated/operations.js';
import { JobBadge, JobDownload, JobReport } from '../jobs/job-parts.js';
import { isActive, type Job } from '../jobs/use-job.js';
import { ActionButton } from '../ui/action-button.js';
import { Loaded } from '../ui/loaded.js';
import { Result } from './result.js';

const POLL_MS = 2000;

/** Lists a batch's models. Each one tells its own errors, which the batch would only number. */
export function BatchParts({ batch }: { batch: Job }): ReactNode {
  const isAboutParts = batch.error?.code === 'NOTHING_CONVERTED';
  return (
    <div>
      <JobReport job={{ ...batch, warnings: [], error: isAboutParts ? null : batch.error }} />
      <Page batch={batch} after={null} />
    </div>
  );
}

/** Polls one page of parts, since a key may not subscribe to as many jobs as a batch can have. */
function Page({ batch, after }: { batch: Job; after: string | null }): ReactNode {
  const result = useQuery(BatchPartsDocument, {
    variables: { id: batch.id, after },
    pollInterval: isActive(batch) ? POLL_MS : 0,
    context: { queryDeduplication: false },
  });
  const { refetch } = result;
  // A failure comes back as `error`.
  useEffect(() => void refetch().catch(() => undefined), [batch.finishedAt, refetch]);
  const [showsMore, setShowsMore] = useState(false);

  return (
    <Loaded result={result}>
      {({ job }) =>
        job && (
          <>
            <ul className="rows batch-parts" aria-label="Models">
              {job.children.nodes.map((part) => (
                <Part key={part.id} job={part} />
              ))}
            </ul>
            {showsMore && <Page batch={batch} after={job.children.pageInfo.endCursor} />}
            {!showsMore && job.children.pageInfo.hasNextPage && (
              <div className="more">
                <ActionButton onPress={() => setShowsMore(true)}>Show more models</ActionButton>
              </div>
            )}
          </>
        )
      }
    </Loaded>
  );
}

function Part({ job }: { job: Job }): ReactNode {
  const [isOpen, setOpen] = useState(false);
  const name = job.inputFile?.name ?? 'A file that is no longer there';
  return (
    <li className="stack">
      <div className="row">
        <span className="status-column">
          <JobBadge job={job} />
        </span>
        <span className="grow">{name}</span>
        {job.file && (
          <ActionButton className="quiet" onPress={() => setOpen(!isOpen)}>
            {isOpen ? 'Hide' : 'Show'}
          </ActionButton>
        )}
        <JobDownload job={job} />
      </div>
      {!isActive(job) && <JobReport job={job} isBrief />}
      {isOpen && <Result jobId={job.id} isPreviewed />}
    </li>
  );
}
