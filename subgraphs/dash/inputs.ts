import { z } from 'zod';
import { UserError } from '../../platform/errors/errors.js';

export type Path = readonly (string | number)[];

/**
 * Pairs one of an input's field names with its value, so that checking the name narrows the value.
 */
type Choice<T> = { [K in keyof T]-?: [K, NonNullable<T[K]>] }[keyof T];

/**
 * Returns the one field that is set, or throws. A forgotten variable must not widen what a job
 * works on.
 */
export function exactlyOne<T extends object, K extends keyof T & string>(
  input: T,
  names: readonly K[],
  path: Path,
): Choice<Pick<T, K>> {
  const given = names.filter((name) => input[name] != null);
  if (given.length === 1) return [given[0], input[given[0]]] as Choice<Pick<T, K>>;
  throw invalid(
    path,
    `Give exactly one of ${names.join(', ')}, not ${given.join(' and ') || 'none'}.`,
  );
}

export function invalid(path: Path, message: string): UserError {
  return new UserError(
    'INVALID_INPUT',
    path.length > 0 ? `${path.join('.')}: ${message}` : message,
    path,
  );
}

export function nonEmpty<T>(list: T[], path: Path): T[] {
  if (list.length > 0) return list;
  throw invalid(path, 'Expected at least one.');
}

export const webUrl = z.url({ protocol: /^https?$/, error: 'Expected an http or https URL' });
