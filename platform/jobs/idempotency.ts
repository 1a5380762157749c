// Idempotency keys, by which a mutation that is sent twice takes effect once.
import { UserError } from '../errors/errors.js';
import { digestOf } from '../values/ids.js';

/** Digests of a caller's key, and of the mutation that it came with. */
export interface Idempotency {
  key: string;
  request: string;
}

export interface RepeatableInput {
  idempotencyKey?: string | null;
  waitSeconds?: number | null;
}

const MAX_KEY_LENGTH = 255;

/**
 * The digest is taken from the input as it was sent, since what its ids refer to may change or be
 * deleted.
 */
export function idempotencyOf(operation: string, input: RepeatableInput): Idempotency | undefined {
  const { idempotencyKey: key, waitSeconds, ...request } = input;
  if (key == null) return undefined;
  if (key.length === 0 || key.length > MAX_KEY_LENGTH) {
    const message = `An idempotency key has 1 to ${MAX_KEY_LENGTH} characters.`;
    throw new UserError('INVALID_INPUT', message, ['idempotencyKey']);
  }
  return { key: digestOf(key), request: digestOf([operation, canonical(request)]) };
}

export function keyReused(): UserError {
  const message = 'This idempotency key has already been used with other input.';
  return new UserError('IDEMPOTENCY_KEY_REUSED', message, ['idempotencyKey']);
}

/** Sorts fields by name and drops null ones, so that equivalent inputs have the same digest. */
function canonical(value: unknown): unknown {
  if (Array.isArray(value)) return value.map(canonical);
  if (typeof value !== 'object' || value === null) return value;
  const fields = Object.entries(value).filter(([, field]) => field != null);
  fields.sort(([a], [b]) => (a < b ? -1 : 1));
  return Object.fromEntries(fields.map(([name, field]) => [name, canonical(field)]));
}
