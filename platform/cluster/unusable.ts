import { messageOf, OperatorError, systemCodeOf } from '../errors/errors.js';

/** When a host has several addresses, Node's error has a code and no message. */
export function reasonOf(error: unknown): string {
  return messageOf(error) || (systemCodeOf(error) ?? 'no reason was given');
}

/**
 * Returns the error for a store that cannot be used. It names the setting and the host, but no
 * credentials.
 */
export function unusable(key: string, { host, pathname }: URL, error: unknown): OperatorError {
  return new OperatorError(`${key}: ${host}${pathname} cannot be used: ${reasonOf(error)}`);
}
