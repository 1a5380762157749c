import type { ReactNode } from 'react';
import type { AssetKind, MeshFormat, Vendor } from '../generated/operations.js';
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
