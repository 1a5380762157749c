import { createRemoteJWKSet, errors, type JWTPayload, jwtVerify } from 'jose';
import { z } from 'zod';
import { Fault } from '../errors.js';
import { digestOf, typeOfId } from '../ids.js';
import { httpUrl, isoTime } from '../values.js';
import { type Caller, Scope, unlimitedScopes } from './caller.js';

export const jwtSettings = z.strictObject({
  jwksUrl: httpUrl,
  issuer: z.string(),
  audience: z.string(),
  scopesClaim: z.string().default('scope'),
  /** Keeps a scope that means something else at the provider, such as `admin`, from counting here. */
  scopePrefix: z.string().default('sitegraph:'),
  sitesClaim: z.string().default('sites'),
});
export type JwtSettings = z.output<typeof jwtSettings>;

const CLOCK_TOLERANCE_S = 5;
/** A signed URL carries its caller's sites, and a URL cannot grow without end. */
const MAX_SITES = 100;

/** Accepts the tokens of the operator's own identity provider, so that a browser needs no secret. */
export class JwtVerifier {
  /** Begins the id of every caller that it accepts. */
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
      if (isTokensFault(error))
        throw new Fault('UNAUTHENTICATED', `The token is not valid: ${error.message}.`);
      // Not UNAUTHENTICATED, on which a client would sign its user out.
      const message = "The identity provider's keys (jwt.jwksUrl) cannot be fetched.";
      throw new Fault('INTERNAL_SERVER_ERROR', message, { retryable: true });
    });
    return this.callerOf(payload);
  }

  private callerOf(claims: JWTPayload): Caller {
    const { scopesClaim, scopePrefix, sitesClaim } = this.settings;
    // A token with no such claim is granted no site, never all of them.
    const sites = listOf(claims[sitesClaim]);
    const siteIds = sites.includes('*') ? null : sites.filter((id) => typeOfId(id) === 'Site');
    if (siteIds && siteIds.length > MAX_SITES) {
      throw new Fault('UNAUTHENTICATED', `A token may name at most ${MAX_SITES} sites.`);
    }
    const given = listOf(claims[scopesClaim]).map((scope) => scope.toLowerCase());
    const scopes = Object.values(Scope)
      .filter((scope) => given.includes(`${scopePrefix}${scope}`.toLowerCase()))
      .filter((scope) => !siteIds || !unlimitedScopes.includes(scope));
    return {
      id: this.idPrefix + digestOf(claims.sub),
      name: String(claims.sub).slice(0, 100),
      scopes,
      siteIds,
      expiresAt: isoTime(((claims.exp ?? 0) + CLOCK_TOLERANCE_S) * 1000),
    };
  }
}

function isTokensFault(error: unknown): error is errors.JOSEError {
  const providersFaults = [errors.JOSEError.code, errors.JWKSTimeout.code, errors.JWKSInvalid.code];
  return error instanceof errors.JOSEError && !providersFaults.includes(error.code);
}

/** Providers write a list as an array, or as one string with spaces. */
function listOf(claim: unknown): string[] {
  if (typeof claim === 'string') return claim.split(/[\s,]+/);
  return Array.isArray(claim) ? claim.filter((item) => typeof item === 'string') : [];
}
