// Keeps the queries of an open page current, without shortening a list that the user has extended.
import type { OperationVariables, TypedDocumentNode } from '@apollo/client';
import { useQuery } from '@apollo/client/react';
import { createContext, useContext, useEffect, useEffectEvent, useRef } from 'react';
import type { Connection } from '../ui/loaded.js';

const MAX_PAGE = 250;

/** Holds a number that grows whenever the page's items may have changed. */
export const Revision = createContext(0);

type Result<Data, Variables extends OperationVariables> = useQuery.Result<
  Data,
  Variables,
  'empty' | 'complete' | 'streaming'
>;

function useReload(reload: () => Promise<unknown>): void {
  const revision = useContext(Revision);
  const seen = useRef(revision);
  const catchUp = useEffectEvent(reload);
  useEffect(() => {
    if (seen.current === revision) return;
    seen.current = revision;
    // A failure comes back as the query's `error`.
    catchUp().catch(() => undefined);
  }, [revision]);
}

/** Works as `useQuery` does, and asks again after each change. */
export function useLive<Data, Variables extends OperationVariables>(
  query: TypedDocumentNode<Data, Variables>,
  options: useQuery.Options<Data, Variables>,
): Result<Data, Variables> {
  const result = useQuery(query, options) as Result<Data, Variables>;
  useReload(async () => options.skip || result.refetch());
  return result;
}

/** Follows a paged list, of which `refetch` would keep only the first page. */
export function useLiveList<Data, Variables extends { first?: number | null }>(
  query: TypedDocumentNode<Data, Variables>,
  variables: NoInfer<Variables> & { first: number },
  listIn: (data: Data) => Connection<unknown> | undefined,
): Result<Data, Variables> {
  const options = { variables } as useQuery.Options<Data, Variables>;
  const result = useQuery(query, options) as Result<Data, Variables>;
  const lengthOf = (data: unknown): number =>
    data ? (listIn(data as Data)?.edges.length ?? 0) : 0;
  useReload(async () => {
    const { client } = result;
    const first = Math.max(variables.first, lengthOf(result.data));
    if (first > MAX_PAGE) return;
    const request = { query, variables: { ...variables, first } };
    const { data } = await client
      .query({ ...request, fetchPolicy: 'no-cache' })
      .catch(() => result.refetch());
    const hasGrown = lengthOf(client.readQuery(request)) > first;
    if (data && !hasGrown) client.writeQuery({ ...request, data: data as never });
  });
  return result;
}
