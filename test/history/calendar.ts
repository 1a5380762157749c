import { HOUR, roundOf, useClock } from '../retention/housekeeping.js';
import type { TestGateway } from '../support/gateway.js';

/** Returns a function that sets `Date.now`, which then runs on. The clock is reset after each test. */
export function useCalendar() {
  const advance = useClock();
  return (time: string) => advance(Date.parse(time) - Date.now());
}

/** Runs a gateway now and then for 26 hours, by when the pause that follows a long stop is over. */
export async function applyRetention(
  gateway: TestGateway,
  retention: object,
  setClock: (time: string) => void,
) {
  for (const hours of [0, 13, 13]) {
    await gateway.gateway.close(0);
    setClock(new Date(Date.now() + hours * HOUR).toISOString());
    gateway.logs.length = 0;
    await gateway.restart(hours ? { config: { retention } } : {});
    await roundOf(gateway);
  }
}
