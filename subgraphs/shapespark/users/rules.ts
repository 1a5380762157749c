import { z } from 'zod';
import { newUsername } from '../names.js';
import type { Activation, NewUser } from './client.js';

/** GraphQL's null is left out of the request, as Shapespark knows only absent keys. */
function absent<T>(schema: z.ZodType<T>): z.ZodType<T | undefined> {
  return schema.nullish().transform((value) => value ?? undefined);
}

// Shapespark judges the rest: a stricter rule here could refuse an address that it takes.
const email = z
  .string()
  .trim()
  .regex(/^[^\s@]+@[^\s@]+$/, 'Expected an email address');

export const newUser: z.ZodType<NewUser> = z.object({
  username: newUsername,
  email,
  password: absent(z.string()),
  plan: absent(z.string()),
});

export const activation: z.ZodType<Activation> = z
  .object({
    isPerpetual: absent(z.boolean()),
    plan: absent(z.string()),
    planExpirationDate: absent(z.string()),
    planAddons: absent(
      z.array(z.object({ name: z.string(), count: z.int().min(1, 'Expected at least 1') })),
    ),
  })
  .superRefine((input, context) => {
    const refuse = (key: string, message: string): void =>
      context.addIssue({ code: 'custom', path: [key], message });
    if (input.isPerpetual && input.plan) refuse('plan', 'A perpetual licence has no plan');
    for (const key of ['planExpirationDate', 'planAddons'] as const) {
      if (input[key] && !input.plan) refuse(key, 'Expected "plan" beside it');
    }
  })
  .transform(({ isPerpetual, ...terms }) => (terms.plan ? terms : { perpetual: isPerpetual }));

export const usernameChange = z.object({ newUsername });

export const emailChange = z.object({ email });

export const logoChange = z.object({
  logoUrl: absent(z.url({ protocol: /^https$/, error: 'Expected an HTTPS URL' })),
});
