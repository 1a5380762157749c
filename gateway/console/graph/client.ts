import { ApolloClient, ApolloLink, HttpLink, InMemoryCache, makeVar } from '@apollo/client';
import { ErrorLink } from '@apollo/client/link/error';
import { GraphQLWsLink } from '@apollo/client/link/subscriptions';
import { relayStylePagination } from '@apollo/client/utilities';
import { createClient } from 'graphql-ws';
import { credentialsOf, graphUrl, socketUrl } from './key.js';
import { faultOf } from './problems.js';

/** The pause before whatever has been cut off is tried again. */
export const RETRY_MS = 2000;

/** Whether the WebSocket that carries subscriptions is open. */
export const isSocketOpen = makeVar(false);

/** One client, and so one cache, for one key. `onRefused` hears when the gateway does not take it. */
export function clientFor(key: string, onRefused: (reason: string) => void): ApolloClient {
  const credentials = credentialsOf(key);
  const socket = createClient({
    url: socketUrl,
    connectionParams: credentials,
    retryAttempts: Infinity,
    shouldRetry: () => true,
    retryWait: () => new Promise((resolve) => setTimeout(resolve, RETRY_MS)),
    on: { connected: () => isSocketOpen(true), closed: () => isSocketOpen(false) },
  });
  const refusals = new ErrorLink(({ error }) => {
    const { code, message } = faultOf(error);
    if (code === 'UNAUTHENTICATED') onRefused(message);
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
  };
  return new ApolloClient({
    link: refusals.concat(transport),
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
