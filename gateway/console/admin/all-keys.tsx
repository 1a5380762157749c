import { useQuery } from '@apollo/client/react';
import { type ReactNode, useEffect, useState } from 'react';
import { ApiKeysDocument, type KeyRowFragment } from '../generated/operations.js';
import { Loaded, nodesOf, Skeleton } from '../ui/loaded.js';

/** Says how a key ended, if it has. */
export function endingOf({ revokedAt, expiresAt }: KeyRowFragment): string | undefined {
  if (revokedAt) return 'Revoked';
  return expiresAt && Date.parse(expiresAt) <= Date.now() ? 'Expired' : undefined;
}

/** Loads every page of the keys, since the graph can neither search them nor list a site's. */
export function AllKeys({ children }: { children(keys: KeyRowFragment[]): ReactNode }): ReactNode {
  const result = useQuery(ApiKeysDocument);
  const [error, setError] = useState<unknown>();
  const { data, loading, fetchMore } = result;
  const after = data?.apiKeys.pageInfo.hasNextPage && data.apiKeys.pageInfo.endCursor;
  useEffect(() => {
    if (after && !loading && !error) fetchMore({ variables: { after } }).catch(setError);
  }, [after, loading, error, fetchMore]);
  const refetch = (): Promise<unknown> => result.refetch().then(() => setError(undefined));

  return (
    <Loaded result={error ? { ...result, error, refetch } : result}>
      {({ apiKeys }) => (after ? <Skeleton /> : children(nodesOf(apiKeys)))}
    </Loaded>
  );
}
