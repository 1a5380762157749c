import { z } from 'zod';
import type { VendorHttp } from '../../../platform/vendor/http.js';
import { type Records, recordsOf } from '../../../platform/vendor/records.js';
import type { ShapesparkCredentials } from '../credentials.js';

const userWire = z.object({
  username: z.string().min(1),
  email: z.string(),
  active: z.boolean(),
  plan: z.string().nullish(),
  planExpirationDate: z.iso.date().nullish(),
});
export type UserRecord = z.infer<typeof userWire>;

export class UsersClient {
  constructor(
    private readonly http: VendorHttp,
    private readonly credentials: ShapesparkCredentials,
  ) {}

  list(): Promise<Records<UserRecord>> {
    return this.http.get('/users/', recordsOf(userWire), { as: this.credentials.admin() });
  }
}
