import { createHash, randomBytes } from 'node:crypto';
import type { BrowserLogin, SourceTools } from '../../platform/vendor/adapter.js';
import type { VendorHttp } from '../../platform/vendor/http.js';
import { OAuthTokens, type TokenReply, tokenReply } from '../../platform/vendor/oauth-tokens.js';
import { urlOf } from '../../platform/vendor/request.js';
import type { CintooSettings } from './vendor.js';
import { errorBody } from './wire.js';

/**
 * Signs in with Cintoo's OAuth 2, which has no client id or scopes, and whose refresh tokens work
 * once.
 */
export class SignIn implements BrowserLogin {
  readonly tokens: OAuthTokens;
  readonly callbackUrl?: string;
  private readonly http: VendorHttp;
  private readonly baseUrl: string;

  constructor({ baseUrl, callbackUrl, refreshToken }: CintooSettings, tools: SourceTools) {
    this.baseUrl = baseUrl;
    this.callbackUrl = callbackUrl;
    this.http = tools.http({ baseUrl, errorBody });
    this.tokens = new OAuthTokens(tools, {
      source: this.http.source,
      seed: refreshToken,
      obtain: (token) =>
        token ? this.grant({ grant_type: 'refresh_token', refresh_token: token }) : null,
      advice: `Run "sitegraph login ${tools.name}", or configure a new "refreshToken".`,
    });
  }

  begin({
    callbackUrl,
    state,
  }: Parameters<BrowserLogin['begin']>[0]): ReturnType<BrowserLogin['begin']> {
    const verifier = randomBytes(48).toString('base64url');
    const query = {
      redirect_uri: callbackUrl,
      state,
      code_challenge: createHash('sha256').update(verifier).digest('base64url'),
      // RFC 7636 calls it S256.
      code_challenge_method: 'SHA256',
    };
    return {
      url: urlOf(this.baseUrl, '/oauth/authorize', { query }).href,
      finish: async (code) => {
        const reply = await this.grant({
          grant_type: 'authorization_code',
          code,
          code_verifier: verifier,
          redirect_uri: callbackUrl,
          // Cintoo documents the redirect URI under this name, yet says that standard clients work.
          authorization_code: callbackUrl,
        });
        await this.tokens.adopt(reply);
      },
    };
  }

  private grant(form: Record<string, string>): Promise<TokenReply> {
    return this.http.post('/oauth/token', tokenReply, { form, fresh: true });
  }
}
