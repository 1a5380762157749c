import type { ReactNode } from 'react';
import type {
  AssetKind,
  AssetLifecycle,
  MeshFormat,
  SceneState,
  SiteNameFragment,
  Vendor,
} from '../generated/operations.js';
import type { IconName } from './icon.js';

export const vendorNames: Record<Vendor, string> = {
  CINTOO: 'Cintoo',
  REX: 'REX',
  DASH: 'Dash',
  SHAPESPARK: 'Shapespark',
};

export const kinds: Record<AssetKind, { label: string; icon: IconName }> = {
  MODEL: { label: 'Model', icon: 'cube' },
  POINT_CLOUD: { label: 'Point cloud', icon: 'points' },
  PANORAMA: { label: 'Panorama', icon: 'picture' },
  IMAGE: { label: 'Image', icon: 'picture' },
  VIDEO: { label: 'Video', icon: 'play' },
  AUDIO: { label: 'Audio', icon: 'play' },
  DOCUMENT: { label: 'Document', icon: 'page' },
  ARCHIVE: { label: 'Archive', icon: 'folder' },
  OTHER: { label: 'Other', icon: 'page' },
};

export const sceneStates: Record<SceneState, string> = {
  READY: 'Ready',
  PROCESSING: 'Processing',
  EMPTY: 'Empty',
};

export const lifecycles: Record<AssetLifecycle, string> = {
  LIVE: 'Live',
  STAGED: 'Not yet submitted',
  PENDING_APPROVAL: 'Awaiting approval',
  BINNED: 'In the bin',
};

/**
 * Returns an item's name. If another of `all` has that name, it adds the item's hint or, where that
 * is shared too, the end of its id.
 */
export function distinctName<Item extends { id: string; name: string }>(
  item: Item,
  all: readonly Item[],
  hintOf: (item: Item) => string | undefined,
): string {
  const twins = all.filter(({ id, name }) => id !== item.id && name === item.name);
  if (twins.length === 0) return item.name;
  const hint = hintOf(item);
  const isEnough = hint && twins.every((twin) => hintOf(twin) !== hint);
  return `${item.name} (${isEnough ? hint : `…${item.id.slice(-6)}`})`;
}

/** Tells sites of one name apart by their first projects. */
export function siteName(site: SiteNameFragment, all: readonly SiteNameFragment[]): string {
  return distinctName(site, all, ({ firstProject }) => firstProject.nodes[0]?.name ?? 'empty');
}

/** Uploads and results have no vendor: the gateway holds them. */
export function holderName(vendor: Vendor | null): string {
  return vendor ? vendorNames[vendor] : 'Gateway';
}

/** Shows a vendor's name after a dot of its colour in the charts. */
export function VendorTag({ vendor }: { vendor: Vendor | null }): ReactNode {
  return (
    <span className="vendor" data-vendor={vendor}>
      {holderName(vendor)}
    </span>
  );
}

const units = ['B', 'kB', 'MB', 'GB', 'TB', 'PB'];

export function formatBytes(bytes: number): string {
  const rounded = Number(bytes.toPrecision(3));
  const power = Math.min(Math.floor(Math.log10(Math.max(rounded, 1)) / 3), units.length - 1);
  return `${(rounded / 1000 ** power).toLocaleString()} ${units[power]}`;
}

export function formatSpan(ms: number): string {
  if (ms < 1000) return `${ms} ms`;
  return ms < 120_000 ? `${(ms / 1000).toFixed(1)} s` : `${Math.round(ms / 60_000)} min`;
}

export function counted(count: number, noun: string): string {
  return `${count.toLocaleString()} ${noun}${count === 1 ? '' : 's'}`;
}

/**
 * Returns a format's display name. 3MF is `THREE_MF` in the schema, since an enum value cannot
 * begin with a digit.
 */
export function formatName(format: MeshFormat): string {
  return format === 'THREE_MF' ? '3MF' : format;
}
