// A signal listener runs only between turns of the event loop, so a long computation would delay
// Ctrl-C. The command therefore listens only while it has something to clean up.
import { constants } from 'node:os';
import { setImmediate as nextTurn } from 'node:timers/promises';

export const SIGNALS = ['SIGINT', 'SIGTERM', 'SIGHUP'] as const;

/**
 * Until the returned function is called, `cleanUp` runs before the process ends for any reason that
 * can be caught. Synchronous work is never cut short in that time, so long work must yield often.
 */
export function cleanUpOnExit(cleanUp: () => void): () => Promise<void> {
  const stopListening = (): void => {
    for (const signal of SIGNALS) process.off(signal, end);
    process.off('exit', cleanUp);
  };
  const end = (signal: (typeof SIGNALS)[number]): void => {
    try {
      cleanUp();
      stopListening();
      // A shell stops a script or a loop only if its command died of the signal.
      process.kill(process.pid, signal);
    } finally {
      // A container's first process ignores its own signals, and Windows cannot send SIGHUP.
      process.exit(128 + constants.signals[signal]);
    }
  };
  for (const signal of SIGNALS) process.on(signal, end);
  process.on('exit', cleanUp);

  // Node drops a pending signal when its listener is removed. The listeners are therefore removed
  // straight after a poll for events, which only the second of two immediates is sure to follow.
  return async () => {
    await nextTurn();
    await new Promise<void>((resolve) => setImmediate(() => resolve(stopListening())));
  };
}
