import { z } from 'zod';
import { checkInput } from '../../platform/errors/check-input.js';

/** Validates the name of a scene or a panorama, which becomes part of a URL. */
export const urlName = z.string().regex(/^[a-z0-9_-]+$/, {
  error: ({ input }) => {
    const plain = String(input).normalize('NFKD').replace(/\p{M}/gu, '').toLowerCase();
    const suggestion =
      plain
        .match(/[a-z0-9_]+/g)
        ?.join('-')
        .slice(0, 60) ?? 'ground-floor';
    return `Expected only a-z, 0-9, "_" and "-", as in "${suggestion}"`;
  },
});

const named = z.object({ name: urlName });

/** Checks an argument called `name`. */
export function checkName(name: string): void {
  checkInput(named, { name });
}

export const newUsername = z
  .string()
  .regex(
    /^[a-z0-9]+([_-][a-z0-9]+)*$/,
    'Expected lower-case letters and digits, which single "_" or "-" may separate',
  );
