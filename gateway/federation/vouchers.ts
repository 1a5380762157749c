// A subgraph sees only its part of an operation, which no allow-list names and which has already
// been paid for. A voucher is our gateway's word that it admitted the whole. It is no credential:
// it holds only beside the key that it was made for, and the subgraph still checks that key.
import type { Secrets } from '../../platform/access/secrets.js';
import { Fault } from '../../platform/errors.js';
import type { Context } from '../../platform/graph/index.js';

export const VOUCHER_HEADER = 'sitegraph-voucher';

/** Long enough for clocks that differ a little. */
const LIFETIME_MS = 300_000;

interface Voucher {
  /** Of the caller's request to the gateway. */
  id: string;
  origin: string;
  expiresAt: number;
}

export function voucherFor({ platform, request: { id, origin, authorization } }: Context): string {
  const voucher: Voucher = { id, origin, expiresAt: Date.now() + LIFETIME_MS };
  const claim = Buffer.from(JSON.stringify(voucher)).toString('base64url');
  return `${claim}.${platform.secrets.sign(signedText(claim, authorization))}`;
}

export function redeemVoucher(text: string, secrets: Secrets, authorization?: string): Voucher {
  const [claim, signature = ''] = text.split('.');
  if (!secrets.verify(signedText(claim, authorization), signature)) {
    const advice = 'a gateway and its subgraphs need the same SITEGRAPH_SECRET';
    throw new Fault('FORBIDDEN', `The gateway's voucher is not valid: ${advice}.`);
  }
  const voucher = JSON.parse(Buffer.from(claim, 'base64url').toString()) as Voucher;
  if (voucher.expiresAt > Date.now()) return voucher;
  throw new Fault('FORBIDDEN', "The gateway's voucher has expired: check both machines' clocks.");
}

function signedText(claim: string, authorization = ''): string {
  return `voucher/${claim}/${authorization.trim()}`;
}
