import type { ValidationIssue } from '../../../mesh/design.js';
import { UserError, UserErrors } from '../../../platform/errors/errors.js';

/** Turns what the engine found wrong with an input, if anything, into `userErrors`. */
export function refuseFaults(faults: ValidationIssue[]): void {
  if (faults.length === 0) return;
  throw new UserErrors(
    faults.map(({ message, path }) => new UserError('INVALID_INPUT', message, path)),
  );
}
