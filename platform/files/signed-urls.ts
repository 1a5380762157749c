import type { Caller } from '../access/caller.js';
import type { Callers } from '../access/callers.js';
import type { Secrets } from '../access/secrets.js';
import { ApiError } from '../errors/errors.js';
import { baseNameOf, encodeName } from './file-names.js';

/** What a URL may be used for. Each is also the first segment of its path. */
export type UrlPurpose = 'files' | 'thumbnails' | 'views' | 'uploads';

const HOUR_MS = 3_600_000;

/** URLs that stand in for a key: each is bound to one caller's secret, one item and one purpose. */
export class SignedUrls {
  constructor(
    private readonly secrets: Secrets,
    private readonly callers: Callers,
  ) {}

  /**
   * URLs expire on the hour, so that one stays the same for an hour and clients can cache what it
   * serves.
   */
  expiryOf(purpose: UrlPurpose): number {
    return (Math.floor(Date.now() / HOUR_MS) + (purpose === 'uploads' ? 25 : 2)) * HOUR_MS;
  }

  pathOf(purpose: UrlPurpose, caller: Caller, item: { id: string; name: string }): string {
    const ticket = Buffer.from(this.callers.urlTicketOf(caller)).toString('base64url');
    const claim = `${item.id}.${(this.expiryOf(purpose) / HOUR_MS).toString(36)}.${ticket}`;
    const name = urlNameOf(item.name);
    const signature = this.secrets.sign(signedTextOf(purpose, claim, name));
    return `/${purpose}/${claim}.${signature}/${encodeName(name)}`;
  }

  /**
   * Checks a URL's token, and that its caller may still act. It does not check that the caller sees
   * the item.
   */
  async redeem(
    purpose: UrlPurpose,
    token: string,
    name: string,
  ): Promise<{ caller: Caller; id: string }> {
    const [id, hour, ticket, signature = ''] = token.split('.');
    if (!this.secrets.verify(signedTextOf(purpose, `${id}.${hour}.${ticket}`, name), signature)) {
      throw new ApiError('FORBIDDEN', 'This URL is not valid.');
    }
    if (parseInt(hour, 36) * HOUR_MS <= Date.now()) {
      throw new ApiError('FORBIDDEN', 'This URL has expired. Ask the graph for a new one.');
    }
    const caller = await this.callers.redeemUrlTicket(Buffer.from(ticket, 'base64url').toString());
    return { caller, id };
  }
}

/**
 * A file's name is not signed, so that a model's relative references resolve beside it. A picture's
 * is, since it holds the size: whoever is shown a thumbnail must not reach its original.
 */
function signedTextOf(purpose: UrlPurpose, claim: string, name: string): string {
  return purpose === 'thumbnails' ? `${purpose}/${claim}/${name}` : `${purpose}/${claim}`;
}

/** The last segment of an item's URL. */
export function urlNameOf(name: string): string {
  const base = Buffer.from(baseNameOf(name)).toString();
  return /^\.*$/.test(base) ? 'file' : base;
}
