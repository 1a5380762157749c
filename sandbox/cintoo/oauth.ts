import { createHash, randomBytes } from 'node:crypto';
import type { FastifyInstance } from 'fastify';
import { z } from 'zod';
import { CintooError, parse } from './errors.js';
import type { CintooState } from './state.js';

const authorization = z
  .object({
    redirect_uri: z.url({ protocol: /^https?$/, hostname: /^(localhost|127\.0\.0\.1)$/ }),
    state: z.string().regex(/^[a-z0-9]+$/),
    code_challenge: z.string().min(1).optional(),
    // Cintoo writes SHA256 where RFC 7636 has S256.
    code_challenge_method: z.literal('SHA256').optional(),
  })
  .refine((query) => !query.code_challenge === !query.code_challenge_method, {
    path: ['code_challenge_method'],
    error: 'must be given together with code_challenge',
  });

const tokenRequest = z.discriminatedUnion('grant_type', [
  z.object({ grant_type: z.literal('refresh_token'), refresh_token: z.string() }),
  z.object({
    grant_type: z.literal('authorization_code'),
    code: z.string(),
    // Despite its name, this carries the redirect URI.
    authorization_code: z.string(),
    code_verifier: z
      .string()
      .regex(/^[\w.~-]{43,128}$/)
      .optional(),
  }),
]);

const approvalPage = `<!doctype html>
<title>Sitegraph sandbox</title>
<h1>Allow access to the Cintoo stand-in?</h1>
<form method="post"><button name="approve" value="true">Allow</button></form>`;

/** Adds the OAuth routes. A POST to the approval page's URL stands for a click on Allow. */
export function addOAuth(app: FastifyInstance, state: CintooState): void {
  const codes = new Map<string, z.infer<typeof authorization>>();

  app.get('/oauth/authorize', (request, reply) => {
    parse(authorization, request.query);
    return reply.type('text/html; charset=utf-8').send(approvalPage);
  });

  app.post('/oauth/authorize', (request, reply) => {
    const asked = parse(authorization, request.query);
    const code = randomBytes(20).toString('hex');
    codes.set(code, asked);
    const { redirect_uri, ...echoed } = asked;
    const callback = new URL(redirect_uri);
    for (const [name, value] of Object.entries({ code, ...echoed })) {
      callback.searchParams.set(name, value);
    }
    return reply.redirect(callback.href, state.callbackMethod === 'POST' ? 307 : 303);
  });

  app.post('/oauth/token', (request) => {
    const grant = parse(tokenRequest, request.body);
    if (grant.grant_type === 'refresh_token') {
      return state.tokens.refresh(grant.refresh_token) ?? deny('The refresh token is not valid');
    }
    const asked = codes.get(grant.code) ?? deny('The authorization code is not valid');
    codes.delete(grant.code);
    if (grant.authorization_code !== asked.redirect_uri) deny('The redirect URI does not match');
    const challenge =
      grant.code_verifier && createHash('sha256').update(grant.code_verifier).digest('base64url');
    if (challenge !== asked.code_challenge) deny('The code verifier does not match');
    return state.tokens.issue(state.account.owner);
  });
}

function deny(reason: string): never {
  throw new CintooError(401, 'unauthorized', reason);
}
