// Combines abort signals and timeouts.
import { setTimeout as sleep } from 'node:timers/promises';

/**
 * Runs `work` with a signal that aborts with any of `parents`, or after the timeout. On Node 20,
 * `AbortSignal.any` leaks onto long-lived parents and can lose a timeout to the garbage collector;
 * this function removes its listeners when the work ends.
 */
export async function withSignal<T>(
  parents: readonly (AbortSignal | undefined)[],
  timeout: { ms: number; reason?: () => unknown } | undefined,
  work: (signal: AbortSignal) => Promise<T>,
): Promise<T> {
  const controller = new AbortController();
  const follow = (): void => controller.abort(parents.find((parent) => parent?.aborted)?.reason);
  if (parents.some((parent) => parent?.aborted)) follow();
  for (const parent of parents) parent?.addEventListener('abort', follow);
  const timer = timeout && setTimeout(() => controller.abort(timeout.reason?.()), timeout.ms);
  try {
    return await work(controller.signal);
  } finally {
    clearTimeout(timer);
    for (const parent of parents) parent?.removeEventListener('abort', follow);
  }
}

/** Waits for `ms`, or less if `signal` aborts. It never rejects. */
export function restFor(ms: number, signal: AbortSignal): Promise<void> {
  return sleep(ms, undefined, { signal }).catch(() => {});
}

/** Waits for `work`, but gives undefined after `ms` or once `signal` aborts. The work goes on. */
export function within<T>(
  work: Promise<T>,
  ms: number,
  signal: AbortSignal,
): Promise<T | undefined> {
  return withSignal([signal], { ms }, (ended) => {
    const given = new Promise<undefined>((resolve) => {
      if (ended.aborted) resolve(undefined);
      ended.addEventListener('abort', () => resolve(undefined));
    });
    return Promise.race([work, given]);
  });
}
