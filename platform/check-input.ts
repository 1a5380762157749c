import type { z } from 'zod';
import { Refusal, Refusals } from './errors.js';

const MOST_REFUSALS = 100;

/** Parses a mutation's input, or refuses it with the path of each thing that is wrong. */
export function checkInput<T>(schema: z.ZodType<T>, input: unknown): T {
  const result = schema.safeParse(input);
  if (result.success) return result.data;
  throw new Refusals(
    result.error.issues.slice(0, MOST_REFUSALS).map(({ path, message }) => {
      const field = path.map(String);
      const sentence = message.endsWith('.') ? message : `${message}.`;
      const text = field.length > 0 ? `${field.join('.')}: ${sentence}` : sentence;
      return new Refusal('INVALID_INPUT', text, field);
    }),
  );
}
