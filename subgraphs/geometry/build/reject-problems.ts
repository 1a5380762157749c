import type { ValidationIssue } from '../../../mesh/design.js';
import { UserError, UserErrors } from '../../../platform/errors/errors.js';

/** Throws the problems that the engine found in an input, if any, as `userErrors`. */
export function rejectProblems(problems: ValidationIssue[]): void {
  if (problems.length === 0) return;
  throw new UserErrors(
    problems.map(({ message, path }) => new UserError('INVALID_INPUT', message, path)),
  );
}
