import { Agent, request } from 'node:http';
import { timed } from '../statistics.js';

export interface Operation {
  query: string;
  variables?: object;
}

const agent = new Agent({ keepAlive: true, timeout: 4000 });

/**
 * Sends requests with one key. It shares the cores with the server that it measures, so it uses
 * `http`, which costs less than `fetch`.
 */
export class Client {
  constructor(
    private readonly url: string,
    private readonly key: string,
    private readonly headers: Record<string, string> = {},
  ) {}

  async data<T>(operation: Operation): Promise<T> {
    return (JSON.parse((await this.send(operation)).toString()) as { data: T }).data;
  }

  /** Fails on any error in the answer. */
  send(operation: Operation): Promise<Buffer> {
    const headers = {
      authorization: `Bearer ${this.key}`,
      'content-type': 'application/json',
      ...this.headers,
    };
    return new Promise((resolve, reject) => {
      const sent = request(this.url, { method: 'POST', headers, agent }, (response) => {
        const chunks: Buffer[] = [];
        response.on('data', (chunk: Buffer) => chunks.push(chunk)).on('error', reject);
        response.on('end', () => {
          const body = Buffer.concat(chunks);
          if (response.statusCode === 200 && !body.includes('"errors":')) resolve(body);
          else reject(new Error(`${operation.query} failed: ${body.toString().slice(0, 1000)}`));
        });
      });
      sent.on('error', reject).end(JSON.stringify(operation));
    });
  }

  /** Sends `count` requests one after another, and returns the milliseconds that each took. */
  async times(operation: Operation, count: number): Promise<number[]> {
    const times: number[] = [];
    while (times.length < count) times.push(await timed(() => this.send(operation)));
    return times;
  }
}

/**
 * Has each client send requests one after another for `seconds`, and returns the milliseconds that
 * each took.
 */
export async function load(
  clients: Client[],
  operation: Operation,
  seconds: number,
): Promise<number[]> {
  const end = performance.now() + seconds * 1000;
  const times: number[] = [];
  const call = async (client: Client): Promise<void> => {
    while (performance.now() < end) times.push(await timed(() => client.send(operation)));
  };
  await Promise.all(clients.map(call));
  return times;
}
