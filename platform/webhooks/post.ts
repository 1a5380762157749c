import { request as httpRequest, type IncomingMessage } from 'node:http';
import { request as httpsRequest } from 'node:https';
import { Webhook as Signer } from 'standardwebhooks';
import { systemCodeOf, UserError } from '../errors/errors.js';
import { restFor, withSignal } from '../runtime/abort.js';
import { retryAfterMs } from '../vendor/transport.js';
import { checkLiteralHost, guardedLookup } from './addresses.js';
import type { AttemptRecord, WebhookSettings } from './records.js';

interface Target {
  url: string;
  owner: string | null;
  secret: string | undefined;
}

export interface Outcome {
  attempt: AttemptRecord;
  /** How long a receiver that refused the message asked us to wait. */
  waitMs?: number;
}

const SECRET_LOST = 'Its signing secret was sealed with a secret that the gateway no longer has.';
const UNANSWERED =
  'It gave no answer. Check that its host has a public address, is listening and has a valid certificate.';

/** Posts one message, signed as https://www.standardwebhooks.com lays down, and says how it went. */
export async function post(
  { url, owner, secret }: Target,
  { id, body }: { id: string; body: string },
  { allowedNetworks, timeout }: WebhookSettings,
  stopping: AbortSignal,
): Promise<Outcome> {
  const now = new Date();
  const at = now.toISOString();
  if (!secret) return { attempt: { at, error: SECRET_LOST } };

  const headers = {
    'content-type': 'application/json',
    'user-agent': 'Sitegraph',
    'webhook-id': id,
    'webhook-timestamp': Math.floor(now.getTime() / 1000),
    'webhook-signature': new Signer(secret).sign(id, now, body),
  };

  const target = new URL(url);
  // Node's own client lets us check the address, and never follows a redirect.
  const send = (signal: AbortSignal): Promise<IncomingMessage> =>
    new Promise((resolve, reject) => {
      checkLiteralHost(target, allowedNetworks);
      const lookup = guardedLookup(allowedNetworks, { owner, signal });
      const options = { method: 'POST', headers, signal, agent: false, lookup };
      (target.protocol === 'https:' ? httpsRequest : httpRequest)(target, options, (response) => {
        resolve(response);
        response.destroy();
      })
        .on('error', reject)
        // Node reports no error when a reply that switches protocols closes the request.
        .on('close', () => reject(new UserError('NO_ANSWER', 'It closed the connection.')))
        .end(body);
    });

  const deadline = performance.now() + timeout;
  try {
    return outcomeOf(at, await withSignal([stopping], { ms: timeout }, send));
  } catch (error) {
    const cause = causeOf(error, timeout);
    if (owner === null) return { attempt: { at, error: cause } };
    // To a key, a private name, an unknown name, a closed port and a silent one must be alike, in
    // their words and in how long they take.
    const rest = Math.max(deadline - performance.now(), 0);
    await restFor(rest, stopping);
    return { attempt: { at, error: UNANSWERED, cause } };
  }
}

function outcomeOf(at: string, { statusCode: status = 0, headers }: IncomingMessage): Outcome {
  if (status >= 200 && status < 300) return { attempt: { at, status } };
  const isRedirect = status >= 300 && status < 400;
  const error = isRedirect ? 'Redirects are not followed.' : `It answered HTTP ${status}.`;
  return { attempt: { at, status, error }, waitMs: retryAfterMs(headers['retry-after'] ?? null) };
}

function causeOf(error: unknown, timeout: number): string {
  if (error instanceof UserError) return error.message;
  const code = systemCodeOf(error);
  if (code === 'ABORT_ERR') return `It did not answer within ${timeout / 1000} s.`;
  return `It cannot be reached (${code}).`;
}
