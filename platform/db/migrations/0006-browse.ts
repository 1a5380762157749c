import { sql } from 'kysely';
import type { Dialect, Sql } from '../database.js';
import { defineTable } from './define-table.js';

export async function createBrowsingTables(db: Sql, dialect: Dialect): Promise<void> {
  await defineTable(db, dialect, 'item_terms', {
    columns: { key: 'integer', field: 'text', term: 'bigint', name: 'text?', value: 'text?' },
    primaryKey: ['key', 'field', 'term'],
    indexes: { by_term: { on: ['term', 'key'] } },
  });
  await defineTable(db, dialect, 'item_folders', {
    columns: {
      key: 'integer',
      container: 'text',
      path: 'text',
      list: 'integer',
      words_key: 'integer?',
    },
    primaryKey: ['key', 'container', 'path'],
    indexes: {
      by_path: { on: ['container', 'list', 'path', 'key'] },
      by_words: { on: ['words_key', 'container', 'key'], where: 'words_key is not null' },
    },
  });
  await defineTable(db, dialect, 'folders', {
    columns: {
      container: 'text',
      path: 'text',
      parent: 'text',
      name_key: 'text',
      names: 'text',
      assets: 'bigint',
      bytes: 'bigint',
    },
    primaryKey: ['container', 'path'],
    indexes: { by_parent: { on: ['container', 'parent'] } },
  });
  await defineTable(db, dialect, 'outdated_files', {
    columns: { key: 'integer', project_id: 'text', asset_id: 'text?' },
    primaryKey: ['key', 'project_id'],
  });

  // The tables are filled from the assets (list 2), which bring their files along, the scenes (4)
  // and the files that the gateway holds (3, at no source).
  await sql`insert into reindex_queue (id)
    select id from items where list in (2, 4) or (list = 3 and source = '')
    on conflict do nothing`.execute(db);
}
