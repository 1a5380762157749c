import type { SourceTools } from '../../platform/vendor/adapter.js';
import { basicAuthorization } from '../../platform/vendor/credentials.js';
import { OAuthTokens, tokenReply } from '../../platform/vendor/oauth-tokens.js';
import { errorBody } from './hal/error-body.js';
import type { RexSettings } from './vendor.js';

/**
 * Signs in with client credentials. There is no refresh token, so an expired or rejected token is
 * requested anew.
 */
export function tokensOf(settings: RexSettings, tools: SourceTools): OAuthTokens {
  const { baseUrl, clientId, clientSecret } = settings;
  const http = tools.http({ baseUrl, errorBody });
  return new OAuthTokens(tools, {
    source: http.source,
    client: [baseUrl, clientId, clientSecret],
    advice: 'Check "clientId" and "clientSecret" in the configuration.',
    obtain: () =>
      http.post('/oauth/token', tokenReply, {
        headers: { authorization: basicAuthorization(clientId, clientSecret) },
        form: { grant_type: 'client_credentials' },
        // Asking twice does no harm, as nothing is used up.
        safe: true,
      }),
  });
}
