import { randomBytes, randomUUID } from 'node:crypto';
import type { FastifyRequest } from 'fastify';
import { basicCredentials, bearerToken, type Server } from '../kit/index.js';
import { RexError, SpringError } from './errors.js';
import type { User } from './records.js';
import type { RexState } from './state.js';

const lifetimeSeconds = 31_535_999;

function oauthError(status: number, error: string, description: string): SpringError {
  return new SpringError(status, { error, error_description: description });
}

/** Adds the token route, and returns the function that finds the user behind a request. */
export function addOAuth(
  { app, tokens }: Server,
  state: RexState,
): (request: FastifyRequest) => User {
  const holders = new Map<string | undefined, User>();

  app.post<{ Body?: { grant_type?: string } }>('/oauth/token', (request) => {
    const client = basicCredentials(request);
    const user = state.users.find(
      ({ clientId, clientSecret }) => clientId === client?.name && clientSecret === client.secret,
    );
    if (!user) throw new RexError(401, 'Bad credentials');
    const isForm = request.headers['content-type']?.includes('x-www-form-urlencoded');
    if (!isForm || request.body?.grant_type !== 'client_credentials') {
      throw oauthError(400, 'unsupported_grant_type', 'Expected a form with client_credentials');
    }
    const token = tokens.issue(randomBytes(32).toString('base64url'), lifetimeSeconds);
    holders.set(token, user);
    return {
      access_token: token,
      token_type: 'bearer',
      expires_in: lifetimeSeconds,
      scope: 'API',
      user_id: user.userId,
      user_name: user.email,
      jti: randomUUID(),
    };
  });

  return (request) => {
    const token = bearerToken(request);
    const user = holders.get(token);
    if (!user) throw new RexError(401, 'Full authentication is required');
    if (tokens.status(token) === 'valid') return user;
    throw oauthError(401, 'invalid_token', 'Access token expired');
  };
}
