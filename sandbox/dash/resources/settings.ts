import { randomBytes } from 'node:crypto';
import { z } from 'zod';
import type { Integration } from '../account/records.js';
import type { Api } from '../api.js';
import { badRequest, found, read } from '../errors.js';
import type { DashState } from '../state.js';
import { envelope, patch } from '../wire.js';

const corebookSettings = z.object({ enabled: z.boolean(), corebookUrl: z.string().optional() });
const urls = z.array(z.url());
const newIntegration = z.object({
  allowedWebOriginUrls: urls,
  allowedCallbackUrls: urls,
  allowedLogoutUrls: urls,
});
const integrationPatch = z.object({
  allowedWebOriginUrls: urls.nullish(),
  allowedCallbackUrls: urls.nullish(),
  allowedLogoutUrls: urls.nullish(),
});

export function settingsRoutes(api: Api, state: DashState): void {
  const { accountId } = state;
  const integration = (): Integration => found(state.integration, 'Custom integration settings');

  api.user('GET', '/corebook-settings', () => envelope({ accountId, ...state.corebook }));

  api.admin('PUT', '/corebook-settings', ({ body }) => {
    state.corebook = read(corebookSettings, body);
    return envelope({ accountId, ...state.corebook });
  });

  api.admin('GET', '/custom-integration-settings', () => envelope({ accountId, ...integration() }));

  api.admin('POST', '/custom-integration-settings', ({ body }) => {
    const request = read(newIntegration, body);
    if (state.integration) throw badRequest('Custom integration settings already exist');
    const [clientId, clientSecret] = [16, 32].map((size) => randomBytes(size).toString('hex'));
    state.integration = { clientId, clientSecret, ...request };
    return envelope({ accountId, ...state.integration });
  });

  api.admin('PATCH', '/custom-integration-settings', ({ body }) =>
    envelope({ accountId, ...patch(integration(), read(integrationPatch, body)) }),
  );

  // This deletes the OAuth client that callers sign in with. Existing access tokens live on, but
  // none can be renewed.
  api.admin('DELETE', '/custom-integration-settings', () => {
    integration();
    state.integration = null;
    state.tokens.revokeRefreshTokens();
  });
}
