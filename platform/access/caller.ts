// Callers and their scopes, and the checks on what a caller may do.
import { ApiError } from '../errors/errors.js';

export enum Scope {
  READ = 'READ',
  CONVERT = 'CONVERT',
  WRITE = 'WRITE',
  ISSUES_READ = 'ISSUES_READ',
  ISSUES_WRITE = 'ISSUES_WRITE',
  WEBHOOKS = 'WEBHOOKS',
  VENDOR_READ = 'VENDOR_READ',
  VENDOR_WRITE = 'VENDOR_WRITE',
  ADMIN = 'ADMIN',
}
export type ScopeName = `${Scope}`;

/** The sender of a request. It is plain data, so that a job or a signed URL can carry it. */
export interface Caller {
  id: string;
  name: string;
  scopes: ScopeName[];
  /** This is null for a caller that sees everything. */
  siteIds: string[] | null;
  expiresAt: string | null;
  /** When set, the SHA-256 of each operation's text that it may run, in hexadecimal. */
  operationHashes?: string[] | null;
  /**
   * Says which of a key's secrets a request came with, counting from 0. A job has none, because it
   * acts for the key and outlasts any one secret.
   */
  secretNumber?: number;
}

/** These scopes reach beyond any site, so a caller that is limited to sites cannot hold them. */
export const unlimitedScopes: readonly ScopeName[] = ['VENDOR_READ', 'VENDOR_WRITE', 'ADMIN'];

export function hasScope(caller: Caller, anyOf: readonly ScopeName[]): boolean {
  return caller.scopes.some((scope) => scope === 'ADMIN' || anyOf.includes(scope));
}

export function requireScope(caller: Caller, anyOf: readonly ScopeName[], what: string): void {
  if (hasScope(caller, anyOf)) return;
  throw new ApiError('FORBIDDEN', `${what} needs the scope ${anyOf.join(' or ')}.`);
}

export function seesEverything(caller: Caller): boolean {
  return caller.siteIds === null && hasScope(caller, ['READ']);
}

/** Only the caller that made a job or an upload, or an admin, may change it. */
export function requireOwner(caller: Caller, owner: string, what: string): void {
  if (caller.id !== owner) requireScope(caller, ['ADMIN'], `Changing another caller's ${what}`);
}

/** The caller for work that the gateway starts itself. */
export const systemCaller: Caller = {
  id: 'system',
  name: 'Sitegraph',
  scopes: ['ADMIN'],
  siteIds: null,
  expiresAt: null,
};
