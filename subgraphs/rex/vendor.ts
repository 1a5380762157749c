import { z } from 'zod';
import { httpUrl } from '../../platform/values/schemas.js';
import type { VendorDefinition } from '../../platform/vendor/adapter.js';
import { RexAdapter } from './adapter.js';

const settings = z.strictObject({
  baseUrl: httpUrl.default('https://rex.robotic-eyes.com'),
  /** Later installations answer only below `/rex-gateway/api/v2`. The token route has no prefix. */
  apiPrefix: z
    .string()
    .regex(/^(\/[\w.~-]+)+\/?$/, 'expected a path such as /rex-gateway/api/v2')
    .transform((path) => path.replace(/\/$/, ''))
    .default('/api/v2'),
  clientId: z.string().min(1),
  clientSecret: z.string().min(1),
});
export type RexSettings = z.infer<typeof settings>;

export const rexVendor: VendorDefinition<RexSettings, RexAdapter> = {
  key: 'rex',
  title: 'REX',
  settings,
  connect: (source, tools) => new RexAdapter(source, tools),
};
