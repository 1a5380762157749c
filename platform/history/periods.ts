// The days, weeks and months that history is told in. All are in UTC, and known by their first moment.
import { ApiError } from '../errors/errors.js';

export enum Period {
  DAY = 'DAY',
  WEEK = 'WEEK',
  MONTH = 'MONTH',
}

/** Asks for every period that overlaps the time from `from` up to `to`. */
export interface Timeline {
  period: Period;
  from?: string | null;
  to?: string | null;
}

/** A period is wanted if its start is at least `from`, and less than `to`. */
export interface Bounds {
  from: number;
  to: number;
}

export const DAY_MS = 86_400_000;

/** A history of more rows than this is refused before it is built. */
export const MAX_ROWS = 50_000;

export function startOf(period: `${Period}`, time: number): number {
  const day = Math.floor(time / DAY_MS) * DAY_MS;
  if (period === 'DAY') return day;
  const date = new Date(day);
  // A week begins on Monday, as in ISO 8601.
  return period === 'MONTH' ? date.setUTCDate(1) : day - ((date.getUTCDay() + 6) % 7) * DAY_MS;
}

export function boundsOf({ period, from, to }: Timeline): Bounds {
  const end = to ? Date.parse(to) : Number.MAX_SAFE_INTEGER;
  if (!from) return { from: 0, to: end };
  if (Date.parse(from) < end) return { from: startOf(period, Date.parse(from)), to: end };
  throw new ApiError(
    'BAD_USER_INPUT',
    `"from" must be before "to", but ${from} is not before ${to}.`,
  );
}

export function tooManyRows(): ApiError {
  const message = `The history has more than ${MAX_ROWS} rows. Ask for a longer "period", or for less time with "from" and "to".`;
  return new ApiError('QUERY_TOO_COSTLY', message);
}
