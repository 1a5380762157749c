import { randomBytes, randomUUID } from 'node:crypto';
import { SignJWT } from 'jose';
import type { Server } from '../../kit/index.js';

export const audience = 'https://assetplatform.io';

/** Issues access and refresh tokens. A subject is the id of a user or of a portal. */
export class Tokens {
  lifetimeSeconds = 30 * 86_400;
  /**
   * Real clients report both behaviours: a refresh token that lasts, and one that is replaced on
   * each use.
   */
  rotateRefreshTokens = false;
  /** Holds the subject of each refresh token that still works. */
  readonly refreshTokens = new Map<string, string>();
  private readonly subjects = new Map<string, string>();
  private readonly key = randomBytes(32);

  constructor(private readonly issued: Server['tokens']) {}

  async issueAccessToken(subject: string): Promise<string> {
    const token = await new SignJWT({ sub: subject, aud: audience, jti: randomUUID() })
      .setProtectedHeader({ alg: 'HS256', typ: 'JWT' })
      .setIssuedAt()
      .setExpirationTime(`${this.lifetimeSeconds}s`)
      .sign(this.key);
    this.subjects.set(token, subject);
    return this.issued.issue(token, this.lifetimeSeconds);
  }

  issueRefreshToken(subject: string): string {
    const token = `v1.${randomBytes(24).toString('base64url')}`;
    this.refreshTokens.set(token, subject);
    return token;
  }

  revokeRefreshTokens(): void {
    this.refreshTokens.clear();
  }

  subjectOf(accessToken = ''): string | undefined {
    return this.issued.status(accessToken) === 'valid' ? this.subjects.get(accessToken) : undefined;
  }
}
