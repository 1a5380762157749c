// Checks and encodes the names of files.
import { z } from 'zod';
import { displayName } from '../values/schemas.js';

/** A file's name, or a relative path such as `textures/brick.png` for a model's companion. */
export const fileName = z
  .string()
  .min(1, 'Expected a name')
  .max(255, 'Expected at most 255 characters')
  .regex(/^[^\p{Cc}\p{Cs}]*$/u, 'Expected no control characters')
  .refine(
    (name) => name.split(/[/\\]/).every((part) => !['', '.', '..'].includes(part.trim())),
    'Expected a name or a relative path, with no empty, "." or ".." part',
  );

/** The name of one file or folder. */
export const plainName = displayName.regex(
  /^(?!\.\.?$)[^/\\]*$/,
  'Expected a plain name, with no slash',
);

export const MAX_FOLDER_DEPTH = 32;

/** The folders that lead from a project's top to a file. */
export const folderPath = z.array(plainName).max(MAX_FOLDER_DEPTH);

export function baseNameOf(name: string): string {
  return name.slice(Math.max(name.lastIndexOf('/'), name.lastIndexOf('\\')) + 1);
}

/** Percent-encodes all but letters, digits and `-._~`, which is safe in a URL and in a header. */
export function encodeName(name: string): string {
  return encodeURIComponent(Buffer.from(name).toString()).replace(
    /[!'()*]/g,
    (mark) => `%${mark.charCodeAt(0).toString(16).toUpperCase()}`,
  );
}
