import { type RawBuilder, sql } from 'kysely';
import type { MeshFormat } from '../../mesh/files.js';
import type { MeshOptions } from '../../mesh/options.js';
import { among, type Database } from '../db/database.js';
import type { Tables } from '../db/tables.js';
import { isOutdatedFile } from '../index/item-conditions.js';
import type { Ingredient, Making } from '../index/making.js';

/** How the file that was copied came about, and what `copyFile` then did to it. */
export interface Recipe extends Making {
  companions: Ingredient[];
  convertTo?: MeshFormat;
  options: MeshOptions;
}

export interface CopyRecord {
  assetId: string;
  projectId: string;
  /** The file that the gateway last wrote, which holds the lineage. */
  fileId: string;
  recipe: Recipe;
  /** Tells the content that the gateway last wrote from anyone else's. */
  contentMark: string;
  /** The content of the writes that have begun since, any of which may have arrived unannounced. */
  unconfirmedMd5s: string[];
  /** The files that the gateway put beside the copy. */
  companionIds: string[];
}

/**
 * Keeps how each copy was made. A record belongs to the asset and is apart from the index, so it
 * holds across new versions, and while a vendor does not list the asset.
 */
export class CopyRecords {
  constructor(private readonly db: Database) {}

  async find(assetIds: readonly string[]): Promise<(CopyRecord | undefined)[]> {
    const records = this.db.read.selectFrom('copy_records').selectAll();
    const rows = await records.where(among(this.db, 'asset_id', assetIds)).execute();
    const byAsset = new Map(rows.map((row) => [row.asset_id, recordOf(row)]));
    return assetIds.map((id) => byAsset.get(id));
  }

  /** Returns the files that were last written from these assets, directly or by way of results. */
  copiesOf(originIds: readonly string[]): Promise<{ id: string; originId: string }[]> {
    return this.db.read
      .selectFrom('copy_records')
      .select(['file_id as id', 'origin_id as originId'])
      .where(among(this.db, 'origin_id', originIds))
      .execute();
  }

  async save(record: CopyRecord): Promise<void> {
    const { origin } = record.recipe;
    const row: Tables['copy_records'] = {
      asset_id: record.assetId,
      project_id: record.projectId,
      file_id: record.fileId,
      origin_id: origin.assetId ?? origin.id,
      recipe: JSON.stringify(record.recipe),
      content_mark: record.contentMark,
      unconfirmed_md5s: JSON.stringify(record.unconfirmedMd5s),
      companion_ids: JSON.stringify(record.companionIds),
    };
    await this.db.write
      .insertInto('copy_records')
      .values(row)
      .onConflict((conflict) => conflict.column('asset_id').doUpdateSet(row))
      .execute();
  }
}

/** The condition that the copy in the asset that `column` names is outdated, or was left unconfirmed. */
export function mayBeBehind(column: string): RawBuilder<boolean> {
  return sql`exists (select 1 from copy_records where copy_records.asset_id = ${sql.ref(column)}
    and (unconfirmed_md5s <> '[]' or ${isOutdatedFile('copy_records.file_id')}))`;
}

function recordOf(row: Tables['copy_records']): CopyRecord {
  return {
    assetId: row.asset_id,
    projectId: row.project_id,
    fileId: row.file_id,
    recipe: JSON.parse(row.recipe) as Recipe,
    contentMark: row.content_mark,
    unconfirmedMd5s: JSON.parse(row.unconfirmed_md5s) as string[],
    companionIds: JSON.parse(row.companion_ids) as string[],
  };
}
