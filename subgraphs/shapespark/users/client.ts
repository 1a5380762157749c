import { z } from 'zod';
import type { VendorHttp } from '../../../platform/vendor/http.js';
import type { RequestOptions } from '../../../platform/vendor/request.js';
import { type Records, recordsOf } from '../../../platform/vendor/records.js';
import type { ShapesparkCredentials } from '../credentials.js';
import type { ShapesparkPlan, ShapesparkPlanAddon } from './types.js';

const userWire = z.object({
  username: z.string().min(1),
  email: z.string(),
  active: z.boolean(),
  plan: z.string().nullish(),
  planExpirationDate: z.iso.date().nullish(),
});
export type UserRecord = z.infer<typeof userWire>;

const tokenWire = z.object({ token: z.string().min(1) }).transform(({ token }) => token);

const planWire = z
  .object({
    name: z.string(),
    active: z.boolean(),
    sceneCountLimit: z.int().nullish(),
    expirationDate: z.iso.date().nullish(),
    remainingLength: z.number().nullish(),
    addons: z.array(z.object({ name: z.string(), count: z.int() })).nullish(),
  })
  .transform(({ active, addons, ...plan }): ShapesparkPlan => ({
    ...plan,
    isActive: active,
    addons: addons ?? [],
  }));

export interface NewUser {
  username: string;
  email: string;
  password?: string;
  plan?: string;
}

export interface Activation {
  perpetual?: boolean;
  plan?: string;
  planExpirationDate?: string;
  planAddons?: ShapesparkPlanAddon[];
}

export class UsersClient {
  constructor(
    private readonly http: VendorHttp,
    private readonly credentials: ShapesparkCredentials,
  ) {}

  list(): Promise<Records<UserRecord>> {
    return this.http.get('/users/', recordsOf(userWire), { as: this.credentials.admin() });
  }

  /** Gives the user's token, which Shapespark never shows again. */
  create(user: NewUser): Promise<string> {
    return this.http.post('/users/', tokenWire, { as: this.credentials.admin(), json: user });
  }

  async validate(user: NewUser): Promise<void> {
    const json = { ...user, onlyValidate: true };
    await this.http.send('POST', '/users/', { as: this.credentials.admin(), json });
  }

  async activate(username: string, activation: Activation): Promise<void> {
    const options = this.about(username, unlessEmpty(activation));
    await this.http.send('POST', '/users/{username}/activate', options);
  }

  async deactivate(username: string, planExpirationDate?: string): Promise<void> {
    const options = this.about(username, unlessEmpty({ planExpirationDate }));
    await this.http.send('POST', '/users/{username}/deactivate', options);
  }

  async delete(username: string): Promise<void> {
    await this.http.send('DELETE', '/users/{username}', this.about(username));
  }

  async changeUsername(username: string, newUsername: string): Promise<void> {
    const options = this.about(username, { username: newUsername });
    await this.http.send('POST', '/users/{username}/change-username', options);
  }

  async changeEmail(username: string, email: string): Promise<void> {
    await this.http.send('POST', '/users/{username}/change-email', this.about(username, { email }));
  }

  /** The old token stops working at once. */
  changeToken(username: string): Promise<string> {
    return this.http.post('/users/{username}/change-token', tokenWire, this.about(username));
  }

  /** With no URL this sends `{}`, which removes the logo. */
  async setLogo(username: string, logoUrl?: string): Promise<void> {
    await this.http.send('POST', '/users/{username}/logo', this.about(username, { logoUrl }));
  }

  async plan(username: string): Promise<ShapesparkPlan> {
    return this.http.get('/plan', planWire, { as: await this.credentials.user(username) });
  }

  private about(username: string, json?: object): RequestOptions {
    return { as: this.credentials.admin(), params: { username }, json };
  }
}

/** Shapespark documents its defaults for a request with no body, and not for `{}`. */
function unlessEmpty(body: object): object | undefined {
  return Object.values(body).some((value) => value !== undefined) ? body : undefined;
}
