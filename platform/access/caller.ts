import { ApiError } from '../errors/errors.js';

export enum Scope {
  READ = 'READ',
  CONVERT = 'CONVERT',
  WRITE = 'WRITE',
  VENDOR_READ = 'VENDOR_READ',
  VENDOR_WRITE = 'VENDOR_WRITE',
  ADMIN = 'ADMIN',
}
export type ScopeName = `${Scope}`;

/** Whoever sent a request. Plain data, so that a job or a signed URL can carry it. */
export interface Caller {
  id: string;
  name: string;
  scopes: ScopeName[];
  /** Null for a caller that sees everything. */
  siteIds: string[] | null;
  expiresAt: string | null;
  /** When set, the SHA-256 of each operation's text that it may run, in hexadecimal. */
  operationHashes?: string[] | null;
}

/** The scopes that reach past any site, and which a caller limited to sites therefore lacks. */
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

/** Everyone may look at a job or an upload that they can see; only its maker may change it. */
export function requireOwner(caller: Caller, owner: string, what: string): void {
  if (caller.id !== owner) requireScope(caller, ['ADMIN'], `Changing another caller's ${what}`);
}

/** The gateway itself, for work that no caller asked for. */
export const systemCaller: Caller = {
  id: 'system',
  name: 'Sitegraph',
  scopes: ['ADMIN'],
  siteIds: null,
  expiresAt: null,
};
