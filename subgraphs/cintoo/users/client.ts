import { z } from 'zod';
import type { VendorHttp } from '../../../platform/vendor/http.js';
import { type Records, recordsOf } from '../../../platform/vendor/records.js';
import type { Unbound } from '../../../platform/vendor/session.js';
import { ACCOUNT, type AccountPath } from '../routes.js';
import { identity, listOf, optionalText } from '../wire.js';
import type { CintooInviteUsersInput } from './inputs.js';
import type { CintooUser } from './types.js';

export const userWire = z
  .object({
    ...identity,
    email: optionalText,
    firstName: optionalText,
    lastName: optionalText,
    company: optionalText,
    title: optionalText,
    avatar: optionalText,
    accountRoles: listOf(z.string()),
  })
  .transform(({ avatar, ...rest }) => ({ ...rest, avatarUrl: avatar }));

export class UsersClient {
  constructor(private readonly http: VendorHttp) {}

  list(params: AccountPath): Promise<Records<Unbound<CintooUser>>> {
    return this.http.get(`${ACCOUNT}/users`, recordsOf(userWire), { params });
  }

  get(account: AccountPath, userId: string): Promise<Unbound<CintooUser>> {
    return this.http.get(`${ACCOUNT}/users/{userId}`, userWire, { params: { ...account, userId } });
  }

  async invite(params: AccountPath, json: CintooInviteUsersInput['invitations']): Promise<void> {
    await this.http.send('POST', `${ACCOUNT}/users/bulk-invite`, { params, json });
  }

  async setRoles(account: AccountPath, userId: string, json: string[]): Promise<void> {
    const params = { ...account, userId };
    await this.http.send('PUT', `${ACCOUNT}/members/{userId}/roles`, { params, json });
  }

  async remove(params: AccountPath, userIds: string[]): Promise<void> {
    await this.http.send('DELETE', `${ACCOUNT}/members`, { params, json: userIds });
  }
}
