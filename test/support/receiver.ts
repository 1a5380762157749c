// A loopback server that receives webhooks, and the operations by which their owners manage them.
import { createServer } from 'node:http';
import { text } from 'node:stream/consumers';
import { type Client, eventually } from './client.js';
import { listenOnLoopback } from './free-port.js';

interface Reply {
  status: number;
  headers?: Record<string, string>;
}

export const ACCEPTED: Reply = { status: 204 };

/** One path of a receiver, with what has been posted to it. */
export class Endpoint {
  readonly posts: { id: string; headers: Record<string, string>; body: string; data: any }[] = [];

  constructor(
    readonly url: string,
    public reply: () => Reply | Promise<Reply>,
  ) {}

  get changes(): any[] {
    return this.posts.flatMap(({ data }) => data.changes ?? []);
  }

  get jobs(): any[] {
    return this.posts.flatMap(({ data }) => data.job ?? []);
  }

  get resyncs(): string[] {
    return this.posts.flatMap(({ data }) => data.resync?.reason ?? []);
  }

  /** Waits for the first change that has this name, and this kind if one is given. */
  change(name: string, kind?: string) {
    return eventually(() =>
      this.changes.find((it) => it.name === name && it.kind === (kind ?? it.kind)),
    );
  }

  job(id: string) {
    return eventually(() => this.jobs.find((it) => it.id === id));
  }

  /** Leaves requests unanswered. The function that it returns answers them, and accepts later ones. */
  hold() {
    let release: (reply: Reply) => void;
    const held = new Promise<Reply>((resolve) => (release = resolve));
    this.reply = () => held;
    return (reply = ACCEPTED) => {
      this.reply = () => ACCEPTED;
      release(reply);
    };
  }
}

export async function startReceiver() {
  const endpoints: Endpoint[] = [];
  const server = createServer(async (request, response) => {
    const endpoint = endpoints[Number(request.url!.slice(1))];
    const [headers, body] = [request.headers as Record<string, string>, await text(request)];
    endpoint.posts.push({ id: headers['webhook-id'], headers, body, data: JSON.parse(body).data });
    const reply = await endpoint.reply();
    response.writeHead(reply.status, reply.headers).end();
  });
  const { url } = await listenOnLoopback(server);
  return {
    endpoint(reply: Endpoint['reply'] = () => ACCEPTED) {
      endpoints.push(new Endpoint(`${url}/${endpoints.length}`, reply));
      return endpoints.at(-1)!;
    },
    close() {
      server.close();
      server.closeAllConnections();
    },
  };
}
export type Receiver = Awaited<ReturnType<typeof startReceiver>>;

const WEBHOOKS = `{ webhooks(first: 100) { nodes {
  id owner { id } sites { id } disabledReason disabledAt pausedUntil
  deliveries(first: 100) { totalCount nodes { id status payload nextAttemptAt attempts { at status error } } }
} } }`;

/** Makes a webhook, for both events unless `more` says otherwise. */
export async function register(client: Client, { url }: { url: string }, more: object = {}) {
  const input = { url, events: ['CATALOG_CHANGED', 'JOB_FINISHED'], ...more };
  const made = await client.mutate('createWebhook', input, 'webhook { id } secret');
  if (!made.webhook) throw new Error(`It was refused: ${JSON.stringify(made.userErrors)}`);
  const id: string = made.webhook.id;
  const read = async (reader = client) =>
    (await reader.data(WEBHOOKS)).webhooks.nodes.find((it: any) => it.id === id);
  /** Waits for a delivery of which `test` holds. */
  const delivery = (test: (delivery: any) => unknown, reader = client) =>
    eventually(async () => (await read(reader)).deliveries.nodes.find(test));
  return { id, secret: made.secret as string, read, delivery };
}

/** Starts a receiver for the enclosing `describe`, and deletes every webhook after each test. */
export function useReceiver(admin: () => Client): Receiver {
  const receiver = {} as Receiver;
  beforeAll(async () => void Object.assign(receiver, await startReceiver()));
  afterEach(async () => {
    const { webhooks } = await admin().data('{ webhooks(first: 250) { nodes { id } } }');
    for (const { id } of webhooks.nodes) await admin().mutate('deleteWebhook', { id });
  });
  afterAll(() => receiver.close());
  return receiver;
}
