import { useQuery } from '@apollo/client/react';
import { SourcesDocument, type SourcesQuery } from '../generated/operations.js';

const POLL_MS = 5000;

/**
 * Polls the sources, since a change of health is no event. The cache passes each answer on to every
 * view that shows a source.
 */
export function useSources(): useQuery.Result<
  SourcesQuery,
  Record<string, never>,
  'empty' | 'complete' | 'streaming'
> {
  return useQuery(SourcesDocument, { pollInterval: POLL_MS });
}
