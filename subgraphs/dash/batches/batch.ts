import { z } from 'zod';

export interface Batch<T> {
  successes?: Record<string, T> | null;
  failures?: Record<string, unknown> | null;
  /** Dash sends it only for a download that asked for a zip. */
  zipUrl?: string | null;
}

export function batchWire<T>(item: z.ZodType<T>): z.ZodType<Batch<T>> {
  return z.object({
    successes: z.record(z.string(), item).nullish(),
    failures: z.record(z.string(), z.unknown()).nullish(),
    zipUrl: z.string().nullish(),
  });
}

export type Numbered<T> = T & { batchItemId: string };

export function numbered<T>(items: readonly T[]): Numbered<T>[] {
  return items.map((item, index) => ({ ...item, batchItemId: `item-${index}` }));
}

/**
 * Returns each item's result, or the reason that it failed. A batch that succeeds can still fail
 * its items.
 */
export function outcomesOf<T>(items: readonly object[], batch?: Batch<T> | null): (T | string)[] {
  return numbered(items).map(({ batchItemId }) => {
    const reason = batch?.failures?.[batchItemId];
    return (
      batch?.successes?.[batchItemId] ?? (typeof reason === 'string' ? reason : 'NO_REASON_GIVEN')
    );
  });
}
