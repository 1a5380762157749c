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

/** A file is reached through its asset; the key is enough for anything else. */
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
    // The name says more than Dash's word for any type that it does not know.
    mediaType: mediaType === 'application/octet-stream' ? undefined : mediaType,
    checksum: checksum && `md5:${checksum}`,
    createdAt: file.createdAt,
    hasThumbnail: hasPicture(file),
    ref: { assetId },
  };
}

/** The listing of an asset, followed by those of its projects. */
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

/** The preview of a recording may well be the recording. */
function hasPicture({ previewUrl, fileType }: Bare<DashAssetFile>): boolean {
  return Boolean(previewUrl) && fileType !== 'VIDEO' && fileType !== 'AUDIO';
}
