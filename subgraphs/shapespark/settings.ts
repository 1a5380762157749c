import { z } from 'zod';
import { httpUrl } from '../../platform/values/schemas.js';

export interface ShapesparkSettings {
  baseUrl: string;
  admin?: { clientId: string; token: string };
  /** An operation that names no user acts for this one. */
  defaultUsername?: string;
  /** Maps each username to its scene creation token. */
  tokens: ReadonlyMap<string, string>;
}

const text = z.string().trim().min(1, 'expected text, but it is empty');
const pairs = [
  ['username', 'token'],
  ['token', 'username'],
  ['clientId', 'adminToken'],
  ['adminToken', 'clientId'],
] as const;

export const settings: z.ZodType<ShapesparkSettings> = z
  .strictObject({
    baseUrl: httpUrl.default('https://cloud.shapespark.com'),
    username: text.optional(),
    token: text.optional(),
    tokens: z.record(text, text).default({}),
    clientId: text.optional(),
    adminToken: text.optional(),
  })
  .superRefine((block, context) => {
    for (const [given, needed] of pairs) {
      if (!block[given] || block[needed]) continue;
      const message = `expected text beside "${given}", but it is missing`;
      context.addIssue({ code: 'custom', path: [needed], message });
    }
    if (pairs.every(([key]) => !block[key]) && Object.keys(block.tokens).length === 0) {
      const message = 'expected "username" and "token", or "clientId" and "adminToken"';
      context.addIssue({ code: 'custom', message });
    }
  })
  .transform(({ baseUrl, username, token, tokens, clientId, adminToken }) => ({
    baseUrl,
    admin: clientId && adminToken ? { clientId, token: adminToken } : undefined,
    defaultUsername: username,
    tokens: new Map(Object.entries({ ...tokens, ...(username && token && { [username]: token }) })),
  }));
