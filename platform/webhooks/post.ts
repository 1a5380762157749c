import { request as httpRequest } from 'node:http';
import { request as httpsRequest } from 'node:https';
import { Webhook as Signer } from 'standardwebhooks';
import { systemCodeOf, UserError } from '../errors/errors.js';
import { withSignal } from '../runtime/abort.js';
import { checkLiteralHost, guardedLookup } from './addresses.js';
import type { AttemptRecord, DeliveryRow, WebhookSettings } from './records.js';

/** Posts one delivery, signed as https://www.standardwebhooks.com lays down, and says how it went. */
export async function post(
  target: { url: string; secret: string | undefined },
  { id, payload }: DeliveryRow,
  { allowedNetworks, timeout }: WebhookSettings,
  stopping: AbortSignal,
): Promise<AttemptRecord> {
  const now = new Date();
  const at = now.toISOString();
  const { secret } = target;
  if (!secret)
    return {
      at,
      error: 'Its signing secret was sealed with a secret that the gateway no longer has.',
    };

  const headers = {
    'content-type': 'application/json',
    'user-agent': 'Sitegraph',
    'webhook-id': id,
    'webhook-timestamp': Math.floor(now.getTime() / 1000),
    'webhook-signature': new Signer(secret).sign(id, now, payload),
  };

  const url = new URL(target.url);
  // Node's own client lets us check the address, and never follows a redirect.
  const send = (signal: AbortSignal): Promise<number> =>
    new Promise((resolve, reject) => {
      checkLiteralHost(url, allowedNetworks);
      const options = {
        method: 'POST',
        headers,
        signal,
        agent: false,
        lookup: guardedLookup(allowedNetworks),
      };
      (url.protocol === 'https:' ? httpsRequest : httpRequest)(url, options, (response) => {
        resolve(response.statusCode ?? 0);
        response.destroy();
      })
        .on('error', reject)
        .end(payload);
    });

  try {
    const status = await withSignal([stopping], { ms: timeout }, send);
    if (status >= 200 && status < 300) return { at, status };
    const isRedirect = status >= 300 && status < 400;
    return {
      at,
      status,
      error: isRedirect ? 'Redirects are not followed.' : `It answered HTTP ${status}.`,
    };
  } catch (error) {
    if (error instanceof UserError) return { at, error: error.message };
    const code = systemCodeOf(error);
    const reason =
      code === 'ABORT_ERR'
        ? `did not answer within ${timeout / 1000} s`
        : `cannot be reached (${code})`;
    return { at, error: `It ${reason}.` };
  }
}
