// Converts between items and their rows in the `items` table.
import type { Tables } from '../db/tables.js';
import { digestOf } from '../values/ids.js';
import { containersOf } from './containers.js';
import { sortKey } from './folding.js';
import {
  type AssetItem,
  type CommentRecord,
  derivationOf,
  type Item,
  typeNumbers,
} from './items.js';

/** An item to be written to the index, with the values that its row takes from related items. */
export interface Entry<T extends Item = Item> {
  item: T;
  /** This is false for an old version, a companion or an unfinished upload. */
  isListed: boolean;
  /** For an asset, the size of its current file. */
  size?: number | null;
  /** For an asset, the name of its current file. */
  fileName?: string;
  /** For a file, the asset whose lifecycle and metadata it is filtered by. */
  asset?: AssetItem;
  /** For an issue, all of its comments. */
  comments?: CommentRecord[];
}

export type ItemRow = Tables['items'];

export type Placement = Pick<ItemRow, 'key' | 'seq' | 'created_seq' | 'changed_at'>;

export function assetOf({ item, asset }: Entry): AssetItem | undefined {
  return item.type === 'Asset' ? item : asset;
}

export function searchTextsOf(entry: Entry): string[] {
  const { item, asset } = entry;
  const texts = [item.name, ...(assetOf(entry)?.metadata.flatMap(({ values }) => values) ?? [])];
  if (asset) texts.push(asset.name);
  if (entry.fileName) texts.push(entry.fileName);
  if (item.type === 'Project' && item.description) texts.push(item.description);
  if (item.type !== 'Issue') return texts;
  return [...texts, item.description ?? '', String(item.number ?? ''), ...item.labels];
}

/** The digest leaves out a file's derivation, which the gateway adds and no listing holds. */
export function digestOfEntry(entry: Entry): string {
  const { item, isListed, size, asset, fileName = item.name } = entry;
  if (entry.comments) return digestOf([item, entry.comments]);
  const listed = item.type === 'File' ? { ...item, ...derivationOf({}) } : item;
  const borrowed = asset && [asset.lifecycle, searchTextsOf(entry)];
  return digestOf([listed, isListed, size, fileName === item.name ? borrowed : fileName]);
}

export function rowOf(entry: Entry, placement: Placement): ItemRow {
  const { item } = entry;
  const file = item.type === 'File' ? item : undefined;
  const createdAt = millisecondsOf(item.createdAt);
  // In Node 20, a literal that opens with a spread is many times slower to add to.
  return {
    key: placement.key,
    seq: placement.seq,
    created_seq: placement.created_seq,
    changed_at: placement.changed_at,
    id: item.id,
    type: typeNumbers[item.type],
    list: entry.isListed ? typeNumbers[item.type] : 0,
    source: item.source,
    kind: kindOf(item),
    lifecycle: assetOf(entry)?.lifecycle ?? 'LIVE',
    name_key: sortKey(item.name),
    created_at: createdAt,
    updated_at: millisecondsOf(item.updatedAt) ?? (file ? createdAt : null),
    size: file?.size ?? entry.size ?? null,
    external_id: item.externalId || null,
    asset_id: file?.assetId ?? null,
    origin_id: file?.origin?.id ?? null,
    blob: file?.held?.blob ?? null,
    owner: file?.held?.owner ?? null,
    containers: containersOf(item).join(' '),
    digest: digestOfEntry(entry),
    data: JSON.stringify(item),
  };
}

/** An issue's status stands in this column, so that every order's index and the rollups have it. */
function kindOf(item: Item): string {
  if (item.type === 'Issue') return item.status;
  return 'kind' in item ? item.kind : '';
}

export function itemOf<T extends Item = Item>({ data }: { data: string }): T {
  return JSON.parse(data) as T;
}

export function containersOfRow({ containers }: { containers: string }): string[] {
  return containers ? containers.split(' ') : [];
}

function millisecondsOf(time: string | undefined): number | null {
  const ms = time ? Date.parse(time) : NaN;
  return Number.isNaN(ms) ? null : ms;
}
