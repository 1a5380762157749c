import { z } from 'zod';
import type { VendorHttp } from '../../../platform/vendor/http.js';
import { text } from '../hal/wire.js';
import type { RexUser } from './types.js';

const userWire = z
  .object({
    userId: z.string(),
    username: text,
    email: text,
    firstName: text,
    lastName: text,
    roles: z.array(z.string()).nullish(),
  })
  .transform(({ userId, roles, ...rest }): RexUser => ({
    ...rest,
    id: userId,
    roles: roles ?? [],
  }));

const userIdWire = z.object({ userId: z.string() }).transform(({ userId }) => userId);

export class UsersClient {
  constructor(private readonly http: VendorHttp) {}

  current(): Promise<RexUser> {
    return this.http.get('/users/current', userWire);
  }

  idByEmail(email: string): Promise<string | null> {
    return this.http.find('/users/search/findUserIdByEmail', userIdWire, { query: { email } });
  }
}
