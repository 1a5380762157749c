import type { Rows } from '../search/results.js';
import type { AssetFile } from './asset-file.js';

export type LifecycleState = 'STAGED' | 'PENDING_APPROVAL' | 'LIVE' | 'BINNED';

export interface Asset {
  id: string;
  /** This is the asset's index in the store, which is the order in which assets were added. */
  position: number;
  state: LifecycleState;
  stagedBy: string;
  dateStaged: number;
  datePendingApproval?: number;
  dateLive?: number;
  dateLastModified: number;
  metadataVersion: number;
  /**
   * Holds the values by field id. They may name deleted options, so read them through
   * `DashState.valuesOf`.
   */
  values: Readonly<Record<string, readonly string[]>>;
  /**
   * Lists the versions, oldest first, so the last is current. It is empty until an upload
   * completes.
   */
  files: AssetFile[];
  collectionIds: string[];
  downloadCount: number;
  commentCount?: number;
  origin?: { type: 'GUEST_UPLOAD'; guestUploadId: string };
}

type Generate = (position: number, id: string) => Asset;

/** Stores every asset. The generated ones are made when read, and take memory only once changed. */
export class AssetStore implements Rows<Asset> {
  length = 0;
  private generate?: Generate;
  /** A null marks a deleted asset. */
  private readonly kept = new Map<number, Asset | null>();
  private readonly positions = new Map<string, number>();

  /** Adds `count` generated assets. Call it at most once. */
  addGenerated(count: number, generate: Generate): void {
    this.generate = generate;
    this.length += count;
  }

  add(values: Omit<Asset, 'position'>): Asset {
    const asset = { ...values, position: this.length++ };
    this.kept.set(asset.position, asset);
    this.positions.set(asset.id, asset.position);
    return asset;
  }

  at(position: number): Asset | undefined {
    const kept = this.kept.get(position);
    if (kept !== undefined) return kept ?? undefined;
    return position < this.length ? this.generate?.(position, generatedId(position)) : undefined;
  }

  get(id: string): Asset | undefined {
    const position = this.positions.get(id) ?? Number(`0x${id.slice(-12)}`);
    const asset = this.at(position);
    return asset?.id === id ? asset : undefined;
  }

  /**
   * Returns an asset for editing. A generated one is stored from now on, so that changes to it
   * last.
   */
  edit(id: string): Asset {
    const asset = this.get(id);
    if (!asset) throw new Error(`The Dash sandbox has no asset with the id ${id}.`);
    this.kept.set(asset.position, asset);
    return asset;
  }

  remove(id: string): void {
    this.kept.set(this.edit(id).position, null);
  }

  /** Lists every asset except the generated ones that have not been changed. */
  list(): Asset[] {
    return [...this.kept.values()].filter((asset) => asset !== null);
  }
}

/**
 * Makes an id that ends in the position, and starts with a scramble of it so that ids do not come
 * in order.
 */
function generatedId(position: number): string {
  const scrambled = (Math.imul(position + 1, 0x9e3779b1) >>> 0).toString(16).padStart(8, '0');
  return `${scrambled}-da5b-4000-8000-${position.toString(16).padStart(12, '0')}`;
}
