// Sends what no stock client would, and may leave the responses unread.
import { once } from 'node:events';
import { Agent, request } from 'node:http';
import { connect } from 'node:net';
import { setTimeout as sleep } from 'node:timers/promises';
import WebSocket from 'ws';

/** Responses are left unread, and a flood lasts, for this long. */
const HOLD_MS = 4000;

interface Post {
  key?: string | null;
  path?: string;
  accept?: string;
  isUnread?: boolean;
}

/** Each method returns its outcome in a few words. */
export class HostileClient {
  private readonly agent = new Agent({ keepAlive: true });

  constructor(
    private readonly url: string,
    private readonly key: string,
  ) {}

  post(body: Buffer, { key = this.key, path = '', accept, isUnread }: Post = {}): Promise<string> {
    const headers = {
      'content-type': 'application/json',
      ...(key && { authorization: `Bearer ${key}` }),
      ...(accept && { accept }),
    };
    return new Promise((resolve) => {
      const { agent } = this;
      const sent = request(new URL(path, this.url), { method: 'POST', headers, agent });
      sent.on('response', (response) => {
        response.on('error', () => resolve('cut off'));
        if (isUnread) return;
        let start = '';
        response.on('data', (chunk: Buffer) => (start ||= chunk.toString('utf8', 0, 4000)));
        response.on('end', () => resolve(outcomeOf(start)));
      });
      sent.on('error', () => resolve('cut off')).end(body);
      if (!isUnread) return;
      setTimeout(() => {
        resolve('unread');
        sent.destroy();
      }, HOLD_MS);
    });
  }

  /** Sends one request after another on each of `connections`, for a few seconds. */
  async flood(connections: number, bodyOf: (n: number) => Buffer, post?: Post): Promise<string[]> {
    const [outcomes, end] = [[] as string[], performance.now() + HOLD_MS];
    let sent = 0;
    const call = async (): Promise<void> => {
      while (performance.now() < end) outcomes.push(await this.post(bodyOf(sent++), post));
    };
    await Promise.all(Array.from({ length: connections }, call));
    return outcomes;
  }

  /** Sends GET requests down one connection, and reads no answer. */
  async pipeline(query: string, count: number): Promise<string> {
    const { hostname, port, host, pathname } = new URL(this.url);
    const target = `${pathname}?query=${encodeURIComponent(query)}`;
    const one = `GET ${target} HTTP/1.1\r\nHost: ${host}\r\nAuthorization: Bearer ${this.key}\r\n\r\n`;
    const socket = connect(Number(port), hostname).on('error', () => {});
    socket.write(one.repeat(count));
    await sleep(HOLD_MS);
    socket.destroy();
    return 'unread';
  }

  /** Opens a WebSocket, with the key or with none, and calls `act` on it. */
  async onSocket(hasKey: boolean, act: (socket: WebSocket) => void): Promise<string> {
    // A mask of zeros spares this process, which also times the other caller, a pass over each message.
    const generateMask = (mask: Buffer): void => void mask.fill(0);
    const socket = new WebSocket(this.url, 'graphql-transport-ws', { generateMask });
    const closed = new Promise<string>((resolve) => {
      socket.on('error', () => {}).on('close', (code) => resolve(`closed with ${code}`));
    });
    await Promise.race([once(socket, 'open').catch(() => {}), closed]);
    if (hasKey) {
      const payload = { authorization: `Bearer ${this.key}` };
      socket.send(JSON.stringify({ type: 'connection_init', payload }));
      await once(socket, 'message');
    }
    if (socket.readyState === socket.OPEN) act(socket);
    const outcome = await Promise.race([closed, sleep(HOLD_MS, 'left open')]);
    socket.terminate();
    return outcome;
  }

  close(): void {
    this.agent.destroy();
  }
}

function outcomeOf(answer: string): string {
  const limit = /\((limits\.\w+)\)/.exec(answer)?.[1];
  return limit ?? /"code":"(\w+)"/.exec(answer)?.[1] ?? 'answered';
}
