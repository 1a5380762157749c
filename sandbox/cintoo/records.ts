// Defines the records that the Cintoo stand-in holds.
import type { Content } from '../kit/index.js';
import type { Format } from './formats.js';
import type { Permission } from './permissions.js';

export interface Identity {
  /** This is the URN of API 2. */
  id: string;
  uuid: string;
  api1Id: string;
}

export interface Audited extends Identity {
  createdAt: Date;
  createdBy: User;
  updatedAt: Date;
  updatedBy: User;
  deleted?: { at: Date; by: User };
}

export const accountRoles = ['administrator', 'projectManager', 'projectLister'] as const;

export interface User extends Identity {
  email: string;
  /** The profile is absent until an invitation is accepted. */
  profile?: { firstName: string; lastName: string; company: string; title: string };
  accountRoles: (typeof accountRoles)[number][];
  lastActivity?: Date;
}

export interface Account extends Identity {
  name: string;
  owner: User;
  createdAt: Date;
  users: User[];
  subscriptions: Subscription[];
  roles: Role[];
  groups: Group[];
  projects: Project[];
}

export interface Subscription extends Identity {
  name: string;
  isActive: boolean;
  isTrial: boolean;
  start: Date;
  scanCapacity: number;
  tagCapacity: number;
  geoImageCapacity: number;
}

interface Labelled extends Audited {
  name: string;
  description: string;
  color: string;
}

export interface Role extends Labelled {
  permissions: Permission[];
  /** A base role is supplied by Cintoo, and cannot be changed or deleted. */
  isBase: boolean;
}

export interface Group extends Labelled {
  users: User[];
}

/** A membership applies to its work zone and all below it. */
export interface Membership {
  member: User | Group;
  workzone: Workzone;
  role: Role;
  /** Cintoo may take hours to act on it, and the stand-in never does. */
  expiresAt?: Date;
}

export interface Project extends Audited {
  account: Account;
  name: string;
  description: string;
  owner: User;
  subscription: Subscription;
  region: string;
  location: { lat: number; lng: number };
  spatialReference?: { authName: string; code: string };
  coordinatesTransformation?: object;
  coverBlobName?: string;
  lastAccessed: Date;
  /** The root comes first. */
  workzones: Workzone[];
  memberships: Membership[];
  files: File[];
  annotations: Annotation[];
  tagLists: TagList[];
  /** Lists the integrations that are configured. */
  integrations: string[];
  measurements?: Measurement[];
  crops?: Crop[];
  shareLinks?: ShareLink[];
}

export interface Workzone extends Audited {
  name: string;
  description: string;
  parent?: Workzone;
  coverUrl?: string;
}

/** Coordinates are in metres, with Z up. */
export interface Point {
  x: number;
  y: number;
  z: number;
}

export interface File extends Audited {
  name: string;
  workzone: Workzone;
  format: Format;
  blobName: string;
  previewBlobName?: string;
  content: Content;
  /** If set, this is reported in place of the content's size. */
  size?: number;
  /**
   * For a scan, this is the size of the raw capture, which is what a project's `scanSize` counts.
   */
  captureSize?: number;
  translation?: Point;
  rotation?: Point & { w: number };
  scale?: Point;
}

export interface Attachment extends Identity {
  blobName: string;
  file: Pick<File, 'id' | 'name' | 'format' | 'content'>;
}

export interface Comment extends Audited {
  description: string;
  attachments: Attachment[];
}

export interface Annotation extends Audited {
  workzone: Workzone;
  number: number;
  /** A PUT replaces all of these fields. */
  fields: {
    annotationType: string;
    title: string;
    position: Point;
    description?: string | null;
    assignedTo?: string[];
    dueDate?: string;
    priority?: number;
    /** Cintoo's manual has this field, and its OpenAPI document does not. */
    scanId?: string;
    imgBlobName?: string;
    normal?: Point;
    savedView?: { type: string };
    modelElementGUIDs?: string[] | null;
    labels?: string[];
  };
  attachments: Attachment[];
  comments: Comment[];
  integrations: { type: string; requestedAt: Date }[];
}

export interface TagList extends Audited {
  workzone: Workzone;
  /** A PUT replaces all of these fields. */
  fields: {
    tagListType: string;
    name: string;
    description?: string | null;
    color?: string | null;
    metadataDefinition?: { id: string; name: string }[] | null;
    attachments?: { id: string; pages: { id: string; index: number | null }[] }[] | null;
  };
  tags: Tag[];
  tagsVersion: number;
  detection?: { requestedAt: Date; by: User; classes: string[]; scans: File[] };
}

export interface Tag extends Audited {
  tagsVersion: number;
  data: object;
}

export interface Measurement extends Audited {
  workzone: Workzone;
  name: string;
  points: [Point, Point];
  scan?: File;
}

export interface Crop extends Audited {
  workzone: Workzone;
  /** A PUT replaces all of these fields. */
  fields: { name: string; thumbnailBlobName: string | null };
}

export interface ShareLink extends Audited {
  workzone: Workzone;
  password?: string;
  /** A PUT replaces all of these fields. */
  fields: object;
}
