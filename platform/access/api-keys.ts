// Creates, finds, rotates and revokes API keys. Only the hash of a key's secret is stored.
import { hash, randomBytes } from 'node:crypto';
import { z } from 'zod';
import type { Database } from '../db/database.js';
import { type Prepared, prepared } from '../db/prepared.js';
import type { Tables } from '../db/tables.js';
import { checkInput } from '../errors/check-input.js';
import { notFound, UserError } from '../errors/errors.js';
import type { Events } from '../stores/events.js';
import { unique } from '../values/collections.js';
import { randomId, typeOfId } from '../values/ids.js';
import { displayName } from '../values/schemas.js';
import { isoTime } from '../values/times.js';
import { type Caller, Scope, type ScopeName, unlimitedScopes } from './caller.js';
import { findReplaced, keepReplaced } from './replaced-secrets.js';
import type { Sites } from './sites.js';

export interface ApiKeyRecord extends Caller {
  createdAt: string;
  revokedAt: string | null;
  rotations: number;
  rotatedAt: string | null;
  graceEndsAt: string | null;
}

export interface KeyWithSecret {
  apiKey: ApiKeyRecord;
  secret: string;
}

export interface NewApiKey {
  name: string;
  scopes: string[];
  siteIds?: string[] | null;
  allSites?: boolean | null;
  expiresAt?: string | null;
  operationHashes?: string[] | null;
}

/** This topic is published when a key is revoked or rotated, or a site's projects change. */
export const ACCESS_CHANGED = 'access';

export const DEFAULT_GRACE_SECONDS = 3600;
export const MAX_GRACE_SECONDS = 7 * 86_400;

const graceRule = `Expected whole seconds from 0 to ${MAX_GRACE_SECONDS}, which is 7 days`;
const rotation = z.object({
  graceSeconds: z.int(graceRule).min(0, graceRule).max(MAX_GRACE_SECONDS, graceRule).nullish(),
});

const newKey = z
  .object({
    name: displayName,
    scopes: z.array(z.enum(Scope)).min(1, 'Give at least one scope'),
    siteIds: z.array(z.string()).min(1, 'Give at least one site').nullish(),
    allSites: z.boolean().nullish(),
    operationHashes: z
      .array(
        z
          .string()
          .toLowerCase()
          .regex(/^[0-9a-f]{64}$/, 'Expected a SHA-256 in hexadecimal'),
      )
      .min(1)
      .max(1000)
      .nullish(),
    expiresAt: z
      .string()
      .refine((time) => Date.parse(time) > Date.now(), 'Expected a time in the future')
      .nullish(),
  })
  .refine(({ siteIds, allSites }) => Boolean(siteIds) !== Boolean(allSites), {
    path: ['siteIds'],
    error: 'Give exactly one of siteIds and allSites: true',
  })
  .refine(({ siteIds, scopes }) => !siteIds || !scopes.some((s) => unlimitedScopes.includes(s)), {
    path: ['scopes'],
    error: `A key limited to sites cannot hold ${unlimitedScopes.join(', ')}`,
  });

/** A secret is 256 random bits, so a fast hash keeps it as safe as a slow one would. */
export function hashSecret(secret: string): string {
  return hash('sha256', secret, 'base64url');
}

function newSecret(): string {
  return `sg_${randomBytes(32).toString('base64url')}`;
}

/** Hides a key's secret that was sent where an id or a name belongs. */
export function withoutKeySecrets(text: string): string {
  return text.replace(/sg_[\w-]{43}/g, '[secret]');
}

type UniqueColumn = 'id' | 'secret_hash';

export class ApiKeys {
  private readonly lookUps: Record<UniqueColumn, Prepared<Tables['api_keys']>>;

  constructor(
    private readonly db: Database,
    private readonly sites: Sites,
    private readonly events: Events,
  ) {
    const by = (column: UniqueColumn): Prepared<Tables['api_keys']> =>
      prepared(db.read, db.read.selectFrom('api_keys').selectAll().where(column, '=', ''));
    this.lookUps = { id: by('id'), secret_hash: by('secret_hash') };
  }

  async create(input: NewApiKey): Promise<KeyWithSecret> {
    const { name, scopes, siteIds, expiresAt, operationHashes } = checkInput(newKey, input);
    const missing = (await this.sites.find(siteIds ?? [])).indexOf(null);
    if (missing >= 0) throw notFound('site', ['siteIds', missing]);

    const secret = newSecret();
    const row: Tables['api_keys'] = {
      id: randomId('ApiKey'),
      name,
      secret_hash: hashSecret(secret),
      scopes: JSON.stringify(unique(scopes)),
      site_ids: siteIds ? JSON.stringify(unique(siteIds)) : null,
      operation_hashes: operationHashes ? JSON.stringify(operationHashes) : null,
      created_at: Date.now(),
      expires_at: expiresAt ? Date.parse(expiresAt) : null,
      revoked_at: null,
      rotations: 0,
      rotated_at: null,
      grace_ends_at: null,
    };
    await this.db.write.insertInto('api_keys').values(row).execute();
    return { apiKey: toRecord(row), secret };
  }

