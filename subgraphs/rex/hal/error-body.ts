import { z } from 'zod';
import type { VendorErrorBody } from '../../../platform/vendor/vendor-errors.js';

const invalidFields = z
  .object({ errors: z.array(z.object({ property: z.string().nullish(), message: z.string() })) })
  .transform(({ errors }) => ({
    message: errors.map((error) => `${error.property ?? ''} ${error.message}`.trim()).join('; '),
  }));

const oauthError = z
  .object({ error: z.string(), error_description: z.string() })
  .transform(({ error, error_description }) => ({ code: error, message: error_description }));

/**
 * `error` is only the status in words, so it is no code. It replaces Spring's placeholder message.
 */
const plainError = z
  .object({ error: z.string().nullish(), message: z.string().nullish() })
  .transform(({ error, message }) => ({
    message: message && message !== 'No message available' ? message : error,
  }));

export const errorBody: z.ZodType<VendorErrorBody> = z.union([
  invalidFields,
  oauthError,
  plainError,
]);
