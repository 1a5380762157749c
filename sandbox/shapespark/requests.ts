import type { FastifyRequest } from 'fastify';
import { basicCredentials } from '../kit/index.js';
import { ApiError } from './api-error.js';
import type { ShapesparkState, User } from './state.js';

function authenticate(state: ShapesparkState, request: FastifyRequest): User | 'admin' {
  const { name = '', secret } = basicCredentials(request) ?? {};
  if (name === state.admin.clientId && secret === state.admin.adminToken) return 'admin';
  const user = state.users.get(name);
  if (user && user.token === secret) return user;
  throw new ApiError(401, undefined, 'Invalid credentials.');
}

export function requireUser(state: ShapesparkState, request: FastifyRequest): User {
  const caller = authenticate(state, request);
  if (caller === 'admin') throw new ApiError(403, undefined, "This needs a user's token.");
  return caller;
}

export function requireAdmin(state: ShapesparkState, request: FastifyRequest): void {
  if (authenticate(state, request) !== 'admin') {
    throw new ApiError(403, undefined, 'This needs the admin token.');
  }
}

function bodyText({ body }: FastifyRequest): string {
  return Buffer.isBuffer(body) ? body.toString() : '';
}

export function requireNoBody(request: FastifyRequest): void {
  if (bodyText(request) !== '') throw new ApiError(400, undefined, 'This request takes no body.');
}

export function requiredJson(request: FastifyRequest): Record<string, unknown> {
  if (!request.headers['content-type']?.startsWith('application/json')) {
    throw new ApiError(400, 'jsonRequired', 'A JSON body is required.');
  }
  const malformed = new ApiError(400, 'jsonMalformed', 'The body is not a JSON object.');
  let json: unknown;
  try {
    json = JSON.parse(bodyText(request));
  } catch {
    throw malformed;
  }
  if (typeof json !== 'object' || json === null || Array.isArray(json)) throw malformed;
  return json as Record<string, unknown>;
}

export function optionalJson(request: FastifyRequest): Record<string, unknown> {
  const absent = request.headers['content-type'] === undefined && bodyText(request) === '';
  return absent ? {} : requiredJson(request);
}
