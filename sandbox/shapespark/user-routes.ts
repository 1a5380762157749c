import type { FastifyInstance, FastifyRequest } from 'fastify';
import { z } from 'zod';
import { ApiError } from './api-error.js';
import type { Links } from './hosting.js';
import { defaultPlan, isActive, sceneLimit, type Subscription } from './plans.js';
import { optionalJson, requireAdmin, requiredJson, requireNoBody } from './requests.js';
import type { ShapesparkState, User } from './state.js';

type ForUser = { Params: { username: string; scene: string } };

const usernameShape = z.string().regex(/^[a-z0-9]+([_-][a-z0-9]+)*$/);
const addonsShape = z.array(z.object({ name: z.string(), count: z.int().positive() })).default([]);

function parse<T>(shape: z.ZodType<T>, value: unknown, code: string, what: string): T {
  const result = shape.safeParse(value);
  if (!result.success) throw new ApiError(400, code, `The ${what} is not valid.`);
  return result.data;
}

function parseExpiration(value: unknown): string | undefined {
  return parse(z.iso.date().optional(), value, 'invalidPlanExpirationDate', 'expiration date');
}

/** Adds the routes under /users/, which take only the admin token. */
export function addUserRoutes(app: FastifyInstance, state: ShapesparkState, links: Links): void {
  function freeUsername(value: unknown): string {
    const username = parse(usernameShape, value, 'invalidUsername', 'username');
    if (state.isTaken(username)) throw new ApiError(400, 'usernameInUse', 'Username is in use.');
    return username;
  }

  function freeEmail(value: unknown): string {
    const email = parse(z.email(), value, 'invalidEmail', 'email');
    if (
      [...state.users.values()].some((user) => user.email.toLowerCase() === email.toLowerCase())
    ) {
      throw new ApiError(400, 'emailInUse', 'Email is in use.');
    }
    return email;
  }

  function parsePlan(value: unknown): string {
    const known = z.string().refine((name) => state.plans.has(name));
    return parse(known.default(defaultPlan), value, 'invalidPlanName', 'plan name');
  }

  function parseSubscription(body: Record<string, unknown>): Subscription {
    const perpetual = parse(z.boolean().optional(), body.perpetual, 'jsonMalformed', 'licence');
    const plan = parsePlan(perpetual ? 'perpetual' : body.plan);
    const offered = addonsShape.refine((addons) =>
      addons.every(({ name }) => state.plans.get(plan)?.addons.has(name)),
    );
    return {
      plan,
      active: true,
      expirationDate: parseExpiration(body.planExpirationDate),
      addons: parse(offered, body.planAddons, 'invalidPlanAddon', 'add-on'),
    };
  }

  function userOf(request: FastifyRequest<ForUser>): User {
    requireAdmin(state, request);
    return state.user(request.params.username);
  }

  /** Adds a route that changes one user, and answers with an empty 204. */
  function change(
    method: 'POST' | 'DELETE',
    url: string,
    act: (user: User, request: FastifyRequest<ForUser>) => void,
  ): void {
    app.route<ForUser>({
      method,
      url,
      handler(request, reply) {
        act(userOf(request), request);
        return reply.code(204).send();
      },
    });
  }

  app.post('/users/', (request, reply) => {
    requireAdmin(state, request);
    const body = requiredJson(request);
    const username = freeUsername(body.username);
    const email = freeEmail(body.email);
    parse(z.string().min(8).optional(), body.password, 'unacceptablePassword', 'password');
    const plan = parsePlan(body.plan);
    if (body.onlyValidate === true) return reply.code(204).send();
    return { token: state.addUser(username, { email, plan }).token };
  });

  app.get('/users/', (request) => {
    requireAdmin(state, request);
    return [...state.users.values()].map(({ username, email, subscription }) => {
      const { plan, expirationDate: planExpirationDate } = subscription;
      const active = isActive(subscription);
      return { username, email, active, ...(active && { plan, planExpirationDate }) };
    });
  });

  change('POST', '/users/:username/activate', (user, request) => {
    const subscription = parseSubscription(optionalJson(request));
    if (user.scenes.size > sceneLimit(state.plans, subscription)) {
      throw new ApiError(
        403,
        'sceneLimitExceeded',
        'The user has more scenes than the plan allows.',
      );
    }
    user.subscription = subscription;
  });

  change('POST', '/users/:username/deactivate', ({ subscription }, request) => {
    subscription.expirationDate = parseExpiration(optionalJson(request).planExpirationDate);
    if (subscription.expirationDate === undefined) subscription.active = false;
  });

  change('DELETE', '/users/:username', ({ username }) => state.removeUser(username));

  change('POST', '/users/:username/change-username', ({ username }, request) =>
    state.renameUser(username, freeUsername(requiredJson(request).username)),
  );

  change('POST', '/users/:username/change-email', (user, request) => {
    user.email = freeEmail(requiredJson(request).email);
  });

  app.post<ForUser>('/users/:username/change-token', (request) => {
    const { username } = userOf(request);
    requireNoBody(request);
    return { token: state.changeToken(username) };
  });

  change('POST', '/users/:username/logo', (user, request) => {
    const https = z.url({ protocol: /^https$/ }).optional();
    user.logoUrl = parse(https, requiredJson(request).logoUrl, 'invalidLogoUrl', 'logo URL');
  });

  app.get<ForUser>('/users/:username/scenes/', (request) => {
    const user = userOf(request);
    return [...user.scenes.values()].map((scene) => ({
      name: scene.name,
      sceneUrl: links.of(user, scene).sceneUrl,
    }));
  });

  change('DELETE', '/users/:username/scenes/:scene/', ({ username }, { params }) =>
    state.removeScene(username, params.scene),
  );
}
