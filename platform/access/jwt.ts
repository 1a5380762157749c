import { createRemoteJWKSet, errors, type JWTPayload, jwtVerify } from 'jose';
import { z } from 'zod';
import { ApiError } from '../errors/errors.js';
import { unique } from '../values/collections.js';
import { digestOf, typeOfId } from '../values/ids.js';
import { httpUrl } from '../values/schemas.js';
import { isoTime } from '../values/times.js';
import { type Caller, Scope, unlimitedScopes } from './caller.js';

export const jwtSettings = z.strictObject({
  jwksUrl: httpUrl,
  issuer: z.string(),
  audience: z.string(),
  scopesClaim: z.string().default('scope'),
  /**
   * The prefix keeps a scope that means something else at the provider, such as `admin`, from
   * counting here.
   */
  scopePrefix: z.string().default('sitegraph:'),
  sitesClaim: z.string().default('sites'),
});
export type JwtSettings = z.output<typeof jwtSettings>;

const CLOCK_TOLERANCE_S = 5;
/** A signed URL carries its caller's sites, and a URL cannot grow without end. */
const MAX_SITES = 100;
/** The longest that a caller's name may be as JSON, since a signed URL carries the name too. */
const MAX_NAME_BYTES = 102;
/** The last moment that RFC 3339 can write. A later `exp` is most likely in milliseconds. */
const LATEST_EXPIRY_S = Date.UTC(10_000, 0) / 1000 - 1;

/** Accepts the tokens of the operator's own identity provider, so that a browser needs no secret. */
export class JwtVerifier {
  /** This begins the id of every caller that it accepts. */
  readonly idPrefix: string;
  private readonly keys: ReturnType<typeof createRemoteJWKSet>;

  constructor(private readonly settings: JwtSettings) {
    this.idPrefix = `jwt_${digestOf([settings.issuer, settings.audience]).slice(0, 6)}_`;
    this.keys = createRemoteJWKSet(new URL(settings.jwksUrl));
  }

  async verify(token: string): Promise<Caller> {
    const { issuer, audience } = this.settings;
    const expected = {
      issuer,
      audience,
      requiredClaims: ['sub', 'exp'],
      clockTolerance: CLOCK_TOLERANCE_S,
    };
    const { payload } = await jwtVerify(token, this.keys, expected).catch((error: unknown) => {
      if (isTokenError(error)) throw invalid(error.message);
      // The code is not UNAUTHENTICATED, because a client would then sign its user out.
      const message = "The identity provider's keys (jwt.jwksUrl) cannot be fetched.";
      throw new ApiError('INTERNAL_SERVER_ERROR', message, { retryable: true });
    });
    return this.callerOf(payload);
  }

  private callerOf(claims: JWTPayload): Caller {
    const { scopesClaim, scopePrefix, sitesClaim } = this.settings;
    const { sub, exp = 0 } = claims;
    // Users with no subject would all be one caller, and see one another's files.
    if (typeof sub !== 'string' || sub.trim() === '')
      throw invalid('"sub" must be text that names the user');
    if (exp > LATEST_EXPIRY_S) throw invalid('"exp" must be in seconds, and before the year 10000');
    // A token with no such claim is granted no site, never all of them.
    const sites = unique(listOf(claims[sitesClaim]));
    const siteIds = sites.includes('*') ? null : sites.filter((id) => typeOfId(id) === 'Site');
    if (siteIds && siteIds.length > MAX_SITES) {
      throw new ApiError('UNAUTHENTICATED', `A token may name at most ${MAX_SITES} sites.`);
    }
    const given = listOf(claims[scopesClaim]).map((scope) => scope.toLowerCase());
    const scopes = Object.values(Scope)
      .filter((scope) => given.includes(`${scopePrefix}${scope}`.toLowerCase()))
      .filter((scope) => !siteIds || !unlimitedScopes.includes(scope));
    return {
      id: this.idPrefix + digestOf(sub),
      name: nameOf(sub),
      scopes,
      siteIds,
      expiresAt: isoTime(Math.min(exp + CLOCK_TOLERANCE_S, LATEST_EXPIRY_S) * 1000),
    };
  }
}

function invalid(reason: string): ApiError {
  return new ApiError('UNAUTHENTICATED', `The token is not valid: ${reason}.`);
}

/** Returns as much of the subject as fits, in characters that either database can store. */
function nameOf(subject: string): string {
  let name = '';
  for (const character of subject.replace(/[\p{Cc}\p{Cs}]/gu, '\ufffd')) {
    if (Buffer.byteLength(JSON.stringify(name + character)) > MAX_NAME_BYTES) break;
    name += character;
  }
  return name;
}

function isTokenError(error: unknown): error is errors.JOSEError {
  const providerCodes = [errors.JOSEError.code, errors.JWKSTimeout.code, errors.JWKSInvalid.code];
  return error instanceof errors.JOSEError && !providerCodes.includes(error.code);
}

/** Providers write a list as an array, or as one string with spaces. */
function listOf(claim: unknown): string[] {
  if (typeof claim === 'string') return claim.split(/[\s,]+/);
  return Array.isArray(claim) ? claim.filter((item) => typeof item === 'string') : [];
}
