// Shows how a copy or a publication ends, also when that is after its dialog has closed.
import {
  createContext,
  type ReactNode,
  useCallback,
  useContext,
  useEffect,
  useEffectEvent,
  useState,
} from 'react';
import { JobPanel } from '../jobs/job-parts.js';
import { isActive, type Job, useJob } from '../jobs/use-job.js';
import { Notice } from '../ui/notice.js';

interface Started {
  job: Job;
  title: string;
}

const HandOver = createContext<(started: Started) => void>(() => {});

/** Lists, above its children, the jobs that were still running when their dialogs closed. */
export function UnfinishedJobs({ children }: { children: ReactNode }): ReactNode {
  const [jobs, setJobs] = useState<Started[]>([]);
  const add = useCallback((started: Started) => setJobs((old) => [...old, started]), []);
  return (
    <HandOver value={add}>
      {jobs.map((started) => (
        <section key={started.job.id} className="card" aria-label={started.title}>
          <Report {...started}>
            <button onClick={() => setJobs(jobs.filter((each) => each !== started))}>
              Dismiss
            </button>
          </Report>
        </section>
      ))}
      {children}
    </HandOver>
  );
}

/** Follows a job in the dialog that started it. `onBack` returns to the form after a failure. */
export function Outcome({ onBack, ...started }: Started & { onBack(): void }): ReactNode {
  const job = useJob(started.job);
  const handOver = useContext(HandOver);
  const leave = useEffectEvent(() => isActive(job) && handOver({ ...started, job }));
  useEffect(() => () => void leave(), []);
  return (
    <Report {...started}>
      {!isActive(job) && job.status !== 'SUCCEEDED' && (
        <button onClick={onBack}>Back to the form</button>
      )}
    </Report>
  );
}

function Report({ job: started, title, children }: Started & { children: ReactNode }): ReactNode {
  const job = useJob(started);
  const { status, file, scene } = job;
  return (
    <div className="stack">
      <JobPanel job={job} title={title} />
      {status === 'SUCCEEDED' && (
        <Notice tone="good">
          {scene ? `Published as ${scene.name}. ` : `Copied as ${file?.name}.`}
          {scene?.viewerUrl && (
            <a href={scene.viewerUrl} target="_blank" rel="noreferrer">
              Open the scene
            </a>
          )}
        </Notice>
      )}
      {children && <div className="row">{children}</div>}
    </div>
  );
}
