// A subgraph sees only its part of an operation, which is on no allow-list and has already been
// charged for. An admission token is the gateway's signed statement that it admitted the whole
// operation. It is not a credential: it is valid only with the key that it was made for, and the
// subgraph still checks that key.
import type { Secrets } from '../../platform/access/secrets.js';
import { ApiError } from '../../platform/errors/errors.js';
import type { Context } from '../../platform/graph/index.js';

export const ADMISSION_HEADER = 'sitegraph-voucher';

/** The lifetime allows for clocks that differ a little. */
const LIFETIME_MS = 300_000;

interface Admission {
  /** Identifies the caller's request to the gateway. */
  id: string;
  origin: string;
  expiresAt: number;
}

export function admissionTokenFor({
  platform,
  request: { id, origin, authorization },
}: Context): string {
  const admission: Admission = { id, origin, expiresAt: Date.now() + LIFETIME_MS };
  const claim = Buffer.from(JSON.stringify(admission)).toString('base64url');
  return `${claim}.${platform.secrets.sign(signedText(claim, authorization))}`;
}

export function verifyAdmissionToken(
  text: string,
  secrets: Secrets,
  authorization?: string,
): Admission {
  const [claim, signature = ''] = text.split('.');
  if (!secrets.verify(signedText(claim, authorization), signature)) {
    const advice = 'a gateway and its subgraphs need the same SITEGRAPH_SECRET';
    throw new ApiError('FORBIDDEN', `The gateway's admission token is not valid: ${advice}.`);
  }
  const admission = JSON.parse(Buffer.from(claim, 'base64url').toString()) as Admission;
  if (admission.expiresAt > Date.now()) return admission;
  throw new ApiError(
    'FORBIDDEN',
    "The gateway's admission token has expired: check both machines' clocks.",
  );
}

function signedText(claim: string, authorization = ''): string {
  return `voucher/${claim}/${authorization.trim()}`;
}
