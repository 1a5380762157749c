import { ApiError } from '../errors/errors.js';
import { typeOfId } from '../values/ids.js';
import { type ApiKeys, hashSecret } from './api-keys.js';
import { type Caller, systemCaller } from './caller.js';
import { type JwtSettings, JwtVerifier } from './jwt.js';
import type { Secrets } from './secrets.js';

export interface AccessSettings {
  /** A secret that has `ADMIN` without being stored. */
  adminKey?: string;
  /** Takes a request without a key as an admin's. Only for the demo, on loopback. */
  keyless?: boolean;
}

export const ADMIN_ID = 'admin';

const admin: Caller = { ...systemCaller, id: ADMIN_ID, name: 'Admin key' };
const visitor: Caller = { ...systemCaller, id: 'demo', name: 'Demo visitor' };

/** Tells who a request is from, and later whether they may still act. */
export class Callers {
  private readonly jwt?: JwtVerifier;
  private readonly adminHash?: string;
  /** Changes with the admin key, so that replacing the key ends what the old one signed. */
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

  /** What a job or a signed URL keeps of its caller. It is no credential: store or sign it. */
  ticketOf(caller: Caller): string {
    // There is no record of a token to look up later. What it began outlasts it, as tokens are brief.
    if (this.isFromToken(caller)) return JSON.stringify({ ...caller, expiresAt: null });
    return caller.id === admin.id && this.adminTicket ? this.adminTicket : caller.id;
  }

  /** The caller behind a ticket, as they are now. Throws once they may no longer act. */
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

  /** For a request that goes on. Throws once its key has been revoked, or its key or token has expired. */
  async refresh(caller: Caller): Promise<Caller> {
    return this.isFromToken(caller)
      ? unexpired(caller, 'token')
      : this.redeem(this.ticketOf(caller));
  }

  private isFromToken({ id }: Caller): boolean {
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
