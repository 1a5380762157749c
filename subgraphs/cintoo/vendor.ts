import { z } from 'zod';
import { httpUrl } from '../../platform/values/schemas.js';
import type { VendorDefinition } from '../../platform/vendor/adapter.js';
import { CintooAdapter } from './adapter.js';
import { inferredRoutes } from './routes.js';

/** A blank value, as an empty environment variable gives, counts as none. */
const text = z
  .string()
  .trim()
  .transform((value) => value || undefined);

const settings = z.strictObject({
  baseUrl: httpUrl.default('https://aec.cintoo.com'),
  refreshToken: text.optional(),
  /** `sitegraph login` listens here if it is set, and otherwise on any free port. */
  callbackUrl: httpUrl.optional(),
  /** Limits the source to one of the accounts that the token reaches. */
  accountId: text.optional(),
  /** New projects count against this subscription, if the account has several. */
  subscriptionId: text.optional(),
  routes: inferredRoutes.prefault({}),
});
export type CintooSettings = z.infer<typeof settings>;

export const cintooVendor: VendorDefinition<CintooSettings, CintooAdapter> = {
  key: 'cintoo',
  title: 'Cintoo',
  settings,
  connect: (source, tools) => new CintooAdapter(source, tools),
};
