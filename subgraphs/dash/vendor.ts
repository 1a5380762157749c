import { z } from 'zod';
import { sessionsOf } from '../../platform/graph/index.js';
import { httpUrl } from '../../platform/values/schemas.js';
import type { SourceTools, VendorDefinition } from '../../platform/vendor/adapter.js';
import { DashAdapter } from './adapter.js';
import type { DashRef } from './assets/listing.js';
import { DashSession } from './session.js';

const settings = z.strictObject({
  baseUrl: httpUrl.default('https://api-v2.dash.app'),
  loginUrl: httpUrl.default('https://login.dash.app'),
  subdomain: z
    .string()
    .regex(/^[\w-]+$/, 'expected the first part of the address, such as acme for acme.dash.app'),
  clientId: z.string().min(1),
  clientSecret: z.string().min(1),
  refreshToken: z.string().min(1).optional(),
  /**
   * The URL is kept exactly as written, since Dash compares it with the registered one letter by
   * letter.
   */
  callbackUrl: z
    .url({ protocol: /^https?$/, error: 'expected an http or https URL' })
    .default('http://127.0.0.1:4010/callback'),
  /** Gives the name or id of the field that names an asset. Dash has no title of its own. */
  titleField: z.string().min(1).default('Title'),
});
export type DashSettings = z.infer<typeof settings>;

export const dashVendor: VendorDefinition<DashSettings, DashAdapter> = {
  key: 'dash',
  title: 'Dash',
  ownIdNames: ['assetFileId'],
  settings,
  connect: (source, tools) => new DashAdapter(source, tools as SourceTools<DashRef>),
};

export const sessions = sessionsOf(
  dashVendor,
  ({ adapter }, callerId, onSkipped) =>
    new DashSession(adapter, adapter.http.forRequest(callerId), onSkipped),
);
