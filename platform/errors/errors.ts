// The error classes, by who must act on them: `UserError` and `ApiError` reach callers,
// `OperatorError` and `ConfigError` reach the operator, and the outages are retried.
import { GraphQLError } from 'graphql';

export const errorCodes = [
  'UNAUTHENTICATED',
  'FORBIDDEN',
  'BAD_USER_INPUT',
  'RATE_LIMITED',
  'QUERY_TOO_COSTLY',
  'CURSOR_EXPIRED',
  'SOURCE_UNAVAILABLE',
  'SOURCE_NEEDS_LOGIN',
  'SOURCE_REFUSED',
  'SOURCE_BAD_RESPONSE',
  'INTERNAL_SERVER_ERROR',
] as const;
export type ErrorCode = (typeof errorCodes)[number];

const retryableCodes: ErrorCode[] = ['RATE_LIMITED', 'SOURCE_UNAVAILABLE'];

const MAX_MESSAGE_LENGTH = 2000;

/**
 * Shortens a message by cutting out its middle. A message may quote input that is as long as a
 * request.
 */
export function abridged(message: string, most = MAX_MESSAGE_LENGTH): string {
  if (message.length <= most) return message;
  // The result is copied, since a slice would keep the whole text in memory.
  return structuredClone(`${message.slice(0, most / 2)} … ${message.slice(-most / 2)}`);
}

interface ApiErrorDetails {
  /** The name of the source that caused the error. */
  source?: string;
  retryable?: boolean;
  /** Seconds until it is worth trying again. */
  retryAfter?: number;
}

/** An error whose message callers may see. The gateway masks every unexpected error. */
export class ApiError extends GraphQLError {
  readonly sourceName: string | undefined;
  readonly retryable: boolean;

  constructor(
    readonly code: ErrorCode,
    message: string,
    { source, retryable = retryableCodes.includes(code), retryAfter }: ApiErrorDetails = {},
  ) {
    super(abridged(message), {
      extensions: { code, retryable, ...(source && { source }), ...(retryAfter && { retryAfter }) },
    });
    this.sourceName = source;
    this.retryable = retryable;
  }
}

/**
 * A problem with a request that the caller can correct. In a mutation it becomes one of the
 * payload's `userErrors`, in a job the job's `error`, and in a query `BAD_USER_INPUT`.
 */
export class UserError extends Error {
  constructor(
    readonly code: string,
    message: string,
    /** The path of the field within the mutation's input. */
    readonly field?: readonly (string | number)[],
  ) {
    super(abridged(message));
  }
}

/** Several user errors at once, so that a caller can correct an input in one go. */
export class UserErrors extends UserError {
  constructor(readonly all: readonly UserError[]) {
    super(all[0].code, all.map(({ message }) => message).join(' '), all[0].field);
  }
}

/** Unknown, malformed and ungranted ids all get this same answer. */
export function notFound(what: string, field: readonly (string | number)[]): UserError {
  return new UserError('NOT_FOUND', `There is no such ${what}.`, field);
}

export function messageOf(error: unknown): string {
  return typeof error === 'object' && error !== null && 'message' in error
    ? String(error.message)
    : String(error);
}

/** The `code` that Node and the database drivers put on their errors, such as `ENOENT`. */
export function systemCodeOf(error: unknown): string | undefined {
  if (typeof error !== 'object' || error === null) return undefined;
  if ('code' in error && typeof error.code === 'string') return error.code;
  return 'cause' in error ? systemCodeOf(error.cause) : undefined;
}

/**
 * A problem that the operator must fix, such as a port that is in use. Commands print it without a
 * stack trace.
 */
export class OperatorError extends Error {}

/** An `OperatorError` that no retry can fix, because a setting or an argument is wrong. */
export class ConfigError extends OperatorError {}

/**
 * The database is unreachable for now. A job that meets this error is queued again, and does not
 * fail.
 */
export class DatabaseOutage extends Error {}

/** The storage that holds a cluster's files is unreachable for now. */
export class StorageOutage extends Error {}
