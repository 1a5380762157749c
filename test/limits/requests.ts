import { once } from 'node:events';
import WebSocket from 'ws';
import type { Client } from '../support/client.js';

export const repeat = (count: number, each: (n: number) => string) =>
  Array.from({ length: count }, (_, n) => each(n)).join(' ');

export const tooCostly = (words: string) => ({
  errors: [{ message: expect.stringContaining(words), extensions: { code: 'QUERY_TOO_COSTLY' } }],
});

export async function costOf(client: Client, query: string, variables?: object) {
  return JSON.parse(await (await client.post(query, variables)).text()).extensions.cost;
}

/** Returns how much of the key's cost budget for the minute `act` uses. */
export async function chargeFor(client: Client, act: () => Promise<unknown>) {
  const left = async () => (await costOf(client, '{ __typename }')).remaining;
  const before = await left();
  await act();
  return before - (await left()) - 1;
}

/** Opens a raw WebSocket. If the client has a key, it also waits for `connection_ack`. */
export async function openSocket({ url, key }: Client) {
  const socket = new WebSocket(`${url}/graphql`, 'graphql-transport-ws').on('error', () => {});
  const closed = new Promise<[number, string]>((resolve) =>
    socket.on('close', (code, reason) => resolve([code, String(reason)])),
  );
  const send = (message: object) => socket.send(JSON.stringify(message));
  await once(socket, 'open');
  if (key) {
    send({ type: 'connection_init', payload: { authorization: `Bearer ${key}` } });
    await Promise.race([once(socket, 'message'), closed]);
  }
  const messages: any[] = [];
  socket.on('message', (data) => messages.push(JSON.parse(String(data))));
  const run = (id: unknown, query: string, variables?: object) =>
    send({ type: 'subscribe', id: String(id), payload: { query, variables } });
  return { socket, closed, messages, send, run };
}
