import type { Database } from '../db/database.js';
import { isoTime } from '../values/times.js';
import type { Sources } from '../vendor/sources.js';

export enum SourceHealth {
  FRESH = 'FRESH',
  STALE = 'STALE',
  UNAVAILABLE = 'UNAVAILABLE',
  NEEDS_LOGIN = 'NEEDS_LOGIN',
}

export interface SourceStatus {
  type: 'Source';
  id: string;
  name: string;
  vendor: string;
  health: SourceHealth;
  syncedAt: string | null;
  problem: string | null;
}

/** Stores how each source's last sync went. */
export class SourceStatuses {
  constructor(
    private readonly db: Database,
    private readonly sources: Sources,
  ) {}

  async all(): Promise<SourceStatus[]> {
    const rows = await this.db.read.selectFrom('sources').selectAll().execute();
    return this.sources.all.map(({ id, name, vendor }) => {
      const row = rows.find((candidate) => candidate.name === name);
      return {
        type: 'Source',
        id,
        name,
        vendor: vendor.key.toUpperCase(),
        health: (row?.health as SourceHealth | undefined) ?? SourceHealth.UNAVAILABLE,
        syncedAt: isoTime(row?.synced_at ?? null),
        problem: row ? row.problem : 'The first sync has not finished yet.',
      };
    });
  }

  async syncedAt(name: string): Promise<number | null> {
    const sources = this.db.read.selectFrom('sources').select('synced_at');
    return (await sources.where('name', '=', name).executeTakeFirst())?.synced_at ?? null;
  }

  async record(
    name: string,
    status: { health: SourceHealth; problem: string | null; synced_at: number | null },
  ): Promise<void> {
    await this.db.write
      .insertInto('sources')
      .values({ name, ...status })
      .onConflict((conflict) => conflict.column('name').doUpdateSet(status))
      .execute();
  }
}
