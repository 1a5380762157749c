// Listings are what an adapter reports to the index. They refer to each other by key: the vendor's
// own identity for an item, which is unique for its type within the source and never changes.
import { kindOf, mediaTypeOf } from '../files/file-types.js';
import { unique } from '../values/collections.js';
import { derivedId } from '../values/ids.js';
import type { Entry } from './entries.js';
import { boundedText, distinctTerms } from './issue-texts.js';
import type {
  AssetItem,
  CommentRecord,
  FileItem,
  IssueItem,
  ProjectItem,
  SceneItem,
} from './items.js';

type Optional<T> = { [K in keyof T]?: T[K] | null };

interface Common<Ref> extends Optional<
  Pick<ProjectItem, 'createdAt' | 'updatedAt' | 'publicThumbnailUrl' | 'hasThumbnail'>
> {
  key: string;
  /** The id that the vendor shows, where that is not the key. */
  externalId?: string;
  name: string;
  /**
   * This is stored with the item and handed back to the adapter. It must hold no secret, and
   * nothing that expires.
   */
  ref: Ref;
}

export interface ProjectListing<Ref = unknown>
  extends Common<Ref>, Optional<Pick<ProjectItem, 'description' | 'location'>> {
  type: 'Project';
}

export interface AssetListing<Ref = unknown>
  extends Common<Ref>, Optional<Pick<AssetItem, 'kind' | 'lifecycle' | 'path' | 'metadata'>> {
  type: 'Asset';
  projectKeys: string[];
  /** For an asset in several folders, its path in each. `projectKeys` then names the project of each. */
  paths?: string[][];
  /** This is null until content has been uploaded. */
  file: FileListing<Ref> | null;
}

/** Returns the folder that a listed asset is in, within one of its projects. */
export function listedPathIn(
  { path, paths, projectKeys }: AssetListing,
  projectKey: string,
): string[] {
  return paths?.[projectKeys.indexOf(projectKey)] ?? path ?? [];
}

/** Kind and media type are inferred from the name, unless they are given. */
export interface FileListing<Ref = unknown>
  extends Common<Ref>, Optional<Pick<FileItem, 'kind' | 'size' | 'mediaType' | 'checksum'>> {}

export interface SceneListing<Ref = unknown>
  extends Common<Ref>, Optional<Pick<SceneItem, 'viewerUrl'>> {
  type: 'Scene';
  projectKey: string;
  parentKey?: string | null;
  state: SceneItem['state'];
}

/** Its `name` is the issue's title. An adapter lists nothing that only its author may read. */
export interface IssueListing<Ref = unknown>
  extends
    Common<Ref>,
    Optional<
      Pick<
        IssueItem,
        | 'number'
        | 'description'
        | 'priority'
        | 'dueDate'
        | 'labels'
        | 'assignees'
        | 'position'
        | 'elementGlobalIds'
      >
    > {
  type: 'Issue';
  projectKey: string;
  sceneKey?: string | null;
  status: IssueItem['status'];
  /** These are all of its comments, oldest first. They replace those that the index holds. */
  comments: CommentRecord[];
}

export type Listing<Ref = unknown> =
  ProjectListing<Ref> | AssetListing<Ref> | SceneListing<Ref> | IssueListing<Ref>;

/**
 * Something that a sync could not read. The sync deletes nothing that a gap may cover: the one item
 * if `key` is known, else all of that type in `projectKey`, else all of that type in the source. A
 * gap for a project also covers its contents.
 */
export interface Gap {
  type: 'Gap';
  of: Listing['type'];
  key?: string;
  projectKey?: string;
  /** This is true when a whole list failed, and not just one record in it. */
  isList?: boolean;
  reason: string;
}

