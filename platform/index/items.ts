// What the index holds. These shapes are stored as JSON: a field may be added, but never renamed.
import type { Lineage, Provenance, Requirement } from './lineage.js';
import type { Making } from './making.js';

export enum AssetKind {
  MODEL = 'MODEL',
  POINT_CLOUD = 'POINT_CLOUD',
  PANORAMA = 'PANORAMA',
  IMAGE = 'IMAGE',
  VIDEO = 'VIDEO',
  AUDIO = 'AUDIO',
  DOCUMENT = 'DOCUMENT',
  ARCHIVE = 'ARCHIVE',
  OTHER = 'OTHER',
}

export enum AssetLifecycle {
  STAGED = 'STAGED',
  PENDING_APPROVAL = 'PENDING_APPROVAL',
  LIVE = 'LIVE',
  BINNED = 'BINNED',
}

export enum SceneState {
  READY = 'READY',
  PROCESSING = 'PROCESSING',
  EMPTY = 'EMPTY',
}

export enum IssueStatus {
  NOTE = 'NOTE',
  OPEN = 'OPEN',
  RESOLVED = 'RESOLVED',
}

interface Common<Ref> {
  id: string;
  name: string;
  /** The name of its source; empty for a file that the gateway holds. */
  source: string;
  /** The vendor's identity for it, from which `id` is derived. */
  key: string;
  externalId: string;
  createdAt?: string;
  updatedAt?: string;
  /** A picture that anyone may load from the vendor. */
  publicThumbnailUrl?: string;
  /** Whether the adapter's `openThumbnail` has a picture for it. */
  hasThumbnail?: boolean;
  /** Whatever its adapter needs to reach it again. */
  ref: Ref;
}

export interface ProjectItem<Ref = unknown> extends Common<Ref> {
  type: 'Project';
  description?: string;
  location?: { latitude: number; longitude: number };
}

export interface AssetItem<Ref = unknown> extends Common<Ref> {
  type: 'Asset';
  kind: `${AssetKind}`;
  lifecycle: `${AssetLifecycle}`;
  projectIds: string[];
  path: string[];
  /** For an asset in several projects, its path in each, by the project's id. `path` is the first. */
  paths?: Record<string, string[]>;
  /** For an asset in several folders of one project, its paths there after the first. */
  otherPaths?: Record<string, string[][]>;
  metadata: { name: string; values: string[] }[];
  currentFileId?: string;
}

export interface FileItem<Ref = unknown> extends Common<Ref>, Derivation {
  type: 'File';
  kind: `${AssetKind}`;
  size?: number;
  mediaType?: string;
  checksum?: string;
  assetId?: string;
  /** Its asset's projects. */
  projectIds: string[];
  /** This is set for a file that the gateway holds. */
  held?: Held;
}

/** How a file was made. The gateway records this, and no vendor's listing holds it. */
export interface Derivation {
  /** The file that it was made from, and what that file held then. */
  origin?: { id: string; version: string };
  lineage?: Lineage;
  /**
   * Once something in its lineage has changed, this holds the projects that the changed files are
   * in.
   */
  outdatedIn?: string[];
  /**
   * For a file that `copyFile` put at a vendor, this holds the job, the time, and whether it came
   * with a model.
   */
  copy?: { jobId: string; at: number; isCompanion?: boolean };
}

export interface Held {
  /** The id of the caller that made it. */
  owner: string;
  /** This is absent until an upload is complete. */
  blob?: string;
  /** For a result, everything in a project that it was made from. */
  provenances?: Provenance[];
  /**
   * The projects that those provenances require. The file is hidden from an owner who is no longer
   * granted them.
   */
  requires?: Requirement;
  /**
   * Whether a job made the file, as opposed to a caller uploading it. The two are kept for
   * different times.
   */
  isResult?: boolean;
  companionIds?: string[];
  /** For a companion, the result that it belongs to, which holds the lineage of both. */
  modelId?: string;
  /** For a conversion, a digest of the format, the options and the engine's version. */
  recipe?: string;
  /** For a conversion, whether its owner supplied companions that were not the origin's own. */
  hasGivenCompanions?: boolean;
  /** For a conversion, whether the same request would now read other companions. */
  hasOldCompanions?: boolean;
  /** For a conversion that began with a vendor's file, how to make it again. */
  making?: Making;
}

export interface SceneItem<Ref = unknown> extends Common<Ref> {
  type: 'Scene';
  projectId: string;
  parentId?: string;
  state: `${SceneState}`;
  viewerUrl?: string;
}

/** An issue's `name` is its title. Its comments are stored apart, so that the item stays small. */
export interface IssueItem<Ref = unknown> extends Common<Ref> {
  type: 'Issue';
  projectId: string;
  sceneId?: string;
  number?: number;
  /** This is plain text. */
  description?: string;
  status: `${IssueStatus}`;
  priority?: number;
  /** A day, such as `2026-03-01`. */
  dueDate?: string;
  labels: string[];
  /** These are names. They never hold an address, since partners read them. */
  assignees: string[];
  /** It is in metres with Y up, in the space of the scene's placements. */
  position?: number[];
  elementGlobalIds: string[];
  commentCount: number;
}

export interface CommentRecord {
  /** This is plain text. */
  text: string;
  /** This is a name, and never an address. */
  authorName?: string | null;
  createdAt?: string | null;
}

export type Item<Ref = unknown> =
  ProjectItem<Ref> | AssetItem<Ref> | FileItem<Ref> | SceneItem<Ref> | IssueItem<Ref>;
export type ItemType = Item['type'];
export type ItemOf<T extends ItemType, Ref = unknown> = Extract<Item<Ref>, { type: T }>;

/** The value of the `type` and `list` columns. */
export const typeNumbers = { Project: 1, Asset: 2, File: 3, Scene: 4, Issue: 5 } as const;

export function isItemType(type: string | undefined): type is ItemType {
  return type !== undefined && Object.hasOwn(typeNumbers, type);
}

/** Issues have a scope of their own, and `READ` shows everything else. */
export const readScopes = ['READ', 'ISSUES_READ'] as const;
export type ReadScope = (typeof readScopes)[number];

export function scopeToRead(type: string | undefined): ReadScope {
  return type === 'Issue' ? 'ISSUES_READ' : 'READ';
}

export function projectsOf(item: Item): string[] {
  if (item.type === 'Project') return [item.id];
  return 'projectId' in item ? [item.projectId] : item.projectIds;
}

export function derivationOf({ origin, lineage, outdatedIn, copy }: Derivation): Derivation {
  return { origin, lineage, outdatedIn, copy };
}

/** Returns a value that changes when a file's content does. */
export function versionOf(file: FileItem): string {
  return file.checksum ?? `${file.size}@${file.updatedAt ?? file.createdAt}`;
}

export function originOf(file: FileItem): FileItem['origin'] {
  return { id: file.id, version: versionOf(file) };
}

/**
 * Returns an asset's path in the first of its projects that is among these, and so reveals no other
 * project's.
 */
export function pathIn({ path, paths }: AssetItem, projectIds: ReadonlySet<string>): string[] {
  if (!paths) return path;
  return Object.entries(paths).find(([id]) => projectIds.has(id))?.[1] ?? [];
}
