import type { z } from 'zod';

/**
 * Represents an error response of the API. Dash gives no machine-readable code, and at times no
 * message.
 */
export class DashError extends Error {
  constructor(
    readonly status: number,
    readonly detail: string | null = null,
  ) {
    super(detail ?? `HTTP ${status}`);
  }
}

export const badRequest = (detail: string): DashError => new DashError(400, detail);

/** Dash says only the first four words; the cause is added for whoever is debugging a client. */
export const unreadable = (cause: string): DashError =>
  badRequest(`Failed to read request: ${cause}`);

export function read<T>(schema: z.ZodType<T>, input: unknown): T {
  const parsed = schema.safeParse(input);
  if (parsed.success) return parsed.data;
  const [{ path, message }] = parsed.error.issues;
  throw unreadable(path.length > 0 ? `${path.join('.')}: ${message}` : message);
}

export function found<T>(resource: T | null | undefined, kind: string): T {
  if (resource === undefined || resource === null) throw new DashError(404, `${kind} not found`);
  return resource;
}

export function forbidUnless(permitted: boolean): void {
  if (!permitted) throw new DashError(403, 'Access is denied');
}
