// Loads what takes several requests, or has no id for the cache to keep it by, as a building has none.
import type { OperationVariables, TypedDocumentNode } from '@apollo/client';
import { useApolloClient } from '@apollo/client/react';
import { useCallback, useEffect, useEffectEvent, useState } from 'react';

/** Sends a query past the cache. */
export type Ask = <Data, Variables extends OperationVariables>(
  query: TypedDocumentNode<Data, Variables>,
  variables: NoInfer<Variables>,
) => Promise<Data>;

/** This is the part of `useQuery`'s result that a view needs. */
export interface Answer<Data> {
  data: Data | undefined;
  previousData?: Data;
  error?: unknown;
  loading: boolean;
  refetch(): Promise<unknown>;
}

export function useAsk(): Ask {
  const client = useApolloClient();
  return async (query, variables) => {
    const context = { queryDeduplication: false };
    const { data } = await client.query({ query, variables, context, fetchPolicy: 'no-cache' });
    return data as NonNullable<typeof data>;
  };
}

/**
 * Runs `load` whenever its `inputs` change in value. Its signal is aborted once the answer is no
 * longer wanted, and it can then ask nothing more.
 */
export function useAnswer<Data>(
  inputs: unknown[],
  load: (ask: Ask, signal: AbortSignal) => Promise<Data>,
): Answer<Data> {
  const ask = useAsk();
  const [attempt, setAttempt] = useState(0);
  const key = JSON.stringify([inputs, attempt]);
  const [last, setLast] = useState<{ key?: string; data?: Data; error?: unknown }>({});
  const start = useEffectEvent((signal: AbortSignal) =>
    load((query, variables) => {
      signal.throwIfAborted();
      return ask(query, variables);
    }, signal),
  );
  useEffect(() => {
    const controller = new AbortController();
    const { signal } = controller;
    start(signal).then(
      (data) => signal.aborted || setLast({ key, data }),
      (error: unknown) => signal.aborted || setLast(({ data }) => ({ key, data, error })),
    );
    return () => controller.abort();
  }, [key]);

  const refetch = useCallback(async () => setAttempt((count) => count + 1), []);
  const loading = last.key !== key;
  const error = loading ? undefined : last.error;
  const data = loading || error ? undefined : last.data;
  return { data, previousData: last.data, error, loading, refetch };
}
