// Defines the wire schemas that several resources share. Cintoo has changed which fields it calls
// required, so a schema insists only on what a record is useless without.
import { z } from 'zod';
import { timestamp } from '../../platform/values/times.js';
import type { Unreadable } from '../../platform/vendor/unreadable.js';

export const identity = { id: z.string(), api1Id: z.string().nullish() };

export const optionalText = z.string().nullish();

/** Absent and null both read as empty. */
export function listOf<T>(item: z.ZodType<T>): z.ZodType<T[]> {
  return z.preprocess((value) => value ?? [], z.array(item));
}

export const flagOrFalse = z.preprocess((value) => value ?? false, z.boolean());

/** Reads a calendar day as it is written, since passing it through a time zone could move it. */
export const day = z
  .string()
  .transform((text) => text.slice(0, 10))
  .pipe(z.iso.date());

export const point = z.object({ x: z.number(), y: z.number(), z: z.number() });

export const auditFields = {
  createdAt: timestamp.nullish(),
  createdBy: optionalText,
  updatedAt: timestamp.nullish(),
  updatedBy: optionalText,
};

export const labelled = z.object({
  ...identity,
  ...auditFields,
  name: z.string(),
  description: optionalText,
  color: optionalText,
});

/** Projects, work zones, annotations and comments nest their audit fields in this. */
export const modificationInfo = z
  .object({ ...auditFields, deletedAt: timestamp.nullish(), isDeleted: flagOrFalse })
  .prefault({ isDeleted: false });

export function liftModificationInfo<T extends { modificationInfo: object }>({
  modificationInfo,
  ...rest
}: T): Omit<T, 'modificationInfo'> & T['modificationInfo'] {
  return Object.assign(rest, modificationInfo);
}

export const stats = z.object({
  scanCount: z.number().nullish(),
  scanSize: z.number().nullish(),
  tagCount: z.number().nullish(),
  workzoneCount: z.number().nullish(),
});

/** Cintoo's error bodies come in three shapes. Two routes of API 2 use the shape of API 1. */
export const errorBody = z
  .object({
    errorCode: optionalText,
    code: z.unknown().optional(),
    detail: optionalText,
    message: optionalText,
    type: optionalText,
    title: optionalText,
  })
  .transform(({ errorCode, code, detail, message, type, title }) => ({
    // The `code` of API 1 mostly repeats the HTTP status.
    code: errorCode ?? (typeof code === 'string' && /\D/.test(code) ? code : null),
    message: detail ?? message ?? type ?? title,
  }));

/** Drops nulls from a body. Cintoo rejects them there, and clears whatever is left out. */
export function withoutNulls<T extends object>(fields: T): Partial<T> {
  return Object.fromEntries(
    Object.entries(fields).filter(([, value]) => value !== null),
  ) as Partial<T>;
}

/** Tells whether an unreadable record may be the one with this URN or id of API 1. */
export function mayBe(record: Unreadable, id: string): boolean {
  return record.mayHave('id', id) || record.at('api1Id') === id;
}

/** Tells whether an unreadable record may be one that has not been deleted. */
export function mayBeLive(record: Unreadable): boolean {
  return record.at('modificationInfo.isDeleted') !== true;
}
