import type { Database } from '../db/database.js';
import type { Tables } from '../db/tables.js';

/** The `conversions` table: earlier conversions, each kept for as long as the blob of its result. */
export class ConversionCache {
  constructor(private readonly db: Database) {}

  async add(row: Tables['conversions']): Promise<void> {
    await this.db.write.insertInto('conversions').values(row).execute();
  }

  /** A key has one row for each set of companions that it was converted with. */
  find(key: string): Promise<Pick<Tables['conversions'], 'companions' | 'result'>[]> {
    const rows = this.db.read.selectFrom('conversions').select(['companions', 'result']);
    return rows.where('key', '=', key).execute();
  }

  async deleteByBlob(blob: string): Promise<void> {
    await this.db.write.deleteFrom('conversions').where('blob', '=', blob).execute();
  }
}
