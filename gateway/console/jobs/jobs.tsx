import { useQuery } from '@apollo/client/react';
import { type ReactNode, useEffect } from 'react';
import { JobsDocument, type JobStatus } from '../generated/operations.js';
import { amendRoute, useRoute } from '../shell/route.js';
import { Ago } from '../ui/ago.js';
import { PageHeading } from '../ui/heading.js';
import { formatSpan } from '../ui/labels.js';
import { Loaded, More, nodesOf } from '../ui/loaded.js';
import { Empty } from '../ui/notice.js';
import { JobBadge, JobButton, JobDownload, JobReport, statuses } from './job-parts.js';
import { type Job, useJob } from './use-job.js';

const PAGE_SIZE = 25;
const POLL_MS = 3000;

export function Jobs(): ReactNode {
  const { params } = useRoute();
  const status = (Object.keys(statuses) as JobStatus[]).find((each) => each === params.status);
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
          value={status ?? ''}
          onChange={({ target }) => amendRoute({ status: target.value })}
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
            <Empty title={status ? 'No jobs with this status' : 'No jobs'} icon="clock">
              Conversions, zips, copies, publications and syncs are listed here.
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

const titles: Record<string, string> = {
  convertMesh: 'Convert',
  convertMeshes: 'Convert several models',
  createArchive: 'Make a zip',
};

/** Turns `copyFile` into "Copy file", where there is no plainer title. */
function titleOf(operation: string): string {
  if (operation in titles) return titles[operation];
  const words = operation.replace(/[A-Z]/g, (letter) => ` ${letter.toLowerCase()}`);
  return words[0].toUpperCase() + words.slice(1);
}

function JobRow({ listed }: { listed: Job }): ReactNode {
  const job = useJob(listed);
  const { operation, queuedAt, startedAt, finishedAt, inputFile, file, scene } = job;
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
            {startedAt &&
              finishedAt &&
              ` · took ${formatSpan(Date.parse(finishedAt) - Date.parse(startedAt))}`}
          </small>
        </div>
        <JobDownload job={job} />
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
