import { createContext, useContext } from 'react';
import type { Scope } from '../generated/operations.js';

export const Scopes = createContext<readonly Scope[]>([]);

export function allows(scopes: readonly Scope[], scope: Scope): boolean {
  return scopes.includes('ADMIN') || scopes.includes(scope);
}

/** Only for hiding what would be refused: the gateway does the refusing. */
export function useMay(scope: Scope): boolean {
  return allows(useContext(Scopes), scope);
}
