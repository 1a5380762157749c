import { useQuery } from '@apollo/client/react';
import { type ReactNode, useEffect, useState } from 'react';
import { JobsDocument, type JobStatus } from '../generated/operations.js';
import { Ago } from '../ui/ago.js';
import { PageHeading } from '../ui/heading.js';
import { Icon } from '../ui/icon.js';
import { formatSpan } from '../ui/labels.js';
import { Loaded, More, nodesOf } from '../ui/loaded.js';
import { Empty } from '../ui/notice.js';
import { JobBadge, JobButton, JobReport, statuses } from './job-parts.js';
import { type Job, useJob } from './use-job.js';

const PAGE_SIZE = 25;
const POLL_MS = 3000;

export function Jobs(): ReactNode {
  const [status, setStatus] = useState<JobStatus | ''>('');
  const result = useQuery(JobsDocument, { variables: { statuses: status ? [status] : null } });

  // A poll returns only the first page, and would discard the later pages that the user is reading.
  const isOnFirstPage = (result.data?.jobs.edges.length ?? 0) <= PAGE_SIZE;
  const { startPolling, stopPolling } = result;
  useEffect(() => {
    if (isOnFirstPage) startPolling(POLL_MS);
    return () => stopPolling();
  }, [isOnFirstPage, startPolling, stopPolling]);

  return (
    <>
      <PageHeading title="Jobs" lead="Long work, newest first. It goes on when you leave the page.">
        <select
          aria-label="Status"
          value={status}
          onChange={({ target }) => setStatus(target.value as JobStatus)}
        >
          <option value="">Any status</option>
          {Object.entries(statuses).map(([value, { label }]) => (
            <option key={value} value={value}>
              {label}
            </option>
          ))}
        </select>
      </PageHeading>
      <Loaded result={result}>
        {({ jobs }) =>
          jobs.edges.length === 0 ? (
            <Empty title="No jobs" icon="clock">
              Conversions, copies, publications and syncs are listed here.
            </Empty>
          ) : (
            <>
              <ul className="card rows" aria-label="Jobs">
                {nodesOf(jobs).map((job) => (
                  <JobRow key={job.id} listed={job} />
                ))}
              </ul>
              <More list={jobs} result={result} of="jobs" />
            </>
          )
        }
      </Loaded>
    </>
  );
}

/** Turns `convertMesh` into "Convert mesh". */
function titleOf(operation: string): string {
  const words = operation.replace(/[A-Z]/g, (letter) => ` ${letter.toLowerCase()}`);
  return words[0].toUpperCase() + words.slice(1);
}

function JobRow({ listed }: { listed: Job }): ReactNode {
  const job = useJob(listed);
  const { operation, queuedAt, finishedAt, inputFile, file, scene } = job;
  const names = [inputFile?.name, (scene ?? file)?.name].filter(Boolean).join(' → ');
  return (
    <li className="stack">
      <div className="row">
        <span className="status-column">
          <JobBadge job={job} />
        </span>
        <div className="grow">
          <strong>{titleOf(operation)}</strong> {names}
          <small>
            <Ago time={queuedAt} />
            {finishedAt && ` · took ${formatSpan(Date.parse(finishedAt) - Date.parse(queuedAt))}`}
          </small>
        </div>
        {file?.downloadUrl && (
          <a className="button" href={file.downloadUrl} download>
            <Icon name="download" /> Download
          </a>
        )}
        {scene?.viewerUrl && (
          <a className="button" href={scene.viewerUrl} target="_blank" rel="noreferrer">
            Open the scene
          </a>
        )}
        <JobButton job={job} />
      </div>
      <JobReport job={job} isBrief />
    </li>
  );
}
