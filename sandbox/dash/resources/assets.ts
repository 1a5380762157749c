import { mediaTypeOf, type AssetFile, type Picture } from '../account/asset-file.js';
import type { Asset } from '../account/asset-store.js';
import type { Caller } from '../account/permissions.js';
import type { Api } from '../api.js';
import { badRequest, found } from '../errors.js';
import type { DashState } from '../state.js';
import { envelope, permit, time, type Envelope } from '../wire.js';

export function assetRoutes(api: Api, state: DashState): void {
  api.user('GET', '/assets/:id', ({ caller, id }) => assetWire(state, caller, caller.asset(id)));

  api.user('DELETE', '/assets/:id', ({ caller, id }) =>
    state.removeAsset(caller.asset(id, 'DELETE_ASSET').id),
  );

  api.user('GET', '/assets/:id/files', ({ caller, id }) => {
    const asset = caller.asset(id);
    const actions = permit('ASSET', id, caller.actionsOn(asset));
    return asset.files.map((file) => envelope(fileWire(state, id, file), actions));
  });

  api.user('DELETE', '/asset-files/:id', ({ caller, id }) => {
    const holds = (asset?: Asset) => asset?.files.some((file) => file.id === id);
    // A generated asset's file has the asset's own id.
    const owner = found([state.assets.get(id), ...state.assets.list()].find(holds), 'Asset file');
    const asset = caller.asset(owner.id, 'EDIT_ASSET');
    if (asset.files.at(-1)?.id === id) throw badRequest('The current asset file cannot be deleted');
    asset.files = asset.files.filter((file) => file.id !== id);
  });
}

/** Returns the version that a request names, or else the current one. */
export function fileOf(asset: Asset, id?: string | null): AssetFile {
  return found(id ? asset.files.find((file) => file.id === id) : asset.files.at(-1), 'Asset file');
}

export function assetWire(state: DashState, caller: Caller, asset: Asset): Envelope {
  const { id, datePendingApproval, dateLive } = asset;
  const current = asset.files.at(-1);
  const values: Record<string, readonly string[]> = {};
  for (const field of state.fields.values()) {
    const own = state.valuesOf(asset, field);
    if (own.length > 0) values[field.id] = own;
  }
  return envelope(
    {
      id,
      accountId: state.accountId,
      lifecycleStatus: {
        state: asset.state,
        dateStaged: time(asset.dateStaged),
        stagedBy: asset.stagedBy,
        datePendingApproval: datePendingApproval && time(datePendingApproval),
        dateLive: dateLive && time(dateLive),
      },
      dateLastModified: time(asset.dateLastModified),
      metadata: { version: asset.metadataVersion, values },
      currentAssetFile: current ? fileWire(state, id, current) : null,
      stats: { downloadCount: asset.downloadCount },
      contextComments: asset.commentCount ? { ASSET: { count: asset.commentCount } } : {},
      origin: asset.origin ?? null,
    },
    permit('ASSET', id, caller.actionsOn(asset)),
  );
}

function fileWire(state: DashState, assetId: string, file: AssetFile): object {
  const { picture } = file;
  return {
    id: file.id,
    assetId,
    filename: file.filename,
    size: file.size,
    checksum: state.variantShapes ? file.checksum.toLowerCase() : file.checksum,
    dateAdded: time(file.dateAdded),
    fileType: file.fileType,
    mediaType: mediaTypeOf(file),
    dimensions: picture ? { width: picture.width, height: picture.height } : null,
    orientation: picture ? orientationOf(picture) : null,
    orientationTransformation: picture ? 'HORIZONTAL' : null,
    usesTransparency: picture ? (picture.transparent ?? false) : null,
    duration: null,
    gpsLocation: file.gpsLocation ?? null,
    previewUrl: file.preview ? state.media.preview(file.preview) : null,
  };
}

function orientationOf({ width, height }: Picture): string {
  if (width === height) return 'SQUARE';
  return width > height ? 'LANDSCAPE' : 'PORTRAIT';
}
