import { Extensions } from 'type-graphql';
import { Scope, type ScopeName } from '../access/caller.js';

/** Every scope that can start a job, and so may follow one and fetch what it made. */
export const workScopes: ScopeName[] = ['READ', 'CONVERT', 'WRITE', 'VENDOR_READ', 'VENDOR_WRITE'];

/** These open a field to any key, for what concerns the key itself. */
export const everyScope: ScopeName[] = Object.values(Scope);

/**
 * Opens a field or an entity to callers with any of these scopes. A root field or an entity
 * without it cannot be served at all; the subgraph builder does the checking.
 */
export function Requires(...scope: ScopeName[]): ReturnType<typeof Extensions> {
  return Extensions({ scope });
}

export function scopesOf(extensions: Readonly<Record<string, unknown>>): ScopeName[] | undefined {
  return extensions.scope as ScopeName[] | undefined;
}
