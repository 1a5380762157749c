// A batch has no file of its own, and succeeds if any of its parts does.
import type { ApolloClient } from '@apollo/client';
import { skipToken, useQuery } from '@apollo/client/react';
import {
  BatchOutcomeDocument,
  type BatchOutcomeQuery,
  BatchResultsDocument,
} from '../generated/operations.js';
import type { Wanted } from './download.js';
import { isActive, type Job } from './use-job.js';

export function isBatch({ operation }: Job): boolean {
  return operation === 'convertMeshes';
}

/** Returns how the parts of a batch ended, once it has. */
export function useOutcome(job: Job): BatchOutcomeQuery['job'] | undefined {
  const isWanted = isBatch(job) && !isActive(job);
  const { data, loading } = useQuery(
    BatchOutcomeDocument,
    isWanted ? { variables: { id: job.id }, fetchPolicy: 'no-cache' } : skipToken,
  );
  return isWanted && !loading ? data?.job : undefined;
}

/** Describes a zip of the files that these jobs, or their parts, have made. */
export async function zipOfResults(client: ApolloClient, jobs: Job[]): Promise<Wanted> {
  async function ofParts(id: string, after: string | null): Promise<string[]> {
    const variables = { id, after };
    const { data } = await client.query({
      query: BatchResultsDocument,
      variables,
      fetchPolicy: 'no-cache',
    });
    if (!data?.job) return [];
    const { nodes, pageInfo } = data.job.children;
    const rest = pageInfo.hasNextPage ? await ofParts(id, pageInfo.endCursor) : [];
    return [...nodes.flatMap(({ file }) => file?.id ?? []), ...rest];
  }

  const found = jobs.map(async (job) =>
    isBatch(job) ? ofParts(job.id, null) : (job.file?.id ?? []),
  );
  const ids = (await Promise.all(found)).flat();
  if (ids.length === 0) throw new Error('The results are no longer there.');
  return { name: 'Converted', fileIds: ids };
}
