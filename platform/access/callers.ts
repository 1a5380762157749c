import { ApiError, UserError } from '../errors/errors.js';
import { typeOfId } from '../values/ids.js';
import { type ApiKeyRecord, type ApiKeys, hashSecret } from './api-keys.js';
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
    /** This is told whenever a stored key's secret, or a URL that it was given, is accepted. */
    private readonly onUse?: (keyId: string) => void,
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
    if (this.jwt && isJwt) return this.jwt.verify(secret);
    const found = await this.keys.findBySecret(hash);
    if (!found) throw unknownKey();
    return this.withSecret(active(found.key), found.secretNumber);
  }

  /**
   * Returns a ticket: the reference to a caller that a job keeps, which outlasts a key's rotation.
   * A ticket proves nothing by itself, so it must be stored or signed.
   */
  ticketOf(caller: Caller): string {
    // A JWT cannot be looked up later, so the ticket holds its claims. Tokens are short-lived, so
    // work that one started may outlast it.
    if (this.isFromToken(caller)) return JSON.stringify({ ...caller, expiresAt: null });
    return caller.id === admin.id && this.adminTicket ? this.adminTicket : caller.id;
  }

  /** Returns the caller behind a ticket, as they are now. It throws once they may no longer act. */
  async redeem(ticket: string): Promise<Caller> {
    if (typeOfId(ticket) === 'ApiKey') return this.activeKey(ticket);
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

  /** Returns the ticket for a signed URL, which ends with the secret that asked for it. */
  urlTicketOf(caller: Caller): string {
    return caller.secretNumber ? `${caller.id}:${caller.secretNumber}` : this.ticketOf(caller);
  }

  async redeemUrlTicket(ticket: string): Promise<Caller> {
    const [id, secretNumber = '0'] = ticket.split(':');
    if (typeOfId(id) !== 'ApiKey') return this.redeem(ticket);
    return this.withSecret(await this.activeKey(id), Number(secretNumber));
  }

  /**
   * Checks the caller of a long request again. It throws once the key is revoked, the key or token
   * has expired, or the grace period of the request's secret is over.
   */
  async refresh(caller: Caller): Promise<Caller> {
    if (this.isFromToken(caller)) return unexpired(caller, 'token');
    if (caller.secretNumber === undefined) return this.redeem(this.ticketOf(caller));
    return this.withSecret(await this.activeKey(caller.id), caller.secretNumber);
  }

  /**
   * Guards whatever gives lasting access, by which a leaked secret could outlive its grace period.
   * It reads the key anew, since an earlier mutation of the same request may have rotated it.
   * `what` completes "cannot".
   */
  async requirePresentSecret({ id, secretNumber }: Caller, what: string): Promise<void> {
    if (secretNumber === undefined || secretNumber === (await this.activeKey(id)).rotations) return;
    const message = `This secret has been replaced, and so cannot ${what}. Use the key's new secret.`;
    throw new UserError('SECRET_REPLACED', message);
  }

  /** Returns why a caller that is no stored key has no secret to rotate here. */
  whyNotRotatable(caller: Caller): string | undefined {
    if (this.isFromToken(caller)) return 'A token is renewed by its identity provider, not here.';
    if (caller.id === visitor.id) return "The demo's visitor has no secret to rotate.";
    if (caller.id !== admin.id) return undefined;
    return 'The admin key is configured, not stored. Change SITEGRAPH_ADMIN_KEY, and restart.';
  }

  isFromToken({ id }: Caller): boolean {
    return this.jwt !== undefined && id.startsWith(this.jwt.idPrefix);
  }

  private async activeKey(id: string): Promise<ApiKeyRecord> {
    const key = await this.keys.findBy('id', id);
    if (!key) throw unknownKey();
    return active(key);
  }

  private async withSecret(key: ApiKeyRecord, secretNumber: number): Promise<Caller> {
    if (await this.keys.accepts(key, secretNumber)) {
      this.onUse?.(key.id);
      return { ...key, secretNumber };
    }
    const message = 'The key has been rotated, and the grace period of this secret is over.';
    throw new ApiError('UNAUTHENTICATED', message);
  }

  private async adviceForNoKey(): Promise<string> {
    const advice = 'Send a key as "Authorization: Bearer <key>".';
    if (this.adminHash || this.jwt || (await this.keys.list()).length > 0) return advice;
    return `${advice} This gateway has none yet: start it with SITEGRAPH_ADMIN_KEY set, or run "sitegraph key create --name Admin --scopes ADMIN --all-sites".`;
  }
}

function unknownKey(): ApiError {
  return new ApiError('UNAUTHENTICATED', 'The key is not known.');
}

function active(key: ApiKeyRecord): ApiKeyRecord {
  if (key.revokedAt) throw new ApiError('UNAUTHENTICATED', 'The key has been revoked.');
  return unexpired(key, 'key');
}

function unexpired<T extends Caller>(caller: T, credential: string): T {
  if (!caller.expiresAt || Date.parse(caller.expiresAt) > Date.now()) return caller;
  throw new ApiError('UNAUTHENTICATED', `The ${credential} expired at ${caller.expiresAt}.`);
}
