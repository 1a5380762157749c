export const FAILED = 1;
/**
 * This code means that the command line or the configuration must change before a retry can work.
 */
export const MISUSED = 2;

export const EXIT_CODES_HELP = `
Exit codes: 0 success, ${FAILED} failure, ${MISUSED} wrong usage or configuration.`;

/** Prints the error that ended a command, and returns the exit code. */
export async function reportFailure(error: unknown): Promise<number> {
  const { ApiError, UserError, ConfigError, OperatorError } =
    await import('../../platform/errors/errors.js');
  const isExplained =
    error instanceof OperatorError || error instanceof UserError || error instanceof ApiError;
  console.error(isExplained ? `error: ${error.message}` : error);
  if (error instanceof UserError) return error.code === 'NOT_FOUND' ? FAILED : MISUSED;
  return error instanceof ConfigError ? MISUSED : FAILED;
}
