import { hasBytes } from '../../platform/files/files.js';
import type { Context } from '../../platform/graph/index.js';
import type { FileItem, Item } from '../../platform/index/items.js';

export const thumbnailOption = {
  nullable: true,
  description:
    'A picture of it that a browser can load with no header, where there is one. A model that has none is drawn when this URL is first loaded.',
} as const;

/** An asset and its current file share a thumbnail, as vendors picture one or the other. */
export async function thumbnailUrlOf(context: Context, item: Item): Promise<string | null> {
  const own = ownThumbnailOf(context, item);
  if (own) return own;
  if (item.type === 'Asset') {
    const file = await context.catalog.get('File', item.currentFileId);
    return file && (ownThumbnailOf(context, file) ?? drawingOf(context, file));
  }
  if (item.type !== 'File') return null;
  const asset = await context.catalog.get('Asset', item.assetId);
  const ofAsset = asset?.currentFileId === item.id ? ownThumbnailOf(context, asset) : null;
  return ofAsset ?? drawingOf(context, item);
}

function drawingOf(context: Context, file: FileItem): string | null {
  if (!context.platform.thumbnails.canDraw(file)) return null;
  return context.urlOf('thumbnails', { id: file.id, name: 'thumbnail.png' });
}

const shownByBrowsers = ['image/png', 'image/jpeg', 'image/webp', 'image/gif', 'image/avif'];
/** A picture of up to this size is its own thumbnail. */
const MAX_PICTURE_BYTES = 2 * 2 ** 20;

function ownThumbnailOf(context: Context, item: Item): string | null {
  if (item.publicThumbnailUrl) return item.publicThumbnailUrl;
  if (item.hasThumbnail) return context.urlOf('thumbnails', { id: item.id, name: 'thumbnail' });
  if (item.type !== 'File' || !hasBytes(item)) return null;
  const isSmall = item.size !== undefined && item.size <= MAX_PICTURE_BYTES;
  const isPicture = shownByBrowsers.includes(item.mediaType ?? '');
  return isSmall && isPicture ? context.urlOf('files', item) : null;
}
