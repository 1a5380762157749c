import { UserError } from '../../../platform/errors/errors.js';
import type { CatalogView } from '../../../platform/index/catalog-view.js';
import type { AssetItem } from '../../../platform/index/items.js';
import type { Source } from '../../../platform/vendor/sources.js';
import { unsupported } from '../capabilities.js';

/** One granted project lets a caller see an asset, but a change to it shows in all of them. */
export async function checkMayChange(
  catalog: CatalogView,
  asset: AssetItem,
  field: string,
): Promise<void> {
  const grant = await catalog.grant();
  if (!grant || asset.projectIds.every((id) => grant.projectIds.has(id))) return;
  const message = `"${asset.name}" is also in a project outside your sites. Only a caller who is granted all of its projects may change it.`;
  throw new UserError('ASSET_SHARED', message, [field]);
}

export async function deleteAt(source: Source, asset: AssetItem): Promise<void> {
  if (!source.adapter.deleteAsset) throw unsupported(source, 'delete an asset', 'id');
  const binned = await source.adapter.deleteAsset(asset);
  await (binned ? source.index.put(binned) : source.index.remove('Asset', asset.key));
}
