import { z } from 'zod';
import { emailAddress, omittable } from '../../../platform/vendor/input-rules.js';
import { newUsername } from '../names.js';
import type { Activation, NewUser } from './client.js';

export const newUser: z.ZodType<NewUser> = z.object({
  username: newUsername,
  email: emailAddress,
  password: omittable(z.string()),
  plan: omittable(z.string()),
});

export const activation: z.ZodType<Activation> = z
  .object({
    isPerpetual: omittable(z.boolean()),
    plan: omittable(z.string()),
    planExpirationDate: omittable(z.string()),
    planAddons: omittable(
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
  });

export const usernameChange = z.object({ newUsername });

export const emailChange = z.object({ email: emailAddress });

export const logoChange = z.object({
  logoUrl: omittable(z.url({ protocol: /^https$/, error: 'Expected an HTTPS URL' })),
});
