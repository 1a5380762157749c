import type { CommentRecord, IssueItem } from '../../../platform/index/items.js';
import type { IssueListing } from '../../../platform/index/listings.js';
import type { Unbound } from '../../../platform/vendor/session.js';
import type { Unreadable } from '../../../platform/vendor/unreadable.js';
import type { CintooAnnotation, CintooComment } from '../annotations/types.js';
import { positionOf } from '../files/placement.js';
import type { CintooRef } from '../listings.js';
import type { ProjectPath } from '../routes.js';
import { mayBeLive } from '../wire.js';
import { textOf } from './html.js';
import { readSigned, type Signed } from './signatures.js';

export type Annotation = Unbound<CintooAnnotation>;
/** Maps a user's URN to their name. A user who has none is left out. */
export type Names = ReadonlyMap<string, string>;
type Remark = Pick<CintooComment, 'description' | 'descriptionText'>;
type Status = IssueItem['status'];

/** Only these kinds are known to be public. `Private note`, and any that Cintoo adds, are not. */
export const kindsByStatus: Record<Status, string> = {
  NOTE: 'Note',
  OPEN: 'Issue',
  RESOLVED: 'Resolved',
};
const statusesByKind = new Map(
  Object.entries(kindsByStatus).map(([status, kind]) => [kind, status as Status]),
);

/** An assignee without a name is still listed, or the issue would seem to be nobody's. */
const UNNAMED = 'Unnamed user';

export function isPublic({ kind, isDeleted }: Annotation): boolean {
  return !isDeleted && statusesByKind.has(kind);
}

export function mayBePublic(record: Unreadable): boolean {
  return mayBeLive(record) && record.mayHave('annotationType', (kind) => statusesByKind.has(kind));
}

/** Tells whether its listing names any of Cintoo's users. */
export function namesUsers(annotation: Annotation): boolean {
  const isUnsigned = (comment: Remark): boolean => signedOf(comment).signatures.length === 0;
  return annotation.assigneeIds.length > 0 || commentsOf(annotation).some(isUnsigned);
}

export function signedOf({ description }: Remark): Signed {
  return readSigned(description ?? '');
}

/** Leaves out the signatures, which hold ids and perhaps addresses. */
export function plainTextOf(remark: Remark): string {
  return remark.description ? textOf(signedOf(remark).html) : (remark.descriptionText ?? '');
}

/** The annotation must have been read with its comments. */
export function issueListing(
  project: ProjectPath,
  annotation: Annotation,
  names: Names | null,
): IssueListing<CintooRef> {
  const { id, kind, number, priority, dueDate, labels, createdAt, updatedAt } = annotation;
  const status = statusesByKind.get(kind);
  if (!status) throw new Error('Only a public annotation can be listed.');
  return {
    type: 'Issue',
    ...{ status, number, priority, dueDate, labels, createdAt, updatedAt },
    key: id,
    name: annotation.title || 'Untitled',
    projectKey: project.projectId,
    sceneKey: annotation.workzoneId,
    description: plainTextOf(annotation),
    assignees: annotation.assigneeIds.map((userId) => names?.get(userId) ?? UNNAMED),
    position: annotation.position && positionOf(annotation.position),
    elementGlobalIds: annotation.modelElementGuids,
    comments: commentsOf(annotation).map((comment) => commentRecord(comment, names)),
    hasThumbnail: Boolean(annotation.imageBlobName),
    ref: { project, pictureBlobName: annotation.imageBlobName || undefined },
  };
}

/** Returns the live comments, oldest first. Cintoo promises no order. */
function commentsOf({ comments }: Annotation): Unbound<CintooComment>[] {
  const live = comments?.items.filter(({ isDeleted }) => !isDeleted) ?? [];
  return live.sort((a, b) => (a.createdAt ?? '').localeCompare(b.createdAt ?? ''));
}

function commentRecord(comment: Unbound<CintooComment>, names: Names | null): CommentRecord {
  const key = signedOf(comment).signatures.at(-1)?.author;
  return {
    text: plainTextOf(comment),
    authorName: key ? withoutAddresses(key.name) : names?.get(comment.createdBy ?? ''),
    createdAt: comment.createdAt,
  };
}

/** People put their address where a name belongs, and partners are given no addresses. */
export function withoutAddresses(name: string): string | undefined {
  const words = name.split(/\s+/).filter((word) => word && !/.[@＠]./.test(word));
  return words.join(' ') || undefined;
}
