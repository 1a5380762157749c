// Decides which failures to prepare a file are stored, and for how long they stand.
import type { Logger } from 'pino';
import { UserError } from '../errors/errors.js';
import { toApiError } from '../errors/to-api-error.js';

export interface Failure {
  problem: string;
  /** This is null if the same bytes would always fail. */
  retry_at: number | null;
}

const RETRY_MS = 3_600_000;
const LASTING_CODES = /^(UNKNOWN_FORMAT|UNSUPPORTED|MALFORMED|NO_GEOMETRY|LIMIT_EXCEEDED)$/;

export class Failures {
  private readonly startedAt = Date.now();

  constructor(
    private readonly log: Logger,
    private readonly stopping: AbortSignal,
  ) {}

  /** Describes a problem with the file. An outage is not the file's fault, and is thrown again. */
  of(error: unknown): Failure {
    this.stopping.throwIfAborted();
    const later = Date.now() + RETRY_MS;
    if (error instanceof UserError) {
      return { problem: error.message, retry_at: LASTING_CODES.test(error.code) ? null : later };
    }
    const known = toApiError(error, this.log);
    if (known.retryable || known.sourceName) throw known;
    return { problem: known.message, retry_at: later };
  }

  /** A failure that may pass is forgotten after an hour, or at a restart, which may raise a cap. */
  isForgotten({ retry_at }: Pick<Failure, 'retry_at'>): boolean {
    return retry_at !== null && (retry_at <= Date.now() || retry_at - RETRY_MS < this.startedAt);
  }
}
