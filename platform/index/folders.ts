// Lists the folders in one folder, for any number of projects at once.
import { sql } from 'kysely';
import { among, type Database } from '../db/database.js';
import { groupBy } from '../values/collections.js';
import { orderOf } from './first-members.js';
import { keyOfPath } from './folder-paths.js';

export type FolderPosition = [nameKey: string, path: string];

export interface FolderRecord {
  name: string;
  path: string[];
  assetCount: number;
  size: number;
  hasFolders: boolean;
}

export interface FolderQuery {
  /** The names that lead to the folder whose folders are listed. */
  path: readonly string[];
  limit: number;
  /** Where to go on from, in the direction of the walk. */
  after?: FolderPosition;
  isBackward: boolean;
}

export interface FolderSlice {
  entries: { record: FolderRecord; position: FolderPosition }[];
  total: number;
}

interface Row {
  container: string;
  path: string;
  name_key: string;
  names: string;
  assets: number;
  bytes: number;
  has_folders: number;
}

export async function listFolders(
  db: Database,
  projectIds: readonly string[],
  { path, limit, after, isBackward }: FolderQuery,
): Promise<FolderSlice[]> {
  const all = sql`folders t
    where ${among(db, 't.container', projectIds)} and t.parent = ${keyOfPath(path)}`;
  const beyond = sql.raw(isBackward ? '<' : '>');
  const rest = after ? sql`${all} and (t.name_key, t.path) ${beyond} (${sql.join(after)})` : all;
  const order = orderOf({ columns: ['name_key', 'path'], isDescending: isBackward });
  const pages = sql<Row>`select p.*, case when exists (select 1 from folders f
        where f.container = p.container and f.parent = p.path) then 1 else 0 end as has_folders
    from (select t.*, row_number() over (partition by t.container ${order}) as place from ${rest}) p
    where place <= ${limit} order by place`;
  const counts = sql<{ container: string; total: number }>`select t.container, count(*) as total
    from ${all} group by t.container`;
  const [found, counted] = await Promise.all([pages.execute(db.scan), counts.execute(db.scan)]);
  const rows = groupBy(found.rows, ({ container }) => container);
  const totals = new Map(counted.rows.map(({ container, total }) => [container, total]));
  return projectIds.map((id) => ({
    entries: (rows.get(id) ?? []).map(entryOf),
    total: totals.get(id) ?? 0,
  }));
}

function entryOf(row: Row): FolderSlice['entries'][number] {
  const path = JSON.parse(row.names) as string[];
  const record = {
    name: path[path.length - 1],
    path,
    assetCount: row.assets,
    size: row.bytes,
    hasFolders: row.has_folders === 1,
  };
  return { record, position: [row.name_key, row.path] };
}
