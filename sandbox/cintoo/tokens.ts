import { randomBytes, randomUUID } from 'node:crypto';
import type { Server } from '../kit/index.js';
import type { User } from './records.js';

const accessSeconds = 3 * 3600;
const refreshMilliseconds = 21 * 86_400_000;
const refreshTokensPerUser = 10;

export interface TokenPair {
  access_token: string;
  refresh_token: string;
  token_type: 'Bearer';
  expires_in: number;
  user_id: string;
}

export class Tokens {
  private readonly holders = new Map<string | undefined, User>();
  private readonly refreshTokens = new Map<string, { user: User; expiresAt: number }>();

  constructor(private readonly accessTokens: Server['tokens']) {}

  /** A user's eleventh live refresh token revokes their oldest. */
  issue(user: User): TokenPair {
    const accessToken = this.accessTokens.issue(jwtFor(user), accessSeconds);
    this.holders.set(accessToken, user);
    const refreshToken = randomBytes(32).toString('hex');
    this.refreshTokens.set(refreshToken, { user, expiresAt: Date.now() + refreshMilliseconds });
    const alive = [...this.refreshTokens].filter(([, grant]) => grant.user === user);
    if (alive.length > refreshTokensPerUser) this.refreshTokens.delete(alive[0][0]);
    return {
      access_token: accessToken,
      refresh_token: refreshToken,
      token_type: 'Bearer',
      expires_in: accessSeconds,
      user_id: user.api1Id,
    };
  }

  /** Spends a refresh token. Earlier access tokens stay valid. */
  refresh(token: string): TokenPair | undefined {
    const grant = this.refreshTokens.get(token);
    this.refreshTokens.delete(token);
    return grant && grant.expiresAt > Date.now() ? this.issue(grant.user) : undefined;
  }

  userOf(accessToken: string | undefined): User | undefined {
    const isValid = this.accessTokens.status(accessToken) === 'valid';
    return isValid ? this.holders.get(accessToken) : undefined;
  }
}

/** Clients may decode the claims. The signature is random bytes, as tokens are looked up whole. */
function jwtFor(user: User): string {
  const iat = Math.floor(Date.now() / 1000);
  const claims = { sub: user.api1Id, jti: randomUUID(), iat, exp: iat + accessSeconds };
  const parts = [{ alg: 'HS256', typ: 'JWT' }, claims].map((part) =>
    Buffer.from(JSON.stringify(part)),
  );
  return [...parts, randomBytes(32)].map((part) => part.toString('base64url')).join('.');
}
