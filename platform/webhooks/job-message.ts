// The `data` of `job.finished`: what is stored of a job's ending, and what an audience is shown of it.
import { seesEverything } from '../access/caller.js';
import type { IndexReader } from '../index/index-reader.js';
import { projectsOf } from '../index/items.js';
import type { Provenance } from '../index/lineage.js';
import { errorFor } from '../jobs/job-error.js';
import type { JobRecord } from '../jobs/job.js';
import { unique } from '../values/collections.js';
import type { Audience, Places } from './audience.js';

interface Summary extends Pick<JobRecord, 'id' | 'operation' | 'status' | 'finishedAt'> {
  error: { code: string; message: string } | null;
  fileId: string | null;
  sceneId: string | null;
}

/** It stands without the job's row, since the job may be retried or deleted before it is sent. */
export interface StoredJob extends Summary {
  owner: string;
  provenances: Provenance[];
  /** Every project that the job named, read from or wrote to. */
  projectIds: string[];
}

export async function storedJobOf(reader: IndexReader, job: JobRecord): Promise<StoredJob> {
  const { id, operation, status, finishedAt, owner, result } = job;
  const { inputFileId, fileId = null, sceneId = null, subjectIds = [], provenances = [] } = result;
  const ids = [...subjectIds, inputFileId, fileId, sceneId].flatMap((each) => each ?? []);
  const items = (await reader.items(ids)).flatMap((item) => item ?? []);
  const projectIds = unique([
    ...items.flatMap(projectsOf),
    ...provenances.flatMap((provenance) => provenance.projectIds),
  ]).sort();
  const error = job.error && { code: job.error.code, message: job.error.message };
  const summary = { id, operation, status, finishedAt, error, fileId, sceneId };
  return { ...summary, owner, provenances, projectIds };
}

/** Hides what `Job` would hide from the owner. It returns null if the job is not for this audience. */
export async function shownJobOf(
  audience: Audience,
  { owner, provenances, projectIds, ...summary }: StoredJob,
): Promise<(Summary & Places) | null> {
  const catalog = audience.owner;
  const seesAll = seesEverything(catalog.caller);
  if (!seesAll && owner !== catalog.caller.id) return null;
  const places = await audience.placesOf(await audience.heard.grantedOf(projectIds));
  if (audience.isNarrowed && places.projectIds.length === 0) return null;

  const ifSeen = async (id: string | null): Promise<string | null> =>
    id && (seesAll || (await catalog.item(id))) ? id : null;
  return {
    ...summary,
    error: await errorFor(catalog, summary.error, provenances),
    fileId: await ifSeen(summary.fileId),
    sceneId: await ifSeen(summary.sceneId),
    ...places,
  };
}
