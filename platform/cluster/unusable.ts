import { messageOf, OperatorError, systemCodeOf } from '../errors/errors.js';

/** When a host has several addresses, Node's error has a code and no message. */
export function reasonOf(error: unknown): string {
  return messageOf(error) || (systemCodeOf(error) ?? 'no reason was given');
}

/** Names the store by its key in the configuration and its place, without its credentials. */
export function unusable(key: string, { host, pathname }: URL, error: unknown): OperatorError {
  return new OperatorError(`${key}: ${host}${pathname} cannot be used: ${reasonOf(error)}`);
}
