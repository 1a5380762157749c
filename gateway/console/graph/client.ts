// Connects the console to the gateway: queries over HTTP, subscriptions over a WebSocket, and one
// cache.
import { ApolloClient, ApolloLink, HttpLink, InMemoryCache, makeVar } from '@apollo/client';
import { ErrorLink } from '@apollo/client/link/error';
import { GraphQLWsLink } from '@apollo/client/link/subscriptions';
import { relayStylePagination } from '@apollo/client/utilities';
import { createClient } from 'graphql-ws';
import { credentialsOf, graphUrl, socketUrl } from './key.js';
import { problemOf } from './problems.js';

/** A failed connection or query is retried after this pause. */
export const RETRY_MS = 2000;

/** Tells whether the WebSocket that carries subscriptions is open. */
export const isSocketOpen = makeVar(false);

/**
 * Creates the client, and so the cache, for one key. `onUnauthenticated` is called if the gateway
 * rejects the key.
 */
export function clientFor(key: string, onUnauthenticated: (reason: string) => void): ApolloClient {
  const credentials = credentialsOf(key);
  const socket = createClient({
    url: socketUrl,
    connectionParams: credentials,
    retryAttempts: Infinity,
    shouldRetry: () => true,
    retryWait: () => new Promise((resolve) => setTimeout(resolve, RETRY_MS)),
    on: { connected: () => isSocketOpen(true), closed: () => isSocketOpen(false) },
  });
  const authErrors = new ErrorLink(({ error }) => {
    const { code, message } = problemOf(error);
    if (code === 'UNAUTHENTICATED') onUnauthenticated(message);
  });
  const transport = ApolloLink.split(
    ({ operationType }) => operationType === 'subscription',
    new GraphQLWsLink(socket),
    new HttpLink({ uri: graphUrl, headers: credentials }),
  );

  // A cursor is bound to its filter and order, so each of those has a list of its own.
  const list = relayStylePagination(['filter', 'orderBy', 'search', 'statuses']);
  const fields = {
    assets: list,
    scenes: list,
    projects: list,
    sites: list,
    jobs: list,
    apiKeys: list,
    webhooks: list,
  };
  return new ApolloClient({
    link: authErrors.concat(transport),
    cache: new InMemoryCache({ typePolicies: { Query: { fields } } }),
    defaultOptions: {
      watchQuery: { fetchPolicy: 'cache-and-network', nextFetchPolicy: afterFirstFetch },
    },
  });
}

/** A view asks the gateway when it opens or its variables change, and otherwise follows the cache. */
const afterFirstFetch: ApolloClient.WatchQueryOptions['nextFetchPolicy'] = (
  current,
  { reason, initialFetchPolicy },
) => {
  if (reason === 'variables-changed') return initialFetchPolicy;
  return current === 'cache-and-network' ? 'cache-first' : current;
};
