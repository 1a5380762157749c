// Defines the records that the REX stand-in holds.
import type { Content } from '../kit/index.js';

export interface User {
  userId: string;
  email: string;
  firstName: string;
  lastName: string;
  clientId: string;
  clientSecret: string;
}

export interface Audited {
  /** One sequence numbers projects, files and references. */
  id: number;
  dateCreated: Date;
  createdBy: string;
  lastUpdated: Date;
  updatedBy: string;
  type: string | null;
  description: string | null;
}

export interface Project extends Audited {
  name: string;
  owner: string;
  tagLine: string | null;
  thumbnail?: Content;
  isPublic: boolean;
  /** The shares are keyed by user id. */
  shares: Map<string, 'READ' | 'WRITE'>;
  favoriteOf: string[];
  hiddenFor: string[];
  references: Reference[];
  files: File[];
}

export interface Transformation {
  /** These are euler angles, in degrees. */
  rotation: { x: number; y: number; z: number };
  position: { type: 'Point'; coordinates: number[] };
}

/** Later installations place things with this. The rotation is a quaternion. */
export interface Pose {
  translation: { x: number; y: number; z: number };
  rotation: { x: number; y: number; z: number; w: number };
  scale?: number;
}

export interface Reference extends Audited {
  project: Project;
  parent?: Reference;
  key: string;
  name: string | null;
  address: Record<string, string | null> | null;
  absoluteTransformation: Transformation | null;
  relativeTransformation: Transformation | null;
  fileTransformation: (Transformation & { scale: number }) | null;
  localTransformation?: Pose | null;
}

export interface File extends Audited {
  project: Project;
  reference?: Reference;
  name: string;
  dataTransformation?: Pose | null;
  /** The content is absent until an upload. */
  content?: Content;
  /** If set, this is reported in place of the content's size. */
  size?: number;
  thumbnail?: Content;
}

export function rootOf(project: Project): Reference | undefined {
  return project.references.find(({ parent }) => !parent);
}

export function childrenOf(reference: Reference): Reference[] {
  return reference.project.references.filter(({ parent }) => parent === reference);
}

export function filesOf(reference: Reference): File[] {
  return reference.project.files.filter((file) => file.reference === reference);
}

export function touch(record: Audited, userId = record.createdBy): void {
  record.lastUpdated = new Date();
  record.updatedBy = userId;
}
