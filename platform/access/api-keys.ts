// Creates, finds and revokes API keys. Only the hash of a key's secret is stored.
import { hash, randomBytes } from 'node:crypto';
import { z } from 'zod';
import type { Database } from '../db/database.js';
import { type Prepared, prepared } from '../db/prepared.js';
import type { Tables } from '../db/tables.js';
import { checkInput } from '../errors/check-input.js';
import { notFound } from '../errors/errors.js';
import type { Events } from '../stores/events.js';
import { unique } from '../values/collections.js';
import { randomId } from '../values/ids.js';
import { displayName } from '../values/schemas.js';
import { isoTime } from '../values/times.js';
import { type Caller, Scope, type ScopeName, unlimitedScopes } from './caller.js';
import type { Sites } from './sites.js';

export interface ApiKeyRecord extends Caller {
  createdAt: string;
  revokedAt: string | null;
}

export interface NewApiKey {
  name: string;
  scopes: string[];
  siteIds?: string[] | null;
  allSites?: boolean | null;
  expiresAt?: string | null;
  operationHashes?: string[] | null;
}

/** This topic is published when a key is revoked or a site's projects change. */
export const ACCESS_CHANGED = 'access';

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

  async create(input: NewApiKey): Promise<{ apiKey: ApiKeyRecord; secret: string }> {
    const { name, scopes, siteIds, expiresAt, operationHashes } = checkInput(newKey, input);
    const missing = (await this.sites.find(siteIds ?? [])).indexOf(null);
    if (missing >= 0) throw notFound('site', ['siteIds', missing]);

    const secret = `sg_${randomBytes(32).toString('base64url')}`;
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
    };
    await this.db.write.insertInto('api_keys').values(row).execute();
    return { apiKey: toRecord(row), secret };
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
  };
}
