import { ApiError } from '../errors/errors.js';
import { typeOfId } from '../values/ids.js';
import { type ApiKeys, hashSecret } from './api-keys.js';
import { type Caller, systemCaller } from './caller.js';
import { type JwtSettings, JwtVerifier } from './jwt.js';
import type { Secrets } from './secrets.js';

export interface AccessSettings {
  /** A secret that has `ADMIN` without being stored. */
  adminKey?: string;
  /** Treats a request without a key as an admin's. Only the demo sets this, on loopback. */
  keyless?: boolean;
}

export const ADMIN_ID = 'admin';

const admin: Caller = { ...systemCaller, id: ADMIN_ID, name: 'Admin key' };
const visitor: Caller = { ...systemCaller, id: 'demo', name: 'Demo visitor' };

/** Authenticates requests, and later checks whether their callers may still act. */
export class Callers {
  private readonly jwt?: JwtVerifier;
  private readonly adminHash?: string;
  /** This changes with the admin key, so that replacing the key ends what the old one signed. */
  private readonly adminTicket?: string;

  constructor(
    private readonly keys: ApiKeys,
    private readonly secrets: Secrets,
    private readonly settings: AccessSettings,
    jwt?: JwtSettings,
  ) {
    this.jwt = jwt && new JwtVerifier(jwt);
    if (!settings.adminKey) return;
    this.adminHash = hashSecret(settings.adminKey);
    this.adminTicket = `${admin.id}:${secrets.sign(this.adminHash)}`;
  }

  async authenticate(authorization: string | undefined): Promise<Caller> {
    if (!authorization) {
      if (this.settings.keyless) return visitor;
      throw new ApiError('UNAUTHENTICATED', await this.adviceForNoKey());
    }
    const secret = /^Bearer +(\S+) *$/i.exec(authorization)?.[1];
    if (!secret) throw new ApiError('UNAUTHENTICATED', 'Expected "Authorization: Bearer <key>".');

    const hash = hashSecret(secret);
    if (hash === this.adminHash) return admin;
    const isJwt = secret.split('.').length === 3;
    return this.jwt && isJwt ? this.jwt.verify(secret) : this.activeKey('secret_hash', hash);
  }

  /**
   * Returns a ticket: the reference to a caller that a job or a signed URL keeps. A ticket proves
   * nothing by itself, so it must be stored or signed.
   */
  ticketOf(caller: Caller): string {
    // A JWT cannot be looked up later, so the ticket holds its claims. Tokens are short-lived, so
    // work that one started may outlast it.
    if (this.isFromToken(caller)) return JSON.stringify({ ...caller, expiresAt: null });
    return caller.id === admin.id && this.adminTicket ? this.adminTicket : caller.id;
  }

  /** Returns the caller behind a ticket, as they are now. It throws once they may no longer act. */
  async redeem(ticket: string): Promise<Caller> {
    if (typeOfId(ticket) === 'ApiKey') return this.activeKey('id', ticket);
    if (ticket === systemCaller.id) return systemCaller;
    if (ticket === visitor.id && this.settings.keyless) return visitor;
    const claimed = ticket.startsWith('{') ? (JSON.parse(ticket) as Caller) : undefined;
    if (claimed && this.isFromToken(claimed)) return claimed;
    const [id, signature = ''] = ticket.split(':');
    if (id === admin.id && this.adminHash && this.secrets.verifyStored(this.adminHash, signature)) {
      return admin;
    }
    throw new ApiError('UNAUTHENTICATED', 'The key is no longer valid.');
  }

  /**
   * Checks the caller of a long request again. It throws once the key is revoked, or the key or
   * token has expired.
   */
  async refresh(caller: Caller): Promise<Caller> {
    return this.isFromToken(caller)
      ? unexpired(caller, 'token')
      : this.redeem(this.ticketOf(caller));
  }

  isFromToken({ id }: Caller): boolean {
    return this.jwt !== undefined && id.startsWith(this.jwt.idPrefix);
  }

  private async activeKey(column: 'id' | 'secret_hash', value: string): Promise<Caller> {
    const key = await this.keys.findBy(column, value);
    if (!key) throw new ApiError('UNAUTHENTICATED', 'The key is not known.');
    if (key.revokedAt) throw new ApiError('UNAUTHENTICATED', 'The key has been revoked.');
    return unexpired(key, 'key');
  }

  private async adviceForNoKey(): Promise<string> {
    const advice = 'Send a key as "Authorization: Bearer <key>".';
    if (this.adminHash || this.jwt || (await this.keys.list()).length > 0) return advice;
    return `${advice} This gateway has none yet: start it with SITEGRAPH_ADMIN_KEY set, or run "sitegraph key create".`;
  }
}

function unexpired(caller: Caller, credential: string): Caller {
  if (!caller.expiresAt || Date.parse(caller.expiresAt) > Date.now()) return caller;
  throw new ApiError('UNAUTHENTICATED', `The ${credential} expired at ${caller.expiresAt}.`);
}
