import { useApolloClient } from '@apollo/client/react';
import { type ReactNode, useState } from 'react';
import type { StartedJobFragment } from '../generated/operations.js';
import { Download } from '../jobs/download.js';
import { endOf, type Job, jobOf } from '../jobs/use-job.js';
import { Warnings } from '../jobs/warnings.js';

interface Props {
  /** Sends the mutation that makes the file. */
  start(): Promise<StartedJobFragment | null | undefined>;
  children: ReactNode;
}

/** Downloads a file that a job must first make, and then says what the job left out. */
export function ResultDownload({ start, children }: Props): ReactNode {
  const client = useApolloClient();
  const [warnings, setWarnings] = useState<Job['warnings']>([]);

  async function make(): Promise<string> {
    const job = await endOf(client, jobOf(await start()));
    if (!job.file) throw new Error(job.error?.message ?? 'The job was cancelled.');
    setWarnings(job.warnings);
    return job.file.id;
  }

  return (
    <>
      <Download of={make}>{children}</Download>
      <Warnings warnings={warnings} />
    </>
  );
}
