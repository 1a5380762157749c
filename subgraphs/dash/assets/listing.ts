import type {
  AssetListing,
  FileListing,
  ProjectListing,
} from '../../../platform/index/listings.js';
import type { Unbound } from '../../../platform/vendor/session.js';
import type { DashFieldOption } from '../fields/types.js';
import type { Bare } from '../record.js';
import type { DashSession } from '../session.js';
import { metadataOf, nameOf } from './metadata.js';
import type { DashAsset, DashAssetFile } from './types.js';

/** A file is reached through its asset. For any other item, the key is enough. */
export type DashRef = { assetId: string } | null;

export function projectListing({
  optionId,
  value,
}: Pick<DashFieldOption, 'optionId' | 'value'>): ProjectListing<DashRef> {
  return { type: 'Project', key: optionId, name: value, ref: null };
}

export function fileListing(file: Bare<DashAssetFile>): FileListing<DashRef> {
  const { assetId, mediaType, checksum } = file;
  return {
    key: file.assetFileId,
    name: file.name,
    size: file.size,
    // Dash calls every unknown type `application/octet-stream`, so the file's name is a better
    // guide.
    mediaType: mediaType === 'application/octet-stream' ? undefined : mediaType,
    checksum: checksum && `md5:${checksum}`,
    createdAt: file.createdAt,
    hasThumbnail: hasPicture(file),
    ref: { assetId },
  };
}

/** Returns the listing of an asset, followed by those of its projects. */
export async function listingsOf(
  session: DashSession,
  asset: Unbound<DashAsset>,
): Promise<[AssetListing<DashRef>, ...ProjectListing<DashRef>[]]> {
  const { file, lifecycleStatus, updatedAt } = asset;
  const [name, metadata, folderFieldId] = await Promise.all([
    nameOf(session, asset),
    metadataOf(session, asset),
    session.fields.folderFieldId(),
  ]);
  const folders = metadata.find(({ field }) => field.fieldId === folderFieldId)?.options ?? [];
  const branches = await Promise.all(folders.map((folder) => session.options.branchOf(folder)));
  const projects = branches.map(([top]) => projectListing(top));
  const paths = branches.map((branch) => branch.slice(1).map(({ value }) => value));
  const listing: AssetListing<DashRef> = {
    type: 'Asset',
    key: asset.assetId,
    name,
    lifecycle: lifecycleStatus.state,
    projectKeys: projects.map(({ key }) => key),
    path: paths.at(0),
    paths,
    // Folders are left out: they would name projects to a key that is not granted them.
    metadata: metadata
      .filter(({ field }) => field.fieldId !== folderFieldId)
      .map((entry) => ({ name: entry.name, values: entry.values })),
    createdAt: lifecycleStatus.stagedAt,
    updatedAt: file && file.createdAt > updatedAt ? file.createdAt : updatedAt,
    hasThumbnail: file && hasPicture(file),
    file: file ? fileListing(file) : null,
    ref: null,
  };
  return [listing, ...projects];
}

/**
 * The preview of a video or audio file may be the file itself, so it does not count as a picture.
 */
function hasPicture({ previewUrl, fileType }: Bare<DashAssetFile>): boolean {
  return Boolean(previewUrl) && fileType !== 'VIDEO' && fileType !== 'AUDIO';
}
