import { createHash } from 'node:crypto';

const firstDay = Date.UTC(2025, 0, 6, 9);

/** Returns a version 4 UUID that depends only on `parts`. */
export function seededUuid(...parts: (string | number)[]): string {
  const hex = createHash('md5').update(parts.join('\n')).digest('hex');
  return hex.replace(/^(.{8})(.{4}).(.{3}).(.{3})/, '$1-$2-4$3-8$4-');
}

/** Returns a time counted from the day on which the demo's records begin. */
export function seededDate(days: number, seconds = 0): Date {
  return new Date(firstDay + (days * 86_400 + seconds) * 1000);
}
