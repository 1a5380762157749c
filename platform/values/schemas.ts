// The zod schemas of values that appear in several settings or inputs.
import { z } from 'zod';

/** Checks the name that a caller gives a site, a key or the like. */
export const displayName = z
  .string()
  .trim()
  .min(1, 'Expected a name')
  .max(255, 'Expected at most 255 characters')
  .regex(/^\P{Cc}*$/u, 'Expected no control characters');

const unitMs = { ms: 1, s: 1000, m: 60_000, h: 3_600_000, d: 86_400_000 };
const unitBytes = { '': 1, b: 1, kb: 1e3, mb: 1e6, gb: 1e9, tb: 1e12 };
const binaryUnitBytes = { kib: 2 ** 10, mib: 2 ** 20, gib: 2 ** 30, tib: 2 ** 40 };

function quantity(units: Record<string, number>, expected: string): z.ZodType<number, unknown> {
  return z.unknown().transform((value, context) => {
    const [, amount, unit] = /^(\d+(?:\.\d+)?)\s*([a-z]*)$/i.exec(String(value).trim()) ?? [];
    const result = Math.round(Number(amount) * units[unit?.toLowerCase()]);
    if (!(result > 0)) context.addIssue({ code: 'custom', message: `expected ${expected}` });
    return result;
  });
}

/** Parses `30s`, `5m`, `12h` or `7d` into milliseconds. */
export const duration = quantity(unitMs, 'a duration such as 30s, 5m, 12h or 7d');

/** Parses a duration for a timer. Node would fire a longer one at once. */
export const timeout = duration.pipe(z.number().max(2 ** 31 - 1, 'expected at most 24d'));

/** Parses a duration, or `never` as null. */
export const durationOrNever = z.preprocess(
  (value) => (String(value).trim().toLowerCase() === 'never' ? null : value),
  quantity(unitMs, 'never, or a duration such as 30s, 5m, 12h or 7d').nullable(),
);

/** Parses `512MiB`, `5GB` or a plain number into bytes. */
export const byteCount = quantity(
  { ...unitBytes, ...binaryUnitBytes },
  'a size such as 512MiB or 5GiB',
);

/** Parses an http or https URL, and drops its trailing slash. */
export const httpUrl = z
  .url({ protocol: /^https?$/, error: 'expected an http or https URL' })
  .transform((url) => url.replace(/\/+$/, ''));

/** The configuration file gives every value as text; a program may give a number or a boolean. */
export const wholeNumber = z.coerce
  .number('expected a whole number above 0')
  .int('expected a whole number above 0')
  .positive('expected a whole number above 0');

export const flag = z.union([z.boolean(), z.stringbool()], 'expected true or false');
