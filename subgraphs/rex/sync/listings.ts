import type { ProjectItem } from '../../../platform/index/items.js';
import type {
  AssetListing,
  ProjectListing,
  SceneListing,
} from '../../../platform/index/listings.js';
import {
  extensionFor,
  knownExtensionOf,
  MODEL_TYPE,
  modelNameOf,
  withExtension,
} from '../files/formats.js';
import type { FileRecord } from '../files/types.js';
import type { ProjectRecord } from '../projects/types.js';
import { untaggedName } from '../references/names.js';
import type { ReferenceRecord } from '../references/types.js';

/**
 * The index stores this with each item, so that the adapter can find the item again. Every key is a
 * URN.
 */
export interface RexRef {
  projectId: string;
  contentHash?: string | null;
  /** This is set on a project that is shared with the source's user only to read. */
  isReadOnly?: true;
}

/** A reference of this `type` exists only to place its files. */
export const ANCHOR_TYPE = 'file';

export function projectListing(
  project: ProjectRecord,
  root?: ReferenceRecord,
  isReadOnly = false,
): ProjectListing<RexRef> {
  return {
    type: 'Project',
    key: project.id,
    name: project.name,
    description: project.description || project.tagLine,
    createdAt: project.dateCreated,
    updatedAt: project.lastUpdated,
    hasThumbnail: project.hasThumbnail,
    location: root && locationOf(root),
    ref: { projectId: project.id, ...(isReadOnly && { isReadOnly }) },
  };
}

/** A position is longitude, latitude and height. Clients that know of no place send zeros. */
function locationOf({ absoluteTransformation }: ReferenceRecord): ProjectItem['location'] {
  const { x: longitude = 0, y: latitude = 0 } = absoluteTransformation?.position ?? {};
  const isOnEarth = Math.abs(longitude) <= 180 && Math.abs(latitude) <= 90;
  return isOnEarth && (longitude || latitude) ? { latitude, longitude } : undefined;
}

export function sceneListing(
  project: ProjectRecord,
  root: ReferenceRecord,
  hasContent: boolean,
): SceneListing<RexRef> {
  return {
    type: 'Scene',
    key: root.id,
    name: untaggedName(root) || project.name,
    projectKey: project.id,
    state: hasContent ? 'READY' : 'EMPTY',
    createdAt: root.dateCreated,
    updatedAt: root.lastUpdated,
    hasThumbnail: project.hasThumbnail,
    ref: { projectId: project.id },
  };
}

/** It uses only what an excerpt holds, so that a sync need not read each file. */
export function assetListing(
  projectId: string,
  file: FileRecord,
  path: string[],
): AssetListing<RexRef> {
  const { id: key, name, type, contentHash, contentType, hasThumbnail } = file;
  const common = { key, updatedAt: file.lastModified, hasThumbnail };
  const isModel = type === MODEL_TYPE;
  const content = {
    ...common,
    // A file's name is a title, and often has no extension.
    name: isModel
      ? modelNameOf(name)
      : withExtension(name, knownExtensionOf(name) ?? extensionFor(contentType)),
    size: file.fileSize,
    mediaType: contentType === 'application/octet-stream' ? null : contentType,
    ref: { projectId, contentHash },
  };
  return {
    ...common,
    type: 'Asset',
    name,
    kind: isModel ? 'MODEL' : null,
    projectKeys: [projectId],
    path,
    metadata: type ? [{ name: 'Type', values: [type] }] : [],
    file: file.hasContent ? content : null,
    ref: { projectId },
  };
}

/**
 * Returns the names of the references between the root and a file, except the one that only places
 * it.
 */
export function pathOf(line: ReferenceRecord[]): string[] {
  const groups = line.slice(1, line.at(-1)?.type === ANCHOR_TYPE ? -1 : undefined);
  return groups.flatMap((group) => untaggedName(group) || []);
}
