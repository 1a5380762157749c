// Finds what an item's picture is made from: its vendor's picture, its own bytes, or a drawing.
import type { Readable } from 'node:stream';
import type { Blobs } from '../files/blobs.js';
import { mediaTypeOf } from '../files/file-types.js';
import { type Files, hasBytes } from '../files/files.js';
import type { CatalogView } from '../index/catalog-view.js';
import { type FileItem, type Item, versionOf } from '../index/items.js';
import type { Thumbnails } from '../mesh-pool/thumbnails.js';
import { digestOf } from '../values/ids.js';
import type { Sources } from '../vendor/sources.js';
import type { Box } from './sizes.js';

export interface Original {
  /** Callers with the same audience share its pictures. It is empty for all but a drawing. */
  audience: string;
  version: string;
  /** Whether it may change with no change to `version`, as a vendor's own picture may. */
  isUnversioned?: boolean;
  open(signal: AbortSignal): Promise<Readable>;
}

export const MAX_ORIGINAL_BYTES = 256 * 2 ** 20;
const readableType = /^image\/(png|jpeg|webp|gif|avif|tiff|bmp|x-tga|svg\+xml)\b/i;

export class Originals {
  constructor(
    private readonly sources: Sources,
    private readonly files: Files,
    private readonly blobs: Blobs,
    private readonly thumbnails: Thumbnails,
  ) {}

  /**
   * Whether its vendor has a picture of it, or it is an image itself. This is decided from the record
   * alone, so that a list costs nothing more.
   */
  hasOwn(item: Item): boolean {
    return isPicturedByVendor(item) || isImage(item);
  }

  /** Returns the original for a caller who may see the item. A model is drawn if need be. */
  async of(item: Item, catalog: CatalogView, box: Box): Promise<Original | undefined> {
    if (isPicturedByVendor(item)) return this.atVendor(item, catalog);
    if (item.type !== 'File') return undefined;
    if (isImage(item)) return this.ofImage(item);
    if (!this.thumbnails.canDraw(item)) return undefined;
    const side = Math.min(box.width, box.height);
    const { blob, audience } = await this.thumbnails.of(item, catalog.caller, side);
    return { audience: digestOf(audience), version: blob, open: () => this.blobs.read(blob) };
  }

  private ofImage(file: FileItem): Original {
    const open: Original['open'] = async (signal) => (await this.files.open(file, { signal })).body;
    return { audience: '', version: versionOf(file), open };
  }

  private async atVendor(item: Item, catalog: CatalogView): Promise<Original | undefined> {
    const { adapter } = this.sources.get(item.source);
    const openThumbnail = adapter.openThumbnail?.bind(adapter);
    if (!openThumbnail) return undefined;
    // A scene may show its project's picture.
    const project = item.type === 'Scene' && (await catalog.get('Project', item.projectId));
    return {
      audience: '',
      version: digestOf([item, project]),
      isUnversioned: true,
      open: async (signal) => (await openThumbnail(item, { signal })).body,
    };
  }
}

function isPicturedByVendor({ hasThumbnail, publicThumbnailUrl }: Item): boolean {
  return Boolean(hasThumbnail || publicThumbnailUrl);
}

/** Vendors often call an image `application/octet-stream`, so its name has a say too. */
function isImage(item: Item): boolean {
  if (item.type !== 'File' || !hasBytes(item) || (item.size ?? 0) > MAX_ORIGINAL_BYTES)
    return false;
  return [item.mediaType, mediaTypeOf(item.name)].some((type) => readableType.test(type ?? ''));
}
