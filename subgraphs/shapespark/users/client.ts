import { z } from 'zod';
import type { InputFields } from '../../../platform/graph/index.js';
import type { VendorHttp } from '../../../platform/vendor/http.js';
import { type Records, recordsOf } from '../../../platform/vendor/records.js';
import type { RequestOptions } from '../../../platform/vendor/request.js';
import type { ShapesparkCredentials } from '../credentials.js';
import type { ShapesparkActivateUserInput, ShapesparkCreateUserInput } from './inputs.js';
import type { ShapesparkPlan } from './types.js';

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

export type NewUser = InputFields<ShapesparkCreateUserInput>;
export type Activation = InputFields<ShapesparkActivateUserInput, 'username'>;

export class UsersClient {
  constructor(
    private readonly http: VendorHttp,
    private readonly credentials: ShapesparkCredentials,
  ) {}

  list(): Promise<Records<UserRecord>> {
    return this.http.get('/users/', recordsOf(userWire), { as: this.credentials.admin() });
  }

  /** Returns the user's token, which Shapespark never shows again. */
  create(user: NewUser): Promise<string> {
    return this.http.post('/users/', tokenWire, { as: this.credentials.admin(), json: user });
  }

  async validate(user: NewUser): Promise<void> {
    const json = { ...user, onlyValidate: true };
    await this.http.send('POST', '/users/', { as: this.credentials.admin(), json });
  }

  async activate(username: string, { isPerpetual, ...terms }: Activation): Promise<void> {
    const json = unlessEmpty(terms.plan ? terms : { perpetual: isPerpetual });
    const options = { ...this.about(username), json };
    await this.http.send('POST', '/users/{username}/activate', options);
  }

  async deactivate(username: string, planExpirationDate?: string): Promise<void> {
    const options = { ...this.about(username), json: unlessEmpty({ planExpirationDate }) };
    await this.http.send('POST', '/users/{username}/deactivate', options);
  }

  async delete(username: string): Promise<void> {
    await this.http.send('DELETE', '/users/{username}', this.about(username));
  }

  async changeUsername(username: string, newUsername: string): Promise<void> {
    const options = { ...this.about(username), json: { username: newUsername } };
    await this.http.send('POST', '/users/{username}/change-username', options);
  }

  async changeEmail(username: string, email: string): Promise<void> {
    const options = { ...this.about(username), json: { email } };
    await this.http.send('POST', '/users/{username}/change-email', options);
  }

  /** The old token stops working at once. */
  changeToken(username: string): Promise<string> {
    return this.http.post('/users/{username}/change-token', tokenWire, this.about(username));
  }

  /** With no URL this sends `{}`, which removes the logo. */
  async setLogo(username: string, logoUrl?: string): Promise<void> {
    const options = { ...this.about(username), json: { logoUrl } };
    await this.http.send('POST', '/users/{username}/logo', options);
  }

  async plan(username: string): Promise<ShapesparkPlan> {
    return this.http.get('/plan', planWire, { as: await this.credentials.user(username) });
  }

  private about(username: string): RequestOptions {
    return { as: this.credentials.admin(), params: { username } };
  }
}

/** Shapespark documents its defaults for a request with no body, and not for `{}`. */
function unlessEmpty<T extends object>(body: T): T | undefined {
  return Object.values(body).some((value) => value !== undefined) ? body : undefined;
}
