// Shapes that several resources share. Cintoo's "required" fields have come and gone, so a schema
// insists only on what a record is useless without.
import { z } from 'zod';
import { timestamp } from '../../platform/values.js';

export const identity = { id: z.string(), api1Id: z.string().nullish() };

export const optionalText = z.string().nullish();

/** Absent and null both read as empty. */
export function listOf<T>(item: z.ZodType<T>): z.ZodType<T[]> {
  return z.preprocess((value) => value ?? [], z.array(item));
}

export const flagOrFalse = z.preprocess((value) => value ?? false, z.boolean());

export const point = z.object({ x: z.number(), y: z.number(), z: z.number() });

export const auditFields = {
  createdAt: timestamp.nullish(),
  createdBy: optionalText,
  updatedAt: timestamp.nullish(),
  updatedBy: optionalText,
};

/** Projects, work zones, annotations and comments nest their audit fields in this. */
export const modificationInfo = z
  .object({ ...auditFields, deletedAt: timestamp.nullish(), isDeleted: flagOrFalse })
  .prefault({ isDeleted: false });

export function liftModificationInfo<T extends { modificationInfo: object }>({
  modificationInfo,
  ...rest
}: T): Omit<T, 'modificationInfo'> & T['modificationInfo'] {
  return { ...rest, ...modificationInfo };
}

export const stats = z.object({
  scanCount: z.number().nullish(),
  scanSize: z.number().nullish(),
  tagCount: z.number().nullish(),
  workzoneCount: z.number().nullish(),
});

/** Refusals come in three shapes, and not by API generation: two routes of API 2 use the old one. */
export const complaint = z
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
