import { createContext, useContext } from 'react';
import type { Scope } from '../generated/operations.js';

export const Scopes = createContext<readonly Scope[]>([]);

export function allows(scopes: readonly Scope[], scope: Scope): boolean {
  return scopes.includes('ADMIN') || scopes.includes(scope);
}

/** Tells whether the key has a scope. It only hides controls: the gateway enforces the scopes. */
export function useHasScope(scope: Scope): boolean {
  return allows(useContext(Scopes), scope);
}
