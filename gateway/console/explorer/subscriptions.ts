import type { SubscriptionClient } from '@graphiql/toolkit';
import type { GraphQLFormattedError } from 'graphql';
import { CloseCode, createClient } from 'graphql-ws';
import { credentialsOf, socketUrl } from '../graph/key.js';

type Json = Record<string, unknown>;

/** graphql-ws fails with the operation's errors, or else with an event of the socket's. */
function errorsOf(failure: unknown, key: string): GraphQLFormattedError[] {
  if (Array.isArray(failure)) return failure as GraphQLFormattedError[];
  const { code, reason } = failure as Partial<CloseEvent>;
  if (code !== CloseCode.Forbidden)
    return [{ message: reason || 'The connection to the gateway failed. Run it again.' }];
  const problem = key ? 'The key is not accepted.' : 'This needs a key.';
  return [{ message: `${problem} Put a valid one in the box above.` }];
}

/** Runs subscriptions, and gives a failure at once, as a result that says what went wrong. */
export function subscriptionsWith(key: string): SubscriptionClient {
  const connectionParams = credentialsOf(key);
  const client = createClient({ url: socketUrl, connectionParams, retryAttempts: 0 });
  return {
    iterate(request) {
      const results = client.iterate<Json, Json>(request);
      const next = results.next.bind(results);
      results.next = () =>
        next().catch((failure) => ({ value: { errors: errorsOf(failure, key) } }));
      return results;
    },
  };
}
