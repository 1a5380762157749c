import { ArgsType, Field, Int } from 'type-graphql';
import type { Context } from '../../platform/graph/index.js';
import type { Item } from '../../platform/index/items.js';
import { boxOf, DEFAULT_SIDE, MAX_SIDE, nameOfBox } from '../../platform/pictures/sizes.js';

export const thumbnailOption = {
  nullable: true,
  description: `A picture of it that a browser can load with no header, where there is one. It keeps its proportions and is never enlarged. With no size, it fits in ${DEFAULT_SIDE} pixels. A model that has none is drawn when this URL is first loaded.`,
} as const;

const ROUNDING = `It is rounded up to one of a few sizes, of which ${MAX_SIDE} is the largest.`;

@ArgsType()
export class ThumbnailArgs {
  @Field(() => Int, { nullable: true, description: `The width to fit in, in pixels. ${ROUNDING}` })
  width?: number | null;

  @Field(() => Int, { nullable: true, description: `The height to fit in, in pixels. ${ROUNDING}` })
  height?: number | null;
}

export async function thumbnailUrlOf(
  context: Context,
  item: Item,
  { width, height }: ThumbnailArgs,
): Promise<string | null> {
  const name = nameOfBox(boxOf(width, height));
  const pictured = await picturedItemOf(context, item);
  if (!pictured) return null;
  const publicUrl = width == null && height == null ? pictured.publicThumbnailUrl : undefined;
  return publicUrl ?? context.urlOf('thumbnails', { id: pictured.id, name });
}

/** An asset and its current file share a thumbnail, as vendors picture one or the other. */
async function picturedItemOf({ catalog, platform }: Context, item: Item): Promise<Item | null> {
  const { originals, thumbnails } = platform;
  if (originals.hasOwn(item)) return item;
  if (item.type === 'Asset') {
    const file = await catalog.get('File', item.currentFileId);
    return file && (originals.hasOwn(file) || thumbnails.canDraw(file)) ? file : null;
  }
  if (item.type !== 'File') return null;
  const asset = await catalog.get('Asset', item.assetId);
  if (asset?.currentFileId === item.id && originals.hasOwn(asset)) return asset;
  return thumbnails.canDraw(item) ? item : null;
}