  /**
   * Gives a key a new secret, and changes nothing else about it. `replaces` is the number of the
   * secret to replace, and is by default the present one. Of two rotations that name the same, one
   * is refused.
   */
  async rotate(
    id: string,
    options: { graceSeconds?: number | null; replaces?: number },
  ): Promise<KeyWithSecret> {
    const graceSeconds = checkInput(rotation, options).graceSeconds ?? DEFAULT_GRACE_SECONDS;
    const before = typeOfId(id) === 'ApiKey' ? await this.lookUps.id(id) : undefined;
    if (!before) throw notFound('key', ['id']);
    const number = options.replaces ?? before.rotations;

    const secret = newSecret();
    const after = await this.db.write.transaction().execute(async (write) => {
      const keys = write.selectFrom('api_keys').selectAll();
      const row = await keys.where('id', '=', id).executeTakeFirstOrThrow();
      // Transactions run one at a time, so this check sees any rotation that came first.
      checkRotatable(row, number);
      const now = Date.now();
      const graceEnd = Math.min(now + graceSeconds * 1000, row.expires_at ?? Infinity);
      const changes = {
        secret_hash: hashSecret(secret),
        rotations: number + 1,
        rotated_at: now,
        grace_ends_at: graceEnd,
      };
      await write.updateTable('api_keys').set(changes).where('id', '=', id).execute();
      await keepReplaced(write, {
        key_id: id,
        number,
        secret_hash: row.secret_hash,
        // With no grace period, the secret must also end on a node whose clock is behind.
        grace_ends_at: graceSeconds === 0 ? 0 : graceEnd,
      });
      return { ...row, ...changes };
    });
    this.events.publish(ACCESS_CHANGED);
    return { apiKey: toRecord(after), secret };
  }

  async revoke(id: string): Promise<ApiKeyRecord> {
    await this.db.write
      .updateTable('api_keys')
      .set({ revoked_at: Date.now() })
      .where('id', '=', id)
      .where('revoked_at', 'is', null)
      .execute();
    this.events.publish(ACCESS_CHANGED);
    const key = await this.findBy('id', id);
    if (!key) throw notFound('key', ['id']);
    return key;
  }

  /** Lists every key, oldest first, including revoked and expired ones. */
  async list(): Promise<ApiKeyRecord[]> {
    const keys = this.db.read.selectFrom('api_keys').selectAll();
    return (await keys.orderBy('created_at').orderBy('id').execute()).map(toRecord);
  }

  async findBy(column: UniqueColumn, value: string): Promise<ApiKeyRecord | null> {
    const row = await this.lookUps[column](value);
    return row ? toRecord(row) : null;
  }

  /** Finds the key that has or had a secret, whether or not either still works. */
  async findBySecret(hash: string): Promise<{ key: ApiKeyRecord; secretNumber: number } | null> {
    const current = await this.findBy('secret_hash', hash);
    if (current) return { key: current, secretNumber: current.rotations };
    const replaced = await findReplaced(this.db.read, { secret_hash: hash });
    const key = replaced && (await this.findBy('id', replaced.key_id));
    return key ? { key, secretNumber: replaced.number } : null;
  }

  /** Whether a secret is the key's present one, or is still in its grace period. */
  async accepts(key: ApiKeyRecord, secretNumber: number): Promise<boolean> {
    if (secretNumber === key.rotations) return true;
    const replaced = await findReplaced(this.db.read, { key_id: key.id, number: secretNumber });
    return replaced !== undefined && replaced.grace_ends_at > Date.now();
  }
}

function checkRotatable(row: Tables['api_keys'], secretNumber: number): void {
  if (row.revoked_at !== null) {
    throw new UserError('KEY_ENDED', 'The key has been revoked, and cannot be rotated.', ['id']);
  }
  if (row.expires_at !== null && row.expires_at <= Date.now()) {
    const message = `The key expired at ${isoTime(row.expires_at)}, and rotating cannot put that off.`;
    throw new UserError('KEY_ENDED', message, ['id']);
  }
  if (row.rotations !== secretNumber) {
    const message = 'Another rotation has just replaced the secret, and only it got the new one.';
    throw new UserError('SECRET_REPLACED', message);
  }
}

function toRecord(row: Tables['api_keys']): ApiKeyRecord {
  return {
    id: row.id,
    name: row.name,
    scopes: JSON.parse(row.scopes) as ScopeName[],
    siteIds: JSON.parse(row.site_ids ?? 'null') as string[] | null,
    operationHashes: JSON.parse(row.operation_hashes ?? 'null') as string[] | null,
    createdAt: isoTime(row.created_at),
    expiresAt: isoTime(row.expires_at),
    revokedAt: isoTime(row.revoked_at),
    rotations: row.rotations,
    rotatedAt: isoTime(row.rotated_at),
    graceEndsAt: isoTime(row.grace_ends_at),
  };
}
