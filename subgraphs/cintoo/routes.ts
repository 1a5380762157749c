import { z } from 'zod';

export const ACCOUNT = '/api/2/accounts/{accountId}';
export const PROJECT = `${ACCOUNT}/projects/{projectId}`;

// Nothing at Cintoo has an address of its own: every call names the account, most also the project.
export type AccountPath = { accountId: string };
export type ProjectPath = { accountId: string; projectId: string };

/** Accepts a configured path in place of this one. It may use only the same placeholders. */
function overridablePath(path: string): z.ZodDefault<z.ZodString> {
  const placeholdersOf = (text: string): string[] => text.match(/\{\w+\}/g) ?? [];
  const known = placeholdersOf(path);
  const isUsable = (text: string): boolean =>
    text.startsWith('/') && placeholdersOf(text).every((name) => known.includes(name));
  return z.string().refine(isUsable, `expected a path such as ${path}`).default(path);
}

/** Cintoo documents these operations of API 1 without their paths, and API 2 has nothing like them. */
export const inferredRoutes = z.strictObject({
  projectActivity: overridablePath('/api/accounts/{accountId}/reports/projects-last-accessed-date'),
  userActivity: overridablePath('/api/accounts/{accountId}/reports/users-last-activity-date'),
  connectImport: overridablePath(
    '/api/accounts/{accountId}/projects/{projectId}/workzones/{workzoneId}/import',
  ),
});
export type InferredRoutes = z.infer<typeof inferredRoutes>;
