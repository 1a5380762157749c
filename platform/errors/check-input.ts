import type { z } from 'zod';
import { UserError, UserErrors } from './errors.js';

const MAX_USER_ERRORS = 100;

/** Parses a mutation's input, or throws a `UserError` for each problem, with its path. */
export function checkInput<T>(schema: z.ZodType<T>, input: unknown): T {
  const result = schema.safeParse(input);
  if (result.success) return result.data;
  throw new UserErrors(
    result.error.issues.slice(0, MAX_USER_ERRORS).map(({ path, message }) => {
      const field = path.map(String);
      const sentence = message.endsWith('.') ? message : `${message}.`;
      const text = field.length > 0 ? `${field.join('.')}: ${sentence}` : sentence;
      return new UserError('INVALID_INPUT', text, field);
    }),
  );
}
