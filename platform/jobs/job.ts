// A job as the rest of the gateway sees it, and the event topics about jobs.
import type { Tables } from '../db/tables.js';
import type { Provenance } from '../index/lineage.js';
import { isoTime } from '../values/times.js';

export enum JobStatus {
  QUEUED = 'QUEUED',
  RUNNING = 'RUNNING',
  SUCCEEDED = 'SUCCEEDED',
  FAILED = 'FAILED',
  CANCELED = 'CANCELED',
}

export interface JobWarning {
  code: string;
  message: string;
}

export interface JobFailure {
  code: string;
  message: string;
  retryable: boolean;
  sourceName?: string;
}

/** What a job read and made. A subgraph may add keys of its own, for its own fields on `Job`. */
export interface JobResult {
  inputFileId?: string;
  fileId?: string;
  sceneId?: string;
  /** The items that its input names, by which webhooks tell which projects it concerns. */
  subjectIds?: string[];
  /** Everything in a project that it read, and that its warnings, error and report may quote. */
  provenances?: Provenance[];
  [key: string]: unknown;
}

export interface JobRecord {
  type: 'Job';
  id: string;
  operation: string;
  status: JobStatus;
  owner: string;
  ownerName: string | null;
  parentId: string | null;
  progress: number | null;
  queuedAt: string;
  startedAt: string | null;
  finishedAt: string | null;
  error: JobFailure | null;
  warnings: JobWarning[];
  result: JobResult;
}

/** A record leaves out the input and the steps, which can be large and which only the runner needs. */
export const recordColumns = [
  'id',
  'operation',
  'status',
  'owner',
  'owner_name',
  'parent_id',
  'progress',
  'queued_at',
  'started_at',
  'finished_at',
  'error',
  'warnings',
  'result',
] as const;

export const openStatuses = [JobStatus.QUEUED, JobStatus.RUNNING];

export function hasEnded({ status }: JobRecord): boolean {
  return !openStatuses.includes(status);
}

/** Returns the topic that is published whenever that job changes. */
export function jobTopic(id: string): string {
  return `job:${id}`;
}

/** These topics are published when any job is queued, and when any job ends. */
export const JOB_QUEUED = 'jobs:queued';
export const JOB_ENDED = 'jobs:ended';

export function jobRecordOf(row: Pick<Tables['jobs'], (typeof recordColumns)[number]>): JobRecord {
  return {
    type: 'Job',
    id: row.id,
    operation: row.operation,
    status: row.status as JobStatus,
    owner: row.owner,
    ownerName: row.owner_name,
    parentId: row.parent_id,
    progress: row.progress,
    queuedAt: isoTime(row.queued_at),
    startedAt: isoTime(row.started_at),
    finishedAt: isoTime(row.finished_at),
    error: row.error === null ? null : (JSON.parse(row.error) as JobFailure),
    warnings: JSON.parse(row.warnings) as JobWarning[],
    result: JSON.parse(row.result) as JobResult,
  };
}
