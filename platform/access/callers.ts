import { Fault } from '../errors.js';
import { typeOfId } from '../ids.js';
import { type ApiKeys, hashSecret } from './api-keys.js';
import { type Caller, systemCaller } from './caller.js';
import type { Secrets } from './secrets.js';

export interface AccessSettings {
  /** A secret that has `ADMIN` without being stored. */
  adminKey?: string;
  /** Takes a request without a key as an admin's. Only for the demo, on loopback. */
  keyless?: boolean;
}

const admin: Caller = { ...systemCaller, id: 'admin', name: 'Admin key' };
const visitor: Caller = { ...systemCaller, id: 'demo', name: 'Demo visitor' };

/** Tells who a request is from, and later whether they may still act. */
export class Callers {
  private readonly adminHash?: string;
  /** Changes with the admin key, so that replacing the key ends what the old one signed. */
  private readonly adminTicket?: string;

  constructor(
    private readonly keys: ApiKeys,
    private readonly secrets: Secrets,
    private readonly settings: AccessSettings,
  ) {
    if (!settings.adminKey) return;
    this.adminHash = hashSecret(settings.adminKey);
    this.adminTicket = `${admin.id}:${secrets.sign(this.adminHash)}`;
  }

  async authenticate(authorization: string | undefined): Promise<Caller> {
    if (!authorization) {
      if (this.settings.keyless) return visitor;
      throw new Fault('UNAUTHENTICATED', await this.adviceForNoKey());
    }
    const secret = /^Bearer +(\S+) *$/i.exec(authorization)?.[1];
    if (!secret) throw new Fault('UNAUTHENTICATED', 'Expected "Authorization: Bearer <key>".');

    const hash = hashSecret(secret);
    return hash === this.adminHash ? admin : this.activeKey('secret_hash', hash);
  }

  /** What a job or a signed URL keeps of its caller. It is no credential: store or sign it. */
  ticketOf(caller: Caller): string {
    return caller.id === admin.id && this.adminTicket ? this.adminTicket : caller.id;
  }

  /** The caller behind a ticket, as they are now. Throws once they may no longer act. */
  async redeem(ticket: string): Promise<Caller> {
    if (typeOfId(ticket) === 'ApiKey') return this.activeKey('id', ticket);
    if (ticket === systemCaller.id) return systemCaller;
    if (ticket === visitor.id && this.settings.keyless) return visitor;
    const [id, signature = ''] = ticket.split(':');
    if (id === admin.id && this.adminHash && this.secrets.verify(this.adminHash, signature)) {
      return admin;
    }
    throw new Fault('UNAUTHENTICATED', 'The key is no longer valid.');
  }

  private async activeKey(column: 'id' | 'secret_hash', value: string): Promise<Caller> {
    const key = await this.keys.findBy(column, value);
    if (!key) throw new Fault('UNAUTHENTICATED', 'The key is not known.');
    if (key.revokedAt) throw new Fault('UNAUTHENTICATED', 'The key has been revoked.');
    if (key.expiresAt && Date.parse(key.expiresAt) <= Date.now()) {
      throw new Fault('UNAUTHENTICATED', `The key expired at ${key.expiresAt}.`);
    }
    return key;
  }

  private async adviceForNoKey(): Promise<string> {
    const advice = 'Send a key as "Authorization: Bearer <key>".';
    if (this.adminHash || (await this.keys.list()).length > 0) return advice;
    return `${advice} This gateway has none yet: start it with SITEGRAPH_ADMIN_KEY set, or run "sitegraph key create".`;
  }
}
