import { z } from 'zod';
import type { BrowserLogin, SourceTools } from '../../platform/vendor/adapter.js';
import type { VendorHttp } from '../../platform/vendor/http.js';
import { OAuthTokens, tokenReply, type TokenReply } from '../../platform/vendor/oauth-tokens.js';
import { urlOf } from '../../platform/vendor/request.js';
import { badResponse } from '../../platform/vendor/vendor-errors.js';
import type { DashSettings } from './vendor.js';

const AUDIENCE = 'https://assetplatform.io';

const errorBody = z
  .object({ error: z.string().nullish(), error_description: z.string().nullish() })
  .transform(({ error, error_description }) => ({ code: error, message: error_description }));

/** Dash has no grant for machines: a person approves once, and a refresh token does the rest. */
export class SignIn implements BrowserLogin {
  readonly tokens: OAuthTokens;
  readonly callbackUrl: string;
  private readonly http: VendorHttp;

  constructor(
    private readonly settings: DashSettings,
    tools: SourceTools,
  ) {
    this.callbackUrl = settings.callbackUrl;
    this.http = tools.http({ baseUrl: settings.loginUrl, errorBody });
    this.tokens = new OAuthTokens(tools, {
      source: this.http.source,
      seed: settings.refreshToken,
      client: [settings.subdomain, settings.clientId],
      obtain: (token) =>
        token ? this.grant({ grant_type: 'refresh_token', refresh_token: token }) : null,
      advice: `Check "clientId" and "clientSecret", then run "sitegraph login ${tools.name}".`,
    });
  }

  begin({
    callbackUrl,
    state,
  }: {
    callbackUrl: string;
    state: string;
  }): ReturnType<BrowserLogin['begin']> {
    const { loginUrl, clientId, subdomain } = this.settings;
    const query = {
      response_type: 'code',
      client_id: clientId,
      redirect_uri: callbackUrl,
      audience: AUDIENCE,
      scope: `offline_access subdomain:${subdomain}`,
      state,
    };
    return {
      url: urlOf(loginUrl, '/authorize', { query }).href,
      finish: async (code) => {
        const reply = await this.grant({
          grant_type: 'authorization_code',
          code,
          redirect_uri: callbackUrl,
        });
        if (reply.refresh_token) return this.tokens.adopt(reply);
        throw badResponse(this.http.source, 'the sign-in', 'no refresh token');
      },
    };
  }

  private grant(grant: Record<string, string>): Promise<TokenReply> {
    const { clientId, clientSecret } = this.settings;
    const form = { ...grant, client_id: clientId, client_secret: clientSecret };
    return this.http.post('/oauth/token', tokenReply, { form });
  }
}
