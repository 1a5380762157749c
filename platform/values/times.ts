// Parses and formats times.
import { z } from 'zod';

/** Times travel as RFC 3339 strings in UTC, and are stored as milliseconds. */
export function isoTime(ms: number): string;
export function isoTime(ms: number | null): string | null;
export function isoTime(ms: number | null): string | null {
  return ms === null ? null : new Date(ms).toISOString();
}

const timePattern = /^(\d{4}-\d\d-\d\d)[Tt ](\d\d:\d\d:\d\d(?:\.\d+)?)(?:[Zz]|([+-]\d\d):?(\d\d))$/;

/**
 * Parses RFC 3339, and also the `+0000` that some vendors write. It returns undefined for anything
 * else.
 */
export function parseTime(text: string): string | undefined {
  const [, day, clock, hours, minutes] = timePattern.exec(text) ?? [];
  if (!day) return undefined;
  const ms = Date.parse(`${day}T${clock}${hours ? `${hours}:${minutes}` : 'Z'}`);
  // Date.parse takes 30 February for a day in March.
  const date = new Date(day).getUTCDate();
  return !Number.isNaN(ms) && date === Number(day.slice(8)) ? isoTime(ms) : undefined;
}

/** Parses a vendor's timestamp, and converts it to UTC. */
export const timestamp = z.string().transform((text, context) => {
  const time = parseTime(text);
  if (!time) context.addIssue({ code: 'custom', message: 'expected an RFC 3339 timestamp' });
  return time ?? z.NEVER;
});
