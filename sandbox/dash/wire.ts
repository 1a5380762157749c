// Builds the parts that all of Dash's responses share: the envelope, permitted actions and times.
export interface PermittedAction {
  resourceType: string;
  /** This is null when the permission covers the whole type. */
  resourceId: string | null;
  action: string;
}

export interface Envelope<T = object> {
  result: T;
  permittedActions: PermittedAction[];
}

export function envelope<T>(result: T, permittedActions: PermittedAction[] = []): Envelope<T> {
  return { result, permittedActions };
}

export function permit(
  resourceType: string,
  resourceId: string | null,
  actions: readonly string[],
): PermittedAction[] {
  return actions.map((action) => ({ resourceType, resourceId, action }));
}

/** Dash drops a fraction's trailing zeros, so its times vary in length. */
export function time(ms: number): string {
  return new Date(ms).toISOString().replace(/\.?0*Z$/, 'Z');
}

/** Formats a time with a `+00:00` offset, as Dash does in errors and users. */
export function offsetTime(ms: number): string {
  return new Date(ms).toISOString().replace('Z', '+00:00');
}

/** Applies a PATCH, in which null leaves a field alone just as its absence does. */
export function patch<T extends object>(target: T, changes: { [K in keyof T]?: T[K] | null }): T {
  const given = Object.entries(changes).filter(
    ([, value]) => value !== null && value !== undefined,
  );
  return Object.assign(target, Object.fromEntries(given));
}
