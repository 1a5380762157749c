import type { Logger } from 'pino';
import { ApiError, DatabaseOutage, StorageOutage, systemCodeOf, UserError } from './errors.js';

/** SQLite reports a quota or a limit on a file's size as a plain failure to write. */
const fullDiskCodes = ['ENOSPC', 'EDQUOT', 'EFBIG', 'SQLITE_FULL', 'SQLITE_IOERR_WRITE'];

/** Converts any error to one that a caller may see. An unexpected error is logged and masked. */
export function toApiError(error: unknown, log: Logger): ApiError {
  if (error instanceof ApiError) return error;
  if (error instanceof UserError) return new ApiError('BAD_USER_INPUT', error.message);

  if (error instanceof DatabaseOutage || error instanceof StorageOutage) {
    const store = error instanceof DatabaseOutage ? 'database' : 'file storage';
    log.warn({ reason: error.message }, `the ${store} is out of reach`);
    const message = `The gateway cannot reach its ${store} just now.`;
    return new ApiError('INTERNAL_SERVER_ERROR', message, { retryable: true });
  }
  log.error({ err: error }, 'unexpected error');
  if (fullDiskCodes.includes(systemCodeOf(error) ?? '')) {
    const message =
      "The gateway's disk is full, or takes no writes. Its operator must free some space.";
    return new ApiError('INTERNAL_SERVER_ERROR', message, { retryable: true });
  }
  return new ApiError(
    'INTERNAL_SERVER_ERROR',
    'Something went wrong in the gateway; its log says what.',
  );
}
