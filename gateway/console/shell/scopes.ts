import type { Scope } from '../generated/operations.js';
import { useViewer } from './viewer.js';

export function allows(scopes: readonly Scope[], scope: Scope): boolean {
  return scopes.includes('ADMIN') || scopes.includes(scope);
}

/** Tells whether the key has a scope. It only hides controls: the gateway enforces the scopes. */
export function useHasScope(scope: Scope): boolean {
  return allows(useViewer().scopes, scope);
}
