import { z } from 'zod';
import type { InputFields } from '../../../platform/graph/index.js';
import type { VendorHttp } from '../../../platform/vendor/http.js';
import { type Records, requireAll } from '../../../platform/vendor/records.js';
import type { Unbound } from '../../../platform/vendor/session.js';
import { allOf, DashClient, enveloped } from '../api.js';
import { type Bare, type DashRecord, renaming } from '../record.js';
import { equals } from '../search/criteria.js';
import type {
  DashCreateIntegrationSettingsInput,
  DashUpdateIntegrationSettingsInput,
} from './mutations.js';
import type {
  DashCorebookSettings,
  DashIntegrationSettings,
  DashPublicAccount,
  DashTheme,
} from './types.js';

const text = z.string().nullish();
const urls = z.array(z.string()).nullish();

const brandingWire = z.object({
  accentColour: text,
  logoUrl: text,
  loginImageUrl: text,
  faviconUrl: text,
});
const accountWire = brandingWire
  .extend({ id: z.string(), subdomain: z.string() })
  .transform(renaming({ id: 'accountId', accentColour: 'accentColor' }));
const themeWire = brandingWire
  .extend({
    homepageImageUrl: text,
    showRecentlyAddedAssets: z.boolean().nullish(),
    contextType: text,
    contextId: text,
  })
  .transform(renaming({ accentColour: 'accentColor' }));
const corebookWire = z
  .object({ enabled: z.boolean(), corebookUrl: text })
  .transform(renaming({ enabled: 'isEnabled' }));
const integrationWire = z.object({
  clientId: z.string(),
  clientSecret: text,
  allowedCallbackUrls: urls,
  allowedWebOriginUrls: urls,
  allowedLogoutUrls: urls,
});

export class AccountClient extends DashClient {
  constructor(
    http: VendorHttp,
    /** A search uses this subdomain if the caller names none. */
    private readonly subdomain: string,
  ) {
    super(http);
  }

  async publicAccount(subdomain?: string | null): Promise<Unbound<DashPublicAccount> | null> {
    const [account] = requireAll(
      await this.bySubdomain('/publicly-available-account-data-searches', accountWire, subdomain),
    );
    return account ?? null;
  }

  themes(subdomain?: string | null): Promise<Records<Unbound<DashTheme>>> {
    return this.bySubdomain('/theme-searches', themeWire, subdomain);
  }

  async isSubdomainAvailable(subdomain: string): Promise<boolean> {
    const options = { json: { subdomain }, anonymous: true, safe: true };
    return (
      await this.http.post(
        '/subdomain-availability-check',
        z.object({ isAvailable: z.boolean() }),
        options,
      )
    ).isAvailable;
  }

  corebook(): Promise<Unbound<DashCorebookSettings>> {
    return this.http.get('/corebook-settings', enveloped(corebookWire));
  }

  putCorebook({
    isEnabled,
    corebookUrl,
  }: Bare<DashCorebookSettings>): Promise<Unbound<DashCorebookSettings>> {
    const json = { enabled: isEnabled, corebookUrl: corebookUrl ?? undefined };
    return this.http.put('/corebook-settings', enveloped(corebookWire), { json });
  }

  /** The reply holds the client's secret, so it is never cached. */
  integration(): Promise<Unbound<DashIntegrationSettings> | null> {
    return this.http.find('/custom-integration-settings', enveloped(integrationWire), {
      fresh: true,
    });
  }

  createIntegration(
    json: InputFields<DashCreateIntegrationSettingsInput>,
  ): Promise<Unbound<DashIntegrationSettings>> {
    return this.http.post('/custom-integration-settings', enveloped(integrationWire), {
      json,
    });
  }

  updateIntegration(
    json: InputFields<DashUpdateIntegrationSettingsInput>,
  ): Promise<Unbound<DashIntegrationSettings>> {
    return this.http.patch('/custom-integration-settings', enveloped(integrationWire), {
      json,
    });
  }

  async deleteIntegration(): Promise<void> {
    await this.http.send('DELETE', '/custom-integration-settings');
  }

  /** Dash refuses these searches if they come with a token. */
  private bySubdomain<T extends object>(
    path: string,
    wire: z.ZodType<T>,
    subdomain?: string | null,
  ): Promise<Records<T & Unbound<DashRecord>>> {
    const criterion = equals('SUBDOMAIN', subdomain ?? this.subdomain);
    return allOf((window) =>
      this.search(path, wire, { criterion, sorts: [] }, window, { anonymous: true }),
    );
  }
}
