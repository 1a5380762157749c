import { CintooError } from './errors.js';
import type { Audited, User } from './records.js';

/** Cintoo ends some dates in `+0000`, which RFC 3339 does not allow, and others in `Z`. */
export function timestamp(date: Date, zone: '+0000' | 'Z' = '+0000'): string {
  return date.toISOString().slice(0, 19) + zone;
}

export function touch(record: Audited, user: User): void {
  record.updatedAt = new Date();
  record.updatedBy = user;
}

export function markDeleted(record: Audited, user: User): void {
  touch(record, user);
  record.deleted = { at: record.updatedAt, by: user };
}

/** A deleted record can still be read, but a change to it is a 403. */
export function changeable<T extends Audited>(type: string, record: T): T {
  if (!record.deleted) return record;
  throw new CintooError(403, `deleted-${type}`, `The ${type} is deleted`, {
    [`${type}Id`]: record.uuid,
  });
}

export function auditFields(record: Audited, zone?: 'Z'): object {
  return {
    createdAt: timestamp(record.createdAt, zone),
    createdBy: record.createdBy.id,
    updatedAt: timestamp(record.updatedAt, zone),
    updatedBy: record.updatedBy.id,
  };
}

export function modificationInfo(record: Audited): object {
  const { deleted } = record;
  return {
    ...auditFields(record),
    deletedAt: deleted && timestamp(deleted.at),
    deletedBy: deleted?.by.id,
    isDeleted: Boolean(deleted),
  };
}
