import { eventually } from '../support/client.js';
import type { TestGateway } from '../support/gateway.js';

export const HOUR = 3_600_000;
export const DAY = 24 * HOUR;

/** Returns a function that moves `Date.now` forward. The clock is reset after each test. */
export function useClock() {
  const { now } = Date;
  let offset = 0;
  beforeEach(() => void (Date.now = () => now() + offset));
  afterEach(() => {
    Date.now = now;
    offset = 0;
  });
  return (ms: number) => void (offset += ms);
}

export function linesOf({ logs }: TestGateway, message: RegExp) {
  return logs.map((line) => JSON.parse(line)).filter(({ msg }) => message.test(msg));
}

/** Waits for the first round of housekeeping in the log, and says whether retention ran. */
export async function roundOf(gateway: TestGateway) {
  const { msg } = await eventually(() => linesOf(gateway, /^retention (is paused|has run)/)[0]);
  return msg.includes('paused') ? 'paused' : 'ran';
}
