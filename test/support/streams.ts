import { createClient as createSseClient } from 'graphql-sse';
import { createClient as createWsClient } from 'graphql-ws';
import WebSocket from 'ws';
import type { Answer, Client } from './client.js';

export const transports = ['WebSocket', 'SSE'] as const;

/** Subscribes with the stock client of either protocol. */
export function subscribe(
  { url, key }: Client,
  transport: (typeof transports)[number],
  query: string,
  variables?: Record<string, unknown>,
) {
  const headers: Record<string, string> = key ? { authorization: `Bearer ${key}` } : {};
  const options = { url: `${url}/graphql`, retryAttempts: 0 };
  const client =
    transport === 'SSE'
      ? createSseClient({ ...options, headers })
      : createWsClient({ ...options, webSocketImpl: WebSocket, connectionParams: headers });
  const results = client.iterate({ query, variables }) as AsyncIterableIterator<Answer>;
  return {
    next: async (): Promise<Answer> => (await results.next()).value,
    /** Waits for the server to complete the subscription, and returns the remaining answers. */
    async rest() {
      const answers: Answer[] = [];
      for await (const answer of results) answers.push(answer);
      await client.dispose();
      return answers;
    },
    close: async () => client.dispose(),
  };
}
