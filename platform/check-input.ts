import type { z } from 'zod';
import { Refusal, Refusals } from './errors.js';

/** Parses a mutation's input, or refuses it with the path of everything that is wrong. */
export function checkInput<T>(schema: z.ZodType<T>, input: unknown): T {
  const result = schema.safeParse(input);
  if (result.success) return result.data;
  throw new Refusals(
    result.error.issues.map(({ path, message }) => {
      const field = path.map(String);
      const sentence = message.endsWith('.') ? message : `${message}.`;
      const text = field.length > 0 ? `${field.join('.')}: ${sentence}` : sentence;
      return new Refusal('INVALID_INPUT', text, field);
    }),
  );
}