/** Returns the entry for a listing, followed by the one for its file. */
export function entriesOf(source: string, listing: Listing): Entry[] {
  const projectId = (key: string): string => derivedId('Project', source, key);
  switch (listing.type) {
    case 'Project': {
      const item: ProjectItem = {
        ...commonOf('Project', source, listing),
        description: listing.description ?? undefined,
        location: listing.location ?? undefined,
      };
      return [{ item, isListed: true }];
    }
    case 'Scene': {
      const item: SceneItem = {
        ...commonOf('Scene', source, listing),
        projectId: projectId(listing.projectKey),
        parentId: listing.parentKey ? derivedId('Scene', source, listing.parentKey) : undefined,
        state: listing.state,
        viewerUrl: listing.viewerUrl ?? undefined,
      };
      return [{ item, isListed: true }];
    }
    case 'Issue':
      return [issueEntryOf(source, listing)];
    case 'Asset': {
      const { file } = listing;
      const asset: AssetItem = Object.assign(commonOf('Asset', source, listing), {
        kind: listing.kind ?? file?.kind ?? kindOf(file?.name ?? listing.name, file?.mediaType),
        lifecycle: listing.lifecycle ?? 'LIVE',
        projectIds: unique(listing.projectKeys).map(projectId).sort(),
        path: listing.path ?? [],
        paths: pathsOf(listing.projectKeys.map(projectId), listing.paths),
        otherPaths: otherPathsOf(listing.projectKeys.map(projectId), listing.paths),
        metadata: listing.metadata ?? [],
        currentFileId: file ? derivedId('File', source, file.key) : undefined,
      });
      const entry = { item: asset, isListed: true, size: file?.size, fileName: file?.name };
      if (!file) return [entry];
      return [entry, fileEntryOf(asset, { ...file, kind: file.kind ?? asset.kind })];
    }
  }
}

function issueEntryOf(source: string, listing: IssueListing): Entry<IssueItem> {
  const { projectKey, sceneKey, description } = listing;
  const comments = listing.comments.map(({ text, authorName, createdAt }) => ({
    text: boundedText(text),
    authorName,
    createdAt,
  }));
  const item: IssueItem = Object.assign(commonOf('Issue', source, listing), {
    name: boundedText(listing.name),
    projectId: derivedId('Project', source, projectKey),
    sceneId: sceneKey ? derivedId('Scene', source, sceneKey) : undefined,
    number: listing.number ?? undefined,
    description: description ? boundedText(description) : undefined,
    status: listing.status,
    priority: listing.priority ?? undefined,
    dueDate: listing.dueDate ?? undefined,
    labels: distinctTerms(listing.labels),
    assignees: distinctTerms(listing.assignees),
    position: listing.position ?? undefined,
    elementGlobalIds: distinctTerms(listing.elementGlobalIds),
    commentCount: comments.length,
  });
  return { item, isListed: true, comments };
}

function pathsOf(projectIds: string[], paths?: string[][]): AssetItem['paths'] {
  const distinct = unique(projectIds);
  if (!paths || distinct.length < 2) return undefined;
  return Object.fromEntries(distinct.map((id) => [id, paths[projectIds.indexOf(id)]]));
}

function otherPathsOf(projectIds: string[], paths: string[][] = []): AssetItem['otherPaths'] {
  let others: AssetItem['otherPaths'];
  for (const [index, path] of paths.entries()) {
    const id = projectIds[index];
    if (projectIds.indexOf(id) < index) ((others ??= {})[id] ??= []).push(path);
  }
  return others;
}

/** Only an asset's current file is listed; its other versions can still be reached by id. */
export function fileEntryOf(asset: AssetItem, file: FileListing): Entry<FileItem> {
  const item: FileItem = Object.assign(commonOf('File', asset.source, file), {
    kind: file.kind ?? kindOf(file.name, file.mediaType),
    size: file.size ?? undefined,
    mediaType: file.mediaType ?? mediaTypeOf(file.name),
    checksum: file.checksum ?? undefined,
    assetId: asset.id,
    projectIds: asset.projectIds,
  });
  return { item, isListed: item.id === asset.currentFileId, asset };
}

function commonOf<T extends Listing['type'] | 'File'>(
  type: T,
  source: string,
  listing: Common<unknown>,
): Omit<ProjectItem, 'type'> & { type: T } {
  return {
    type,
    id: derivedId(type, source, listing.key),
    name: listing.name,
    source,
    key: listing.key,
    externalId: listing.externalId ?? listing.key,
    createdAt: listing.createdAt ?? undefined,
    updatedAt: listing.updatedAt ?? undefined,
    publicThumbnailUrl: listing.publicThumbnailUrl ?? undefined,
    hasThumbnail: listing.hasThumbnail || undefined,
    ref: listing.ref,
  };
}
