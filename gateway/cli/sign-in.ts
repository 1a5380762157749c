import { randomBytes } from 'node:crypto';
import type { AddressInfo } from 'node:net';
import { fastify } from 'fastify';
import { ConfigError, messageOf, OperatorError } from '../../platform/errors/errors.js';
import type { Source } from '../../platform/vendor/sources.js';
import { printable } from './printable.js';

const TIMEOUT_MS = 600_000;
const loopbackNames = ['localhost', '127.0.0.1', '[::1]'];

/** Runs a source's browser sign-in, with a callback on loopback: RFC 8252, section 7.3. */
export async function signIn(
  { adapter, vendor }: Source,
  show: (url: string) => void,
): Promise<void> {
  const { login } = adapter;
  if (!login) {
    throw new ConfigError(
      `${vendor.title} needs no sign-in: its credentials go in the configuration.`,
    );
  }
  const callback = new URL(login.callbackUrl ?? 'http://127.0.0.1:0/');
  if (callback.protocol !== 'http:' || !loopbackNames.includes(callback.hostname)) {
    throw new ConfigError(
      `The callback must be an http URL on this machine, not ${callback.href}.`,
    );
  }

  const state = randomBytes(16).toString('hex');
  const server = callbackServer(callback.pathname, state);
  try {
    const port = await server.listen(callback);
    const attempt = login.begin({
      state,
      callbackUrl: login.callbackUrl ?? `http://127.0.0.1:${port}/`,
    });
    show(attempt.url);
    await attempt.finish(await server.code);
  } finally {
    await server.close();
  }
}

function callbackServer(path: string, state: string) {
  const app = fastify();
  app.addContentTypeParser(
    'application/x-www-form-urlencoded',
    { parseAs: 'string' },
    (_request, body, done) => done(null, Object.fromEntries(new URLSearchParams(String(body)))),
  );

  let timer: NodeJS.Timeout;
  const code = new Promise<string>((resolve, reject) => {
    const giveUp = (): void => reject(new OperatorError('Nobody approved within ten minutes.'));
    timer = setTimeout(giveUp, TIMEOUT_MS);
    // A vendor may answer in the query or in a posted form.
    app.all(path, async ({ query, body }, reply) => {
      const fields: Record<string, unknown> = { ...(query as object), ...(body as object) };
      reply.type('text/plain').header('connection', 'close');
      if (fields.state !== state)
        return reply.code(400).send('This is not the sign-in that was begun.');
      if (typeof fields.code === 'string') {
        resolve(fields.code);
        return 'Approved. You can close this page and return to the terminal.';
      }
      const reason = printable(
        String(fields.error_description ?? fields.error ?? 'no code was sent'),
      );
      reject(new OperatorError(`The sign-in was refused: ${reason}`));
      return 'The sign-in was refused. The terminal says why.';
    });
  });

  return {
    code,
    async listen({ hostname, port }: URL): Promise<number> {
      const address = { host: hostname.replace(/[[\]]/g, ''), port: Number(port || 80) };
      await app.listen(address).catch((error: unknown) => {
        throw new OperatorError(`Cannot listen for the callback: ${messageOf(error)}`);
      });
      return (app.server.address() as AddressInfo).port;
    },
    async close(): Promise<void> {
      clearTimeout(timer);
      await app.close();
    },
  };
}
