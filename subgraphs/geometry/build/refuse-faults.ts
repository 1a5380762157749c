import type { DesignFault } from '../../../mesh/build/faults.js';
import { Refusal, Refusals } from '../../../platform/errors.js';

/** Turns what the engine found wrong with an input, if anything, into `userErrors`. */
export function refuseFaults(faults: DesignFault[]): void {
  if (faults.length === 0) return;
  throw new Refusals(
    faults.map(({ message, path }) => new Refusal('INVALID_INPUT', message, path)),
  );
}
