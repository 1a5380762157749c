import { randomBytes } from 'node:crypto';
import type { FastifyInstance } from 'fastify';
import { z } from 'zod';
import { audience } from './account/tokens.js';
import type { DashState } from './state.js';

const parameters = z.record(z.string(), z.string().optional()).catch({});
type Parameters = z.infer<typeof parameters>;

class OAuthError extends Error {
  constructor(
    readonly code: string,
    description: string,
  ) {
    super(description);
  }
}

interface Grant {
  subject: string;
  scope?: string;
  refreshToken?: string;
}

/**
 * Adds the routes of Dash's login server. It shows no form: the admin, or the user in `login_hint`,
 * signs in at once.
 */
export function loginRoutes(app: FastifyInstance, state: DashState): void {
  const { tokens } = state;
  const codes = new Map<string, { subject: string; scope: string; redirectUri: string }>();

  app.setErrorHandler((error: Error, _, reply) => {
    const code = error instanceof OAuthError ? error.code : 'invalid_request';
    const status = code === 'invalid_client' ? 401 : 400;
    return reply.code(status).send({ error: code, error_description: error.message });
  });

  function authorize(query: Parameters, redirectUri: string): Record<string, string> {
    const { scope = '', login_hint: email = state.admin.email } = query;
    const user = [...state.users.values()].find((known) => known.email === email);
    const errorParams = (error: string, error_description: string) => ({
      error,
      error_description,
    });
    if (query.response_type !== 'code')
      return errorParams('unsupported_response_type', 'Use code.');
    if (query.audience !== audience) return errorParams('invalid_request', 'Unknown audience.');
    if (!user || !scope.split(' ').includes(`subdomain:${state.subdomain}`)) {
      return errorParams('access_denied', 'The user does not belong to that subdomain.');
    }
    const code = randomBytes(16).toString('base64url');
    codes.set(code, { subject: user.id, scope, redirectUri });
    return { code };
  }

  app.get('/authorize', (request, reply) => {
    const query = parameters.parse({ ...(request.query as object) });
    const { client_id: clientId, redirect_uri: redirectUri = '' } = query;
    if (!state.integration || clientId !== state.integration.clientId) {
      throw new OAuthError('invalid_request', 'Unknown client.');
    }
    if (!state.integration.allowedCallbackUrls.includes(redirectUri)) {
      throw new OAuthError('unauthorized_client', 'Callback URL mismatch.');
    }
    const callback = new URL(redirectUri);
    const answer = { ...authorize(query, redirectUri), state: query.state };
    for (const [name, value] of Object.entries(answer)) {
      if (value !== undefined) callback.searchParams.set(name, value);
    }
    return reply.redirect(callback.href);
  });

  function exchange({ code = '', redirect_uri: redirectUri }: Parameters): Grant {
    const granted = codes.get(code);
    codes.delete(code);
    if (!granted || granted.redirectUri !== redirectUri) {
      throw new OAuthError('invalid_grant', 'Invalid authorization code.');
    }
    const { subject, scope } = granted;
    const offline = scope.split(' ').includes('offline_access');
    return {
      subject,
      scope,
      refreshToken: offline ? tokens.issueRefreshToken(subject) : undefined,
    };
  }

  function refresh({ refresh_token: token = '' }: Parameters): Grant {
    const subject = tokens.refreshTokens.get(token);
    if (!subject) throw new OAuthError('invalid_grant', 'Unknown or invalid refresh token.');
    if (!tokens.rotateRefreshTokens) return { subject };
    tokens.refreshTokens.delete(token);
    return { subject, refreshToken: tokens.issueRefreshToken(subject) };
  }

  app.post('/oauth/token', async (request) => {
    const body = parameters.parse(request.body);
    const client = state.integration;
    if (request.headers.authorization !== undefined) {
      throw new OAuthError('invalid_request', 'Credentials go in the body, not in a header.');
    }
    if (
      !client ||
      body.client_id !== client.clientId ||
      body.client_secret !== client.clientSecret
    ) {
      throw new OAuthError('invalid_client', 'Unauthorized.');
    }
    if (body.grant_type !== 'authorization_code' && body.grant_type !== 'refresh_token') {
      throw new OAuthError(
        'unsupported_grant_type',
        `Grant type ${body.grant_type} is not allowed.`,
      );
    }
    const grant = body.grant_type === 'refresh_token' ? refresh(body) : exchange(body);
    return {
      access_token: await tokens.issueAccessToken(grant.subject),
      refresh_token: grant.refreshToken,
      scope: grant.scope,
      expires_in: tokens.lifetimeSeconds,
      token_type: 'Bearer',
    };
  });
}
